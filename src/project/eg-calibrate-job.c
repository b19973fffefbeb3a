#include "eg-calibrate-job.h"

#include "eg-analysis.h"
#include "eg-calibrator.h"
#include "eg-number.h"

static const double BLOCK_S = 0.5;
static const double SHORTEST_S = 1;
static const double MOST_UNSTEADY_DB = 1.5;
static const double LEAST_SHARE_IN_OCTAVE = 0.5;

/* Of the median channel in each whole block, so that a faulty one does not count. */
typedef struct {
  const EgInput *input;
  int block_frames;
  int blocks;
  double least;
  double most;
  double sum;
} Steadiness;

static bool
measure_block (const float *samples, int frames, gpointer user_data, G_GNUC_UNUSED GError **error)
{
  Steadiness *steadiness = user_data;
  const int channels = steadiness->input->count;
  if (frames < steadiness->block_frames)
    return true;
  g_autoptr (EgMeter) meter = eg_meter_new (channels);
  g_autofree float *copy = g_memdup2 (samples, sizeof *samples * frames * channels);
  eg_meter_add (meter, copy, frames);
  double powers[EG_MAX_CHANNELS] = { 0 };
  for (int c = 0; c < channels; c++)
    powers[c] = eg_meter_mean_square (meter, c);
  const double power = steadiness->input->array ? eg_median (powers, channels) : powers[0];
  steadiness->least = fmin (steadiness->least, power);
  steadiness->most = fmax (steadiness->most, power);
  steadiness->sum += power;
  steadiness->blocks++;
  return true;
}

static double
share_in_band (const EgAnalysis *analysis, const EgInput *input)
{
  const EgLines *lines = analysis->lines;
  g_autofree double *power = eg_analysis_spectrum (analysis, input);
  double inside = 0, total = 0;
  for (int bin = 2; bin <= lines->frame_size / 2; bin++)
    total += power[bin];
  for (int bin = 0; bin < lines->bins; bin++)
    inside += lines->weights[bin] * power[lines->first_bin + bin];
  return total > 0 ? inside / total : 0;
}

static bool
is_fit (const EgAnalysis *analysis, const Steadiness *steadiness, GError **error)
{
  const char *name = steadiness->input->info->name;
  if (analysis->health.is_clipped)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s is clipped and cannot calibrate; record quieter noise"), name);
  const double share = share_in_band (analysis, steadiness->input);
  if (share < LEAST_SHARE_IN_OCTAVE || analysis->field->power <= 0)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has only %d%% of its power in the 1 kHz octave; record pink noise that "
                       "is limited to that octave"),
                    name, (int) (100 * share));
  const double mean = steadiness->sum / MAX (steadiness->blocks, 1);
  const double swing_db = eg_db_from_power (
      fmax (steadiness->most / mean, mean / fmax (steadiness->least, 1e-9 * mean)));
  if (!(swing_db <= MOST_UNSTEADY_DB))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s is unsteady: its level strays by %s dB, and %s dB is the limit; choose "
                       "the steady part with --trim, or give --calibrator for a calibrator's tone"),
                    name, eg_number_fixed (swing_db, 1).text, eg_number (MOST_UNSTEADY_DB).text);
  return true;
}

static bool
measure_noise (const EgInput *input, double *level_db, const EgProgress *progress,
               GPtrArray *warnings, GError **error)
{
  const double rate_hz = input->info->rate_hz;
  const EgBand octave = eg_band_around (1000, 1);
  if (input->frames < SHORTEST_S * rate_hz || rate_hz / 2 < octave.high_hz)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s gives %s s at %s Hz; a calibration needs %s s of the 1 kHz octave"),
                    input->info->name, eg_number_fixed (input->frames / rate_hz, 2).text,
                    eg_number (rate_hz).text, eg_number (SHORTEST_S).text);

  Steadiness steadiness = { input, (int) (BLOCK_S * rate_hz), .least = INFINITY };
  const EgAnalysisParams params = {
    .band = octave, .observer = { steadiness.block_frames, measure_block, &steadiness }
  };
  g_autoptr (EgAnalysis) analysis = eg_analyse (input, &params, progress, warnings, error);
  if (!analysis || !is_fit (analysis, &steadiness, error))
    return false;
  *level_db = eg_db_from_power (analysis->field->power);
  return true;
}

bool
eg_calibrate_job (const EgSettings *settings, const char *path, EgCalibrateResult *result,
                  const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  const double meter_db = eg_settings_number (settings, EG_SET_LEVEL);
  const bool is_tone = eg_settings_flag (settings, EG_SET_CALIBRATOR);
  if (isnan (meter_db))
    return EG_FAIL (error, EG_ERROR_USAGE, "%s",
                    is_tone ? _ ("Give the calibrator's level with --level DB")
                            : _ ("Give the level that the meter read with --level DB"));
  g_autoptr (EgInput) input = eg_input_open (settings, warnings, error);
  if (!input || !eg_settings_check_output (settings, path, error))
    return false;
  const bool has_gains = eg_input_take_gains (input, settings, warnings) || is_tone;
  double heard_db = NAN;
  if (!(is_tone ? eg_calibrator_measure (input, &heard_db, progress, warnings, error)
                : measure_noise (input, &heard_db, progress, warnings, error)))
    return false;
  *result = (EgCalibrateResult){ .levels = { .full_scale_db = meter_db - heard_db,
                                             .is_calibrated = true,
                                             .medium = input->fluid.medium },
                                 .count = has_gains ? input->count : 0 };
  for (int i = 0; i < result->count; i++) {
    result->channels[i] = input->channels[i];
    result->gains_db[i] = input->array->capsules[i].gain_db;
  }
  return eg_calibration_save (&result->levels, input, has_gains, meter_db, path, error);
}
