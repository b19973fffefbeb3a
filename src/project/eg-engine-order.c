#include "eg-engine-order.h"

#include "eg-number.h"
#include "eg-references.h"

static const double BLOCK_S = 0.5;
static const double MARGIN_ORDERS = 0.5;
static const double LONGEST_SHARED_TURN_S = 0.5; /* longer ones are decoded again, not kept */
static const double NOTABLE_TURNS = 3;           /* without a pulse, at either end */

static bool
read_pulses (const EgInput *input, EgReader tacho, EgShaft *shaft, const EgProgress *progress,
             GError **error)
{
  const int block_frames = (int) (BLOCK_S * input->info->rate_hz);
  g_autofree float *samples = g_new (float, block_frames);
  for (gint64 done = 0; done < input->frames; done += block_frames) {
    const int frames = (int) MIN (block_frames, input->frames - done);
    if (!eg_progress_update (progress, (double) done / (double) input->frames, error) ||
        !tacho.read (input->first_frame + done, frames, samples, tacho.user_data, error))
      return false;
    eg_shaft_add (shaft, input->first_frame + done, samples, frames);
  }
  return true;
}

static bool
check_turns (const EgShaft *shaft, int pulses, const char *label, double rate_hz, GError **error)
{
  const int teeth = eg_shaft_pulses_between_gaps (shaft);
  if (teeth > 0 && pulses % teeth != 0 && eg_shaft_turns (shaft) > 0)
    return EG_FAIL (
        error, EG_ERROR_INPUT,
        _ ("The tachometer on channel %s has a gap after every %d pulses; missing teeth "
           "do not count, so try --pulses %d"),
        label, teeth, teeth);
  if (eg_shaft_turns (shaft) < EG_ORDER_WINDOW_TURNS)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("The tachometer on channel %s shows %d turns, and an engine order needs %d; "
                       "check --tacho, --pulses and --trim"),
                    label, eg_shaft_turns (shaft), EG_ORDER_WINDOW_TURNS);
  const int jump = eg_shaft_first_jump (shaft);
  if (jump >= 0)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("The tachometer on channel %s jumps in speed at %s s; check --tacho and "
                       "--pulses, or choose other seconds with --trim"),
                    label, eg_number_fixed (eg_shaft_frame (shaft, jump) / rate_hz, 2).text);
  return true;
}

static void
find_speeds (EgEngineOrder *engine, double rate_hz)
{
  engine->least_rpm = INFINITY;
  for (int turn = 0; turn < eg_shaft_turns (engine->shaft); turn++) {
    const double rpm =
        60 * rate_hz /
        (eg_shaft_frame (engine->shaft, turn + 1) - eg_shaft_frame (engine->shaft, turn));
    engine->least_rpm = fmin (engine->least_rpm, rpm);
    engine->most_rpm = fmax (engine->most_rpm, rpm);
  }
  engine->band =
      (EgBand){ fmax (engine->order - MARGIN_ORDERS, engine->order / 2) * engine->least_rpm / 60,
                (engine->order + MARGIN_ORDERS) * engine->most_rpm / 60 };
}

static void
keep_turning_seconds (const EgEngineOrder *engine, EgInput *input, const char *label,
                      GPtrArray *warnings)
{
  const double rate_hz = input->info->rate_hz, first = ceil (eg_shaft_frame (engine->shaft, 0));
  const double last = eg_shaft_frame (engine->shaft, eg_shaft_turns (engine->shaft));
  if ((double) input->frames - (last - first) > NOTABLE_TURNS * 60 * rate_hz / engine->least_rpm)
    eg_warn (warnings,
             _ ("The tachometer on channel %s has pulses from %s to %s s, so only those seconds "
                "are used"),
             label, eg_number_fixed (first / rate_hz, 2).text,
             eg_number_fixed (last / rate_hz, 2).text);
  input->first_frame = (gint64) first;
  input->frames = (gint64) (last - first);
}

EgEngineOrder *
eg_engine_order_new (EgInput *input, const EgSettings *settings, const EgProgress *progress,
                     GPtrArray *warnings, GError **error)
{
  g_autoptr (EgReferences) tacho = NULL;
  if (eg_settings_has (settings, EG_SET_TACHO) &&
      !(tacho = eg_references_open (input, settings, EG_SET_TACHO, warnings, error)))
    return NULL;
  if (!tacho || eg_references_sensors (tacho)->len != 1) {
    eg_set_error (error, EG_ERROR_USAGE,
                  _ ("--engine-order needs one tachometer; give its channel with --tacho"));
    return NULL;
  }
  const char *label = g_array_index (eg_references_sensors (tacho), EgSensor, 0).label;
  const double rate_hz = input->info->rate_hz;
  g_autoptr (EgEngineOrder) engine = g_new0 (EgEngineOrder, 1);
  engine->order = eg_settings_number (settings, EG_SET_ENGINE_ORDER);
  const int pulses = (int) eg_settings_number (settings, EG_SET_PULSES);
  engine->shaft = eg_shaft_new (pulses);
  if (g_array_index (eg_references_sensors (tacho), EgSensor, 0).channel >=
      eg_stored_channels (input->info))
    eg_warn (warnings,
             _ ("The tachometer is in the reference file and cannot be aligned by sound; unless "
                "--reference-offset is exact and both share a clock, the order reads too low"));
  if (!read_pulses (input, eg_references_reader (tacho), engine->shaft, progress, error) ||
      !check_turns (engine->shaft, pulses, label, rate_hz, error))
    return NULL;
  find_speeds (engine, rate_hz);
  if (engine->band.high_hz > rate_hz / 2) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("At %s rpm, order %s is too high for %s, which ends at %s Hz; check --pulses"),
                  eg_number_fixed (engine->most_rpm, 0).text, eg_number (engine->order).text,
                  input->info->name, eg_number (rate_hz / 2).text);
    return NULL;
  }
  keep_turning_seconds (engine, input, label, warnings);
  return g_steal_pointer (&engine);
}

void
eg_engine_order_free (EgEngineOrder *engine)
{
  eg_shaft_free (engine->shaft);
  g_free (engine);
}

static bool
read_sound (gint64 first_frame, int frames, float *samples, gpointer user_data, GError **error)
{
  const EgInput *input = user_data;
  if (eg_input_read (input, first_frame, samples, frames, NULL, error) < 0)
    return false;
  eg_clear_invalid (samples, (size_t) frames * input->count);
  return true;
}

EgOrderFilter *
eg_engine_order_filter (const EgEngineOrder *engine, EgInput *input)
{
  const double turn_s = fmin (60 / engine->least_rpm, LONGEST_SHARED_TURN_S);
  eg_tape_reserve (input->tape, llround (EG_ORDER_WINDOW_TURNS * turn_s * input->info->rate_hz));
  return eg_order_filter_new (engine->shaft, engine->order,
                              (EgReader){ read_sound, input, input->count });
}
