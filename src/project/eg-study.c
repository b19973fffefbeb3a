#include "eg-study.h"

#include "eg-number.h"
#include "eg-prediction.h"

static const EgBand AUDIBLE = { 20, 20000 };

/* A frame should outlast the reverberation, and still leave many averages. */
static const double USUAL_FRAME_S = 0.25, FEWEST_FRAMES = 20; /* for each reference */
static const double LONGEST_FRAME_S = 1, AMPLE_FRAMES = 100;
static const double HIGHEST_FLOOR = 0.4;
static const int FRAMES_AHEAD = 4; /* by which a prediction and its stream may be apart */

const char *
eg_showing_word (EgShowing showing)
{
  static const char *const words[] = { "total",      "coherent",   "residual", "engine-order",
                                       "normalised", "attainable", "reduction" };
  return words[showing];
}

static bool
keep_to_array (const EgInput *input, EgBand *band, GPtrArray *warnings, GError **error)
{
  const EgBand known = input->array ? eg_array_band (input->array) : *band;
  if (eg_band_holds (known, *band))
    return true;
  const EgBand whole = { ceil (known.low_hz - 1e-3), floor (known.high_hz + 1e-3) };
  *band = (EgBand){ fmax (band->low_hz, whole.low_hz), fmin (band->high_hz, whole.high_hz) };
  if (band->low_hz >= band->high_hz)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s is known only from %s to %s Hz; choose a --band within that"),
                    input->label, eg_number (whole.low_hz).text, eg_number (whole.high_hz).text);
  eg_warn (warnings, _ ("%s is known only from %s to %s Hz, so the band is cut to that"),
           input->label, eg_number (whole.low_hz).text, eg_number (whole.high_hz).text);
  return true;
}

bool
eg_study_band (const EgSettings *settings, const EgInput *input, EgBand *band, GPtrArray *warnings,
               GError **error)
{
  const EgRecordingInfo *info = input->info;
  const double nyquist_hz = info->rate_hz / 2;
  *band = (EgBand){ AUDIBLE.low_hz, fmin (AUDIBLE.high_hz, nyquist_hz) };
  if (eg_settings_has (settings, EG_SET_BAND)) {
    *band = (EgBand){ 0, nyquist_hz };
    eg_settings_span (settings, EG_SET_BAND, &band->low_hz, &band->high_hz);
  } else if (eg_settings_has (settings, EG_SET_OCTAVE)) {
    *band = eg_band_around (eg_settings_number (settings, EG_SET_OCTAVE), 1);
  } else if (eg_settings_has (settings, EG_SET_THIRD)) {
    *band = eg_band_around (eg_settings_number (settings, EG_SET_THIRD), 3);
  }
  if (band->low_hz >= fmin (band->high_hz, nyquist_hz))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s holds 0 to %s Hz, and none of the band from %s Hz; choose another "
                       "with --band"),
                    info->name, eg_number (nyquist_hz).text,
                    eg_number_fixed (band->low_hz, 0).text);
  if (band->high_hz > nyquist_hz)
    eg_warn (warnings, _ ("%s holds nothing above %s Hz, so the band ends there"), info->name,
             eg_number (nyquist_hz).text);
  band->high_hz = fmin (band->high_hz, nyquist_hz);
  return keep_to_array (input, band, warnings, error);
}

static bool
choose_showing (const EgSettings *settings, EgShowing *showing, GError **error)
{
  const bool is_normalised = eg_settings_flag (settings, EG_SET_NORMALISE);
  const bool is_attainable = eg_settings_flag (settings, EG_SET_ATTAINABLE);
  const bool has_order = eg_settings_has (settings, EG_SET_ENGINE_ORDER);
  const bool is_residual = eg_settings_has (settings, EG_SET_WITHOUT);
  if ((is_normalised || is_attainable) && (has_order || is_residual))
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("--%s goes with --coherent-with, not with --%s"),
                    eg_setting (is_normalised ? EG_SET_NORMALISE : EG_SET_ATTAINABLE)->name,
                    eg_setting (has_order ? EG_SET_ENGINE_ORDER : EG_SET_WITHOUT)->name);
  if (is_normalised || is_attainable)
    *showing = is_normalised ? EG_SHOW_NORMALISED : EG_SHOW_ATTAINABLE;
  else if (has_order || is_residual)
    *showing = has_order ? EG_SHOW_ORDER : EG_SHOW_RESIDUAL;
  else if (eg_settings_has (settings, EG_SET_COHERENT_WITH))
    *showing = EG_SHOW_COHERENT;
  return true;
}

bool
eg_study_is_divided (const EgStudy *study)
{
  return study->showing != EG_SHOW_TOTAL && study->showing != EG_SHOW_ORDER;
}

static bool
follow_order (EgStudy *study, const EgSettings *settings, const EgProgress *progress,
              GPtrArray *warnings, GError **error)
{
  const EgEngineOrder *engine = study->engine =
      eg_engine_order_new (study->input, settings, progress, warnings, error);
  if (!engine)
    return false;
  const EgNumberText order = eg_number (engine->order);
  const EgNumberText least = eg_number_fixed (engine->least_rpm, 0);
  const EgNumberText most = eg_number_fixed (engine->most_rpm, 0);
  study->part =
      g_str_equal (least.text, most.text)
          ? g_strdup_printf (_ ("engine order %s at %s rpm"), order.text, most.text)
          : g_strdup_printf (_ ("engine order %s at %s–%s rpm"), order.text, least.text, most.text);
  const EgBand own = { engine->order * engine->least_rpm / 60,
                       engine->order * engine->most_rpm / 60 };
  if (!study->is_band_chosen)
    study->band = engine->band;
  else if (own.low_hz < study->band.low_hz || own.high_hz > study->band.high_hz)
    eg_warn (
        warnings, _ ("Order %s runs from %s to %s Hz, and what lies outside the band is left out"),
        order.text, eg_number_fixed (own.low_hz, 0).text, eg_number_fixed (own.high_hz, 0).text);
  return true;
}

static int
count_references (const EgStudy *study)
{
  return (int) eg_references_sensors (study->references)->len;
}

/* Where they only add findings to a map of the total, references that cannot serve are dropped. */
static bool
give_up_references (EgStudy *study, GError *cause, GPtrArray *warnings, GError **error)
{
  g_clear_pointer (&study->references, eg_references_free);
  if (eg_study_is_divided (study)) {
    g_propagate_error (error, cause);
    return false;
  }
  eg_warn (warnings, _ ("No references are ranked. %s"), cause->message);
  g_error_free (cause);
  return true;
}

static bool
check_count (const EgStudy *study, GError **error)
{
  if (count_references (study) == 0)
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("There are no references; list their channels with --references"));
  if (count_references (study) > EG_MAX_REFERENCES)
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("There are %d references, and %d can be used at once; pick them with "
                       "--coherent-with"),
                    count_references (study), EG_MAX_REFERENCES);
  return true;
}

static bool
keep_covered_seconds (const EgStudy *study, GPtrArray *warnings, GError **error)
{
  EgInput *input = study->input;
  gint64 first = input->first_frame, end = first + input->frames;
  const EgSensor *short_one = eg_references_cover (study->references, &first, &end);
  const EgNumberText from = eg_number_fixed ((double) first / input->info->rate_hz, 2);
  const EgNumberText to = eg_number_fixed ((double) end / input->info->rate_hz, 2);
  if (short_one && end <= first)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("Reference %s holds none of the chosen seconds; check --reference-offset "
                       "and --trim"),
                    short_one->label);
  if (short_one && !eg_study_is_divided (study))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("Reference %s is shorter than the recording; choose --trim %s:%s"),
                    short_one->label, from.text, to.text);
  if (short_one)
    eg_warn (warnings,
             _ ("Reference %s is shorter than the recording, so only %s to %s s are used"),
             short_one->label, from.text, to.text);
  if (eg_study_is_divided (study) && end > first) {
    input->first_frame = first;
    input->frames = end - first;
  }
  return true;
}

static bool
prepare_references (EgStudy *study, const EgSettings *settings, const EgProgress *progress,
                    GPtrArray *warnings, GError **error)
{
  const EgSettingId id = study->showing == EG_SHOW_RESIDUAL ? EG_SET_WITHOUT : EG_SET_COHERENT_WITH;
  if (!(study->references = eg_references_open (study->input, settings, id, warnings, error)))
    return false;
  if (count_references (study) == 0 && !eg_study_is_divided (study)) {
    g_clear_pointer (&study->references, eg_references_free);
    return true;
  }
  GError *cause = NULL;
  if (!check_count (study, &cause))
    return give_up_references (study, cause, warnings, error);
  if (!eg_references_align (study->references, study->band, progress, error))
    return false;
  return keep_covered_seconds (study, warnings, &cause) ||
         give_up_references (study, cause, warnings, error);
}

static char *
label_references (const EgStudy *study, EgReferenceSet set)
{
  const GArray *sensors = eg_references_sensors (study->references);
  GString *labels = g_string_new (NULL);
  for (guint i = 0; i < sensors->len; i++)
    if (set & eg_reference_bit ((int) i))
      g_string_append_printf (labels, "%s%s", labels->len ? ", " : "",
                              g_array_index (sensors, EgSensor, i).label);
  return g_string_free (labels, FALSE);
}

EgAttribution
eg_study_attribution (const EgStudy *study)
{
  const EgAnalysis *analysis = study->analysis;
  return (EgAttribution){ analysis->plan, analysis->cross, analysis->coherence,
                          eg_independent_averages (analysis->lines, analysis->frames) };
}

bool
eg_study_has_evidence (const EgStudy *study, double averages)
{
  return study->live && __builtin_popcount (study->live) <= HIGHEST_FLOOR * averages;
}

static bool
check_evidence (const EgStudy *study, GError **error)
{
  const int count = __builtin_popcount (study->live);
  g_autofree char *labels = label_references (study, ~0U);
  if (count == 0)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    g_dngettext (GETTEXT_PACKAGE, "Reference %s is silent",
                                 "References %s are silent", count_references (study)),
                    labels);
  const double averages = eg_study_attribution (study).averages;
  if (!eg_study_has_evidence (study, averages))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s s give %s averages in this band, and the references need %s; use more "
                       "seconds, fewer references, or a --band that is wider or starts higher"),
                    eg_number_fixed (eg_cross_spectra_duration_s (study->analysis->cross), 2).text,
                    eg_number_fixed (averages, 1).text, eg_number (count / HIGHEST_FLOOR).text);
  return true;
}

char *
eg_study_name_part (const EgStudy *study)
{
  static const char *const parts[] = { [EG_SHOW_COHERENT] = N_ ("coherent with %s"),
                                       [EG_SHOW_RESIDUAL] = N_ ("without %s"),
                                       [EG_SHOW_NORMALISED] = N_ ("normalised for each of %s"),
                                       [EG_SHOW_ATTAINABLE] = N_ ("attainable with %s") };
  if (!eg_study_is_divided (study))
    return g_strdup (study->part);
  g_autofree char *labels = label_references (study, study->live);
  return g_strdup_printf (_ (parts[study->showing]), labels);
}

static bool
check_references (EgStudy *study, GPtrArray *warnings, GError **error)
{
  study->live = eg_references_check (study->references, study->band);
  GError *cause = NULL;
  if (!check_evidence (study, &cause))
    return give_up_references (study, cause, warnings, error);
  if (eg_study_is_divided (study))
    study->part = eg_study_name_part (study);
  return true;
}

static double
choose_frame_s (const EgStudy *study, const EgSettings *settings)
{
  if (eg_settings_has (settings, EG_SET_REFERENCE_FRAME))
    return eg_settings_number (settings, EG_SET_REFERENCE_FRAME);
  const double each_s =
      (double) study->input->frames / study->input->info->rate_hz / count_references (study);
  return fmax (fmin (USUAL_FRAME_S, each_s / FEWEST_FRAMES),
               fmin (LONGEST_FRAME_S, each_s / AMPLE_FRAMES));
}

static bool
analyse (EgStudy *study, const EgSettings *settings, const EgStudyParams *params,
         const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  g_auto (EgShaper) shaper = study->engine && params->depth != EG_STUDY_HEARD
                                 ? eg_study_shaper (study, 0)
                                 : (EgShaper){ 0 };
  const EgAnalysisParams own = {
    .band = study->band,
    .weighting = study->weighting,
    .prefers_harmonics = params->prefers_harmonics,
    .places_intensity = params->places_intensity && !eg_study_is_divided (study),
    .shaper = shaper,
    .references = study->references,
    .only_checks = params->depth == EG_STUDY_HEARD && !eg_study_is_divided (study),
    .least_frame_s = study->references ? choose_frame_s (study, settings) : 0,
    .watcher = params->watcher,
  };
  study->analysis = eg_analysis_hear (study->input, &own, progress, warnings, error);
  return study->analysis && (!study->references || check_references (study, warnings, error));
}

EgStudy *
eg_study_open (const EgSettings *settings, EgStudyDepth depth, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgStudy) study = g_new0 (EgStudy, 1);
  if (depth != EG_STUDY_TOTAL && !choose_showing (settings, &study->showing, error))
    return NULL;
  const EgInput *input = study->input =
      eg_input_open_calibrated (settings, &study->levels, warnings, error);
  if (!input || !eg_study_band (settings, input, &study->band, warnings, error))
    return NULL;
  for (EgSettingId id = EG_SET_BAND; id <= EG_SET_THIRD; id++)
    study->is_band_chosen |= eg_settings_has (settings, id);
  study->weighting = eg_settings_choice (settings, EG_SET_WEIGHTING);
  eg_input_warn_of_band (input, study->band, study->weighting, warnings);
  study->chosen_from_s = (double) input->first_frame / input->info->rate_hz;
  study->chosen_to_s = (double) (input->first_frame + input->frames) / input->info->rate_hz;
  return g_steal_pointer (&study);
}

bool
eg_study_hear (EgStudy *study, const EgSettings *settings, const EgStudyParams *params,
               const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  const EgProgress preparing = eg_progress_part (progress, 0, 0.1);
  if (study->showing == EG_SHOW_ORDER) {
    if (!follow_order (study, settings, &preparing, warnings, error))
      return false;
  } else if ((eg_study_is_divided (study) || params->depth == EG_STUDY_RANKED) &&
             !prepare_references (study, settings, &preparing, warnings, error)) {
    return false;
  }
  const EgProgress reading = eg_progress_part (progress, study->input->tape ? 0.1 : 0, 1);
  return analyse (study, settings, params, &reading, warnings, error);
}

bool
eg_study_conclude (EgStudy *study, const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  if (!eg_analysis_steer (study->analysis, study->input, progress, error))
    return false;
  if (!study->references)
    return true;
  const EgAttribution attribution = eg_study_attribution (study);
  study->findings = eg_findings_new (&attribution, study->references, study->live, &study->levels);
  if (study->showing != EG_SHOW_COHERENT && study->showing != EG_SHOW_NORMALISED)
    eg_findings_warn_of_rest (study->findings, warnings);
  if (eg_study_is_divided (study))
    eg_findings_warn (study->findings, warnings);
  return true;
}

EgStudy *
eg_study_new (const EgSettings *settings, const EgStudyParams *params, const EgProgress *progress,
              GPtrArray *warnings, GError **error)
{
  g_autoptr (EgStudy) study = eg_study_open (settings, params->depth, warnings, error);
  return study && eg_study_hear (study, settings, params, progress, warnings, error) &&
                 eg_study_conclude (study, progress, warnings, error)
             ? g_steal_pointer (&study)
             : NULL;
}

EgStudy *
eg_study_borrow (const EgStudy *heard, const EgStudy *asked, const EgStudyParams *params,
                 const EgProgress *progress)
{
  EgStudy *study = g_memdup2 (heard, sizeof *heard);
  study->is_borrowed = true;
  study->input = g_memdup2 (heard->input, sizeof (EgInput));
  study->input->encoder = asked->input->encoder;
  study->levels = asked->levels;
  study->is_band_chosen = asked->is_band_chosen;
  study->band = heard->engine && !asked->is_band_chosen ? heard->engine->band : asked->band;
  study->weighting = asked->weighting;
  study->showing = asked->showing;
  study->part = eg_study_name_part (study);
  study->analysis =
      eg_analysis_borrow (heard->analysis, params->prefers_harmonics, params->places_intensity,
                          progress ? progress->cancellable : NULL);
  return study;
}

void
eg_study_free (EgStudy *study)
{
  g_clear_pointer (&study->findings, eg_findings_unref);
  g_clear_pointer (&study->analysis, eg_analysis_free);
  if (study->is_borrowed) {
    g_free (study->input);
  } else {
    g_clear_pointer (&study->references, eg_references_free);
    g_clear_pointer (&study->engine, eg_engine_order_free);
    g_clear_pointer (&study->input, eg_input_free);
  }
  g_free (study->part);
  g_free (study);
}

typedef struct {
  EgPrediction *prediction;
  int channels;
  float sound_gain;
  float prediction_gain;
} Blend;

static bool
blend (gint64 first_frame, int frames, float *samples, gpointer user_data, GError **error)
{
  const Blend *own = user_data;
  for (size_t i = 0; i < (size_t) frames * own->channels; i++)
    samples[i] *= own->sound_gain;
  return eg_prediction_add (own->prediction, first_frame, frames, own->prediction_gain, samples,
                            error);
}

static void
free_blend (gpointer data)
{
  eg_prediction_free (((Blend *) data)->prediction);
  g_free (data);
}

static bool
filter_order (gint64 first_frame, int frames, float *samples, gpointer user_data, GError **error)
{
  return eg_order_filter_read (user_data, first_frame, frames, samples, error);
}

static void
free_order_filter (gpointer data)
{
  eg_order_filter_free (data);
}

EgInput
eg_study_shaped_input (const EgStudy *study)
{
  EgInput input = *study->input;
  input.frames = study->analysis->frames;
  if (eg_study_is_divided (study))
    eg_prediction_span (study->analysis->lines, &input.first_frame, &input.frames);
  return input;
}

EgShaper
eg_study_shaper (const EgStudy *study, EgReferenceSet set)
{
  if (study->engine)
    return (EgShaper){ filter_order, eg_engine_order_filter (study->engine, study->input),
                       free_order_filter };
  if (!eg_study_is_divided (study))
    return (EgShaper){ 0 };
  const EgAnalysis *analysis = study->analysis;
  eg_references_reserve (study->references, (gint64) FRAMES_AHEAD * analysis->lines->frame_size);
  Blend *own = g_new (Blend, 1);
  *own = (Blend){ eg_prediction_new (analysis->cross, analysis->coherence, set, study->input->count,
                                     eg_references_reader (study->references),
                                     study->input->first_frame),
                  study->input->count, 0, 1 };
  if (study->showing == EG_SHOW_RESIDUAL) {
    own->sound_gain = 1 / sqrt (1 - study->findings->ranking->all.taken /
                                        fmax (study->findings->ranking->all.residual, DBL_MIN));
    own->prediction_gain = -own->sound_gain;
  }
  return (EgShaper){ blend, own, free_blend };
}
