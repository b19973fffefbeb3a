#include "eg-spectrum-job.h"

#include "eg-number.h"
#include "eg-spectrum-pickups.h"

static const double FRAME_S = 2; /* a tone's lobe is then under half of the 20 Hz third octave */
static const double FRAMES_FOR_SCATTER = 8;
static const double BINS_PER_NARROW_BAND = 2, BINS_PER_WIDE_BAND = 6;
static const double CYCLES_PER_BAND = 4; /* of its width, in the recording's length */
static const double LOWEST_BIN = 7;

static GArray *
list_bands (const EgSpectrumResult *result, EgBandKind kind, EgBand limit)
{
  return eg_band_list (kind, result->listed, result->resolution_hz, limit);
}

/* The band, with all that its outermost bands of any kind cover. */
static EgBand
widened (const EgSpectrumResult *result, EgBand limit)
{
  const EgBandKind kinds[] = { EG_BANDS_NARROW, EG_BANDS_THIRD, EG_BANDS_OCTAVE, result->kind };
  EgBand wide = result->listed;
  for (size_t i = 0; i < G_N_ELEMENTS (kinds); i++) {
    g_autoptr (GArray) bands = list_bands (result, kinds[i], limit);
    if (bands->len == 0)
      continue;
    wide.low_hz = fmin (wide.low_hz, g_array_index (bands, EgListedBand, 0).band.low_hz);
    wide.high_hz =
        fmax (wide.high_hz, g_array_index (bands, EgListedBand, bands->len - 1).band.high_hz);
  }
  return wide;
}

static bool
check_bands (const EgSpectrumResult *result, const EgLines *lines, GError **error)
{
  g_autoptr (GArray) bands = list_bands (result, result->kind, lines->params.band);
  if (bands->len == 0)
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("None of the bands of --bands %s lies within %s to %s Hz; choose narrower "
                       "ones, or a wider --band"),
                    eg_setting (EG_SET_BANDS)->words[result->kind],
                    eg_number_fixed (result->listed.low_hz, 1).text,
                    eg_number_fixed (result->listed.high_hz, 1).text);
  const bool is_narrow = eg_bands_are_fine (result->kind);
  const double duration_s = result->to_s - result->from_s;
  const double sharp_hz =
      is_narrow ? fmax (lines->bin_hz, 1 / duration_s)
                : fmax (BINS_PER_WIDE_BAND * lines->bin_hz, CYCLES_PER_BAND / duration_s);
  const EgListedBand *blurred = NULL;
  for (guint i = 0; i < bands->len; i++) {
    const EgListedBand *own = &g_array_index (bands, EgListedBand, i);
    if (own->band.high_hz - own->band.low_hz < sharp_hz)
      blurred = own;
  }
  if (blurred && is_narrow)
    eg_warn (result->warnings, _ ("%s s of %s resolve only %s Hz, so neighbouring bands blur"),
             eg_number_fixed (duration_s, 2).text, result->recording_name,
             eg_number_fixed (sharp_hz, 1).text);
  else if (blurred)
    eg_warn (result->warnings,
             _ ("%s s of %s are too short to keep the bands up to %s Hz apart; their levels blur "
                "into each other"),
             eg_number_fixed (duration_s, 2).text, result->recording_name,
             eg_number (blurred->centre_hz).text);
  return true;
}

static EgLines *
choose_lines (const EgStudy *study, const EgSpectrumResult *result, bool needs_scatter)
{
  EgLinesParams params = study->analysis->lines->params;
  /* References predict nothing outside the study's band. */
  params.band = widened (result, eg_study_is_divided (study) ? study->band
                                                             : (EgBand){ 0, params.rate_hz / 2 });
  const double duration_s = result->to_s - result->from_s;
  params.least_frame_s = fmin (fmax (FRAME_S, BINS_PER_NARROW_BAND / result->resolution_hz),
                               needs_scatter ? duration_s / FRAMES_FOR_SCATTER : 2 * duration_s);
  /* What lies below the band leaks into it, and must be known to be taken out. */
  if (!eg_study_is_divided (study))
    params.band.low_hz = fmin (params.band.low_hz, LOWEST_BIN / params.least_frame_s);
  return eg_lines_new (&params);
}

typedef struct {
  const EgSpectrumPickups *pickups;
  EgSpectrum *spectrum;
  EgWaveformLevels *waveform; /* or NULL */
} Listening;

static void
listen (const EgSpectra *spectra, gpointer user_data)
{
  const Listening *listening = user_data;
  const EgSpectrumPickups *pickups = listening->pickups;
  eg_pickup_hear (pickups->bands, spectra, listening->spectrum,
                  pickups->capsules ? NULL : listening->waveform);
  if (pickups->capsules)
    eg_pickup_hear (pickups->capsules, spectra, NULL, listening->waveform);
}

static EgSpectrumResult *
describe (const EgStudy *study, const EgInput *input, const EgSettings *settings)
{
  const EgVector toward_deg = eg_settings_triple (settings, EG_SET_TOWARD);
  const bool is_aimed = eg_settings_has (settings, EG_SET_TOWARD);
  EgSpectrumResult *result = g_new (EgSpectrumResult, 1);
  *result = (EgSpectrumResult){
    .levels = study->levels,
    .fluid = input->fluid,
    .listed = study->band,
    .usable = { 0, INFINITY },
    .band = study->band,
    .kind = eg_settings_choice (settings, EG_SET_BANDS),
    .resolution_hz = eg_settings_number (settings, EG_SET_RESOLUTION),
    .weighting = study->weighting,
    .showing = study->showing,
    .part = g_strdup (study->part),
    .is_aimed = is_aimed,
    .toward = is_aimed ? eg_direction (toward_deg.x, toward_deg.y) : (EgVector){ 0 },
    .from_s = (double) input->first_frame / input->info->rate_hz,
    .to_s = (double) (input->first_frame + input->frames) / input->info->rate_hz,
    .recording_name = g_strdup (input->info->name),
    .array_label = g_strdup (input->label),
    .is_simulated = input->info->tags.simulated,
    .warnings = eg_warnings_new (),
  };
  return result;
}

static bool
turn_to_motion (EgSpectrumResult *result, const EgStudy *study, EgQuantity quantity, GError **error)
{
  if (!eg_study_motion_range (study, &result->usable, result->warnings, error))
    return false;
  result->levels = eg_levels_of_motion (&study->levels, quantity, &result->fluid);
  result->band = (EgBand){ fmax (result->listed.low_hz, result->usable.low_hz),
                           fmin (result->listed.high_hz, result->usable.high_hz) };
  return true;
}

static EgMetrics
metrics_of (const EgSpectrumResult *result, EgWaveformLevels *waveform, bool is_of_capsules)
{
  EgMetrics metrics = {
    .exposure_db =
        eg_spectrum_result_total_db (result) + eg_db_from_power (result->to_s - result->from_s),
    .peak_db = eg_level_db (&result->levels, eg_waveform_levels_peak (waveform)),
    .is_peak_of_capsule = is_of_capsules,
    .seconds = eg_waveform_levels_seconds (waveform),
  };
  for (int i = 0; i < EG_PERCENTILES; i++)
    metrics.percentiles_db[i] =
        metrics.seconds > 0 ? eg_level_db (&result->levels,
                                           eg_waveform_levels_percentile (waveform, EG_PERCENTS[i]))
                            : NAN;
  return metrics;
}

typedef struct {
  EgQuantity quantity;
  bool needs_scatter;
  bool needs_metrics;
} Wish;

static EgSpectrumResult *
measure (const EgStudy *study, const EgSettings *settings, Wish wish, const EgProgress *progress,
         GError **error)
{
  if (!eg_settings_check_direction (settings, EG_SET_TOWARD, error))
    return NULL;
  const EgInput input = eg_study_shaped_input (study);
  g_autoptr (EgSpectrumResult) result = describe (study, &input, settings);
  g_autoptr (EgLines) lines = choose_lines (study, result, wish.needs_scatter);
  if (!check_bands (result, lines, error) ||
      (wish.quantity != EG_QUANTITY_PRESSURE &&
       !turn_to_motion (result, study, wish.quantity, error)))
    return NULL;
  g_auto (EgSpectrumPickups) pickups = eg_spectrum_pickups (
      study, lines, wish.quantity, result->is_aimed ? &result->toward : NULL, wish.needs_metrics);
  g_auto (EgShaper) shaper = eg_study_shaper (study, study->live);
  if (study->showing == EG_SHOW_COHERENT)
    eg_findings_warn_of_chance (study->findings, study->findings->ranking->all, result->warnings);
  const EgWaveformParams params = { .band = result->band,
                                    .signals = pickups.signals,
                                    .are_alternatives = pickups.capsules != NULL,
                                    .is_differentiated =
                                        wish.quantity == EG_QUANTITY_ACCELERATION };
  g_autoptr (EgWaveformLevels) waveform =
      wish.needs_metrics ? eg_waveform_levels_new (lines, input.frames, &params) : NULL;
  result->spectrum = eg_spectrum_new (lines, input.frames);
  if (!eg_analysis_replay (&input, lines, shaper, listen,
                           &(Listening){ &pickups, result->spectrum, waveform }, progress, error))
    return NULL;
  eg_spectrum_finish (result->spectrum);
  if (params.is_differentiated)
    eg_spectrum_differentiate (result->spectrum);
  if (waveform)
    result->metrics = metrics_of (result, waveform, params.are_alternatives);
  return g_steal_pointer (&result);
}

EgSpectrumResult *
eg_spectrum_of_study (const EgStudy *study, const EgSettings *settings, const EgProgress *progress,
                      GError **error)
{
  return measure (study, settings, (Wish){ .needs_scatter = true }, progress, error);
}

EgSpectrumResult *
eg_spectrum_job (const EgSettings *settings, const EgProgress *progress, GError **error)
{
  const Wish wish = { eg_settings_choice (settings, EG_SET_QUANTITY), .needs_metrics = true };
  if (wish.quantity != EG_QUANTITY_PRESSURE && !eg_settings_have_calibration (settings)) {
    eg_set_error (error, EG_ERROR_USAGE,
                  _ ("Particle motion needs calibrated levels; give --full-scale, --sensitivity or "
                     "--calibration"));
    return NULL;
  }
  g_autoptr (EgSettings) absolute = eg_settings_copy (settings);
  eg_settings_set (absolute, EG_SET_NORMALISE, "false", NULL);
  const EgProgress studying = eg_progress_part (progress, 0, 0.5);
  const EgProgress listening = eg_progress_part (progress, 0.5, 1);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgStudy) study = eg_study_new (absolute, &(EgStudyParams){ .depth = EG_STUDY_PART },
                                            &studying, warnings, error);
  EgSpectrumResult *result = study ? measure (study, absolute, wish, &listening, error) : NULL;
  if (result) {
    eg_warn_all (warnings, result->warnings);
    g_ptr_array_unref (result->warnings);
    result->warnings = g_ptr_array_ref (warnings);
  }
  return result;
}

void
eg_spectrum_result_free (EgSpectrumResult *result)
{
  g_clear_pointer (&result->spectrum, eg_spectrum_free);
  g_free (result->part);
  g_free (result->recording_name);
  g_free (result->array_label);
  g_ptr_array_unref (result->warnings);
  g_free (result);
}

GArray *
eg_spectrum_result_bands (const EgSpectrumResult *result, EgBandKind kind)
{
  g_autoptr (GArray) listed = list_bands (result, kind, eg_spectrum_band (result->spectrum));
  GArray *bands = g_array_sized_new (FALSE, FALSE, sizeof (EgBandLevel), listed->len);
  for (guint i = 0; i < listed->len; i++) {
    const EgListedBand own = g_array_index (listed, EgListedBand, i);
    const EgBandLevel level = { own.band, own.centre_hz,
                                eg_spectrum_power (result->spectrum, own.band),
                                eg_band_holds (result->usable, own.band) };
    g_array_append_val (bands, level);
  }
  return bands;
}

double
eg_spectrum_result_total_db (const EgSpectrumResult *result)
{
  return eg_level_db (&result->levels, eg_spectrum_power (result->spectrum, result->band).power);
}

double
eg_band_density_db (const EgSpectrumResult *result, const EgBandLevel *band)
{
  return eg_level_db (&result->levels,
                      band->level.power / (band->band.high_hz - band->band.low_hz));
}
