#include "eg-sweep-recording.h"

#include <cblas.h>
#include <string.h>

#include "eg-number.h"
#include "eg-tape.h"

/* The envelope has the peak power of the responses in each millisecond. */
enum {
  STEPS_PER_S = 1000,
  TOLERANCE = 15, /* in steps: 5 m between the loudspeakers' distances */
  QUIET_BEFORE = 60,
  MOST_SEARCHED_CHANNELS = 4,
};

static const double LEAST_CLEARANCE_DB = 20, GOOD_CLEARANCE_DB = 40;
static const double DEAD_UNDER_DB = 20;
static const double SPARE_S = 0.005;

typedef struct {
  const EgSweepRecording *take;
  const char *name;
  EgTape *tape;
  EgDeconvolver *deconvolver;
  float *samples; /* [the FFT's size][take->count] */
  GArray *envelope;
  int spacing; /* in steps */
} Reading;

static void
reading_clear (Reading *reading)
{
  eg_tape_free (reading->tape);
  eg_deconvolver_free (reading->deconvolver);
  g_free (reading->samples);
  g_array_unref (reading->envelope);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Reading, reading_clear)

/* For the responses to a sweep that starts at this frame. */
static bool
read_segment (const Reading *reading, gint64 first_frame, EgMeter *meter, GError **error)
{
  const EgSweepRecording *take = reading->take;
  const int frames = reading->deconvolver->fft->size;
  if (!eg_tape_read (reading->tape, first_frame - reading->deconvolver->margin_frames, frames,
                     take->channels, take->count, reading->samples, take->count, error))
    return false;
  eg_meter_add (meter, reading->samples, frames);
  return true;
}

static bool
trace_envelope (const Reading *reading, const EgProgress *progress, GError **error)
{
  const EgSweepRecording *take = reading->take;
  const int lags = reading->deconvolver->lags;
  const int stride = (take->count + MOST_SEARCHED_CHANNELS - 1) / MOST_SEARCHED_CHANNELS;
  const double steps_per_frame = STEPS_PER_S / take->sweep.rate_hz;
  g_autoptr (EgMeter) meter = eg_meter_new (take->count);
  for (gint64 first = 0; first < eg_tape_frames (reading->tape); first += lags) {
    if (!read_segment (reading, first, meter, error) ||
        !eg_progress_update (progress, (double) first / eg_tape_frames (reading->tape), error))
      return false;
    g_array_set_size (reading->envelope, (guint) ((first + lags) * steps_per_frame) + 1);
    for (int channel = 0; channel < take->count; channel += stride) {
      const float *response =
          eg_deconvolver_run (reading->deconvolver, reading->samples + channel, take->count);
      for (int i = 0; i < lags; i++) {
        float *peak =
            &g_array_index (reading->envelope, float, (guint) ((first + i) * steps_per_frame));
        *peak = MAX (*peak, response[i] * response[i]);
      }
    }
  }
  return true;
}

static double
peak_db (const Reading *reading, gint64 from, gint64 to)
{
  float peak = 1e-20F;
  for (gint64 step = MAX (from, 0); step <= MIN (to, (gint64) reading->envelope->len - 1); step++)
    peak = MAX (peak, g_array_index (reading->envelope, float, step));
  return eg_db_from_power (peak);
}

static double
arrival_db (const Reading *reading, gint64 step)
{
  return peak_db (reading, step - TOLERANCE, step + TOLERANCE);
}

static double
clearance_db (const Reading *reading, gint64 step)
{
  return arrival_db (reading, step) -
         peak_db (reading, step - 2 * TOLERANCE - QUIET_BEFORE, step - 2 * TOLERANCE);
}

/* The step of the first loudspeaker: the middle of those at which all are loudest together. */
static gint64
find_start (const Reading *reading)
{
  const gint64 steps = reading->envelope->len;
  g_autofree float *arrivals_db = g_new (float, steps + 1);
  for (gint64 step = 0; step < steps; step++)
    arrivals_db[step] = arrival_db (reading, step);
  arrivals_db[steps] = peak_db (reading, 0, -1);
  gint64 first = 0, last = 0;
  double best_db = -INFINITY;
  for (gint64 step = 0; step < steps; step++) {
    double sum_db = 0;
    for (int i = 0; i < reading->take->layout->speakers.count; i++)
      sum_db += arrivals_db[MIN (step + (gint64) i * reading->spacing, steps)];
    first = sum_db > best_db ? step : first;
    last = sum_db > best_db || (sum_db == best_db && step == last + 1) ? step : last;
    best_db = fmax (best_db, sum_db);
  }
  return (first + last) / 2;
}

static bool
check_arrivals (const Reading *reading, gint64 start, GPtrArray *warnings, GError **error)
{
  const EgSpeakerLayout *layout = reading->take->layout;
  const int count = layout->speakers.count;
  int heard = 0, worst = 0;
  double worst_db = INFINITY, loudest_db = -INFINITY;
  for (int i = 0; i < count; i++) {
    const double own_db = clearance_db (reading, start + (gint64) i * reading->spacing);
    heard += own_db >= LEAST_CLEARANCE_DB;
    worst = own_db < worst_db ? i : worst;
    worst_db = fmin (worst_db, own_db);
    loudest_db = fmax (loudest_db, arrival_db (reading, start + (gint64) i * reading->spacing));
  }
  if (heard <= count / 2)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s holds %d clear sweeps of %d; give the --speakers, --sweep, --sweep-band "
                       "and --decay that “sweeps” had"),
                    reading->name, heard, count);
  if (heard < count)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s holds %d clear sweeps of %d; check the loudspeakers, above all %s"),
                    reading->name, heard, count,
                    worst % (count - 1) ? eg_number (worst + 1).text
                                        : _ ("the first and the last"));
  const gint64 beside[] = { start - reading->spacing, start + (gint64) count * reading->spacing };
  for (size_t i = 0; i < G_N_ELEMENTS (beside); i++)
    if (clearance_db (reading, beside[i]) >= LEAST_CLEARANCE_DB &&
        arrival_db (reading, beside[i]) > loudest_db - GOOD_CLEARANCE_DB)
      return EG_FAIL (
          error, EG_ERROR_INPUT,
          _ ("%s holds more sweeps than the %d of %s; give the layout that “sweeps” had"),
          reading->name, count, layout->name);
  if (worst_db < GOOD_CLEARANCE_DB)
    eg_warn (warnings,
             _ ("In %s, loudspeaker %d is only %s dB above the noise; play louder, or make the "
                "sweeps with a longer --sweep or --decay"),
             reading->name, worst + 1, eg_number_fixed (worst_db, 0).text);
  return true;
}

static double
channel_peak (const EgFilters *responses, int channel)
{
  double peak = 0;
  for (int i = 0; i < responses->outputs; i++) {
    const float *response = EG_FILTER (responses, i, channel);
    peak = fmax (peak, fabsf (response[cblas_isamax (responses->taps, response, 1)]));
  }
  return peak;
}

static bool
check_channels (const Reading *reading, const EgFilters *responses, const EgMeter *meter,
                GPtrArray *warnings, GError **error)
{
  const EgSweepRecording *take = reading->take;
  double loudest = 0;
  for (int i = 0; i < take->count; i++)
    loudest = fmax (loudest, channel_peak (responses, i));
  for (int i = 0; i < take->count; i++) {
    if (channel_peak (responses, i) * eg_gain_from_db (DEAD_UNDER_DB) < loudest)
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("Channel %d of %s hears the sweeps over %s dB weaker than another; check "
                         "its microphone, or pick others with --channels"),
                      take->channels[i] + 1, reading->name, eg_number (DEAD_UNDER_DB).text);
    if (eg_meter_clipped_samples (meter, i) > 0)
      eg_warn (warnings, _ ("Channel %d of %s clips, which bends its responses; record lower"),
               take->channels[i] + 1, reading->name);
  }
  return true;
}

EgResponseSet *
eg_sweep_recording_read (const EgSweepRecording *take, const EgProgress *progress,
                         GPtrArray *warnings, GError **error)
{
  const EgSpeakers *speakers = &take->layout->speakers;
  const double rate_hz = take->sweep.rate_hz, spacing_s = eg_sweep_spacing_s (&take->sweep);
  const double reach_s = (double) TOLERANCE / STEPS_PER_S + SPARE_S;
  const int taps = (int) ((2 * reach_s + take->length_s) * rate_hz);
  g_auto (Reading) reading = {
    .take = take,
    .name = eg_recording_info (take->recording)->name,
    .tape = eg_tape_new (take->recording, rate_hz, warnings),
    .deconvolver = eg_deconvolver_new (&take->sweep, MAX (taps, (int) (rate_hz / 2))),
    .envelope = g_array_new (FALSE, TRUE, sizeof (float)),
    .spacing = (int) lround (spacing_s * STEPS_PER_S),
  };
  reading.samples = g_malloc_n (reading.deconvolver->fft->size, take->count * sizeof (float));
  const EgProgress searching = eg_progress_part (progress, 0, 0.4);
  if (!trace_envelope (&reading, &searching, error))
    return NULL;
  const gint64 start = find_start (&reading);
  if (!check_arrivals (&reading, start, warnings, error))
    return NULL;
  const double start_s = (double) start / STEPS_PER_S;
  const double missing_s = start_s + (speakers->count - 1) * spacing_s + take->sweep.length_s -
                           eg_tape_frames (reading.tape) / rate_hz;
  if (missing_s > reach_s) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s ends %s s before the last sweep does; record it all"), reading.name,
                  eg_number_fixed (missing_s, 2).text);
    return NULL;
  }

  g_autoptr (EgResponseSet) set = eg_response_set_new (speakers->count, take->count, taps, rate_hz);
  g_autoptr (EgMeter) meter = eg_meter_new (take->count);
  for (int i = 0; i < speakers->count; i++) {
    set->directions[i] = speakers->directions[i];
    const gint64 first =
        llround ((start_s - reach_s) * rate_hz) + llround (i * spacing_s * rate_hz);
    if (!read_segment (&reading, first, meter, error) ||
        !eg_progress_update (progress, 0.4 + 0.6 * i / speakers->count, error))
      return NULL;
    for (int channel = 0; channel < take->count; channel++)
      memcpy (EG_FILTER (set->filters, i, channel),
              eg_deconvolver_run (reading.deconvolver, reading.samples + channel, take->count),
              taps * sizeof (float));
  }
  return check_channels (&reading, set->filters, meter, warnings, error) ? g_steal_pointer (&set)
                                                                         : NULL;
}
