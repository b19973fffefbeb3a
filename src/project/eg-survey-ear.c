#include "eg-survey-ear.h"

#include "eg-analysis.h"
#include "eg-framer.h"
#include "eg-number.h"
#include "eg-planes.h"
#include "eg-pressure.h"

struct EgSurveyEar {
  const EgInput *input;
  bool locates;
  EgAnalysis *analysis; /* for its lines, health and usable orders */
  EgFramer *framer;
  EgPlanes *planes;
  float *powers;

  /* For that health. */
  EgPlan *plan; /* NULL where there is no direction, and then so is the locator */
  EgPressure *pressure;
  EgLocator *locator;
};

static void
forget_health (EgSurveyEar *ear)
{
  g_clear_pointer (&ear->locator, eg_locator_free);
  g_clear_pointer (&ear->pressure, eg_pressure_free);
  g_clear_pointer (&ear->plan, eg_plan_free);
}

static bool
has_free_omnis (const EgInput *input)
{
  return input->is_unplaced || eg_array_hears_pressure (input->array);
}

static int
steered_channels (const EgInput *input)
{
  return input->array ? input->count : eg_harmonic_count (input->encoder.order);
}

static void
suit_health (EgSurveyEar *ear)
{
  const EgAnalysis *analysis = ear->analysis;
  const EgHealth *health = &analysis->health;
  forget_health (ear);
  if (!ear->input->is_unplaced && health->count >= 2 &&
      (ear->locates || !has_free_omnis (ear->input)))
    ear->plan = eg_analysis_plan (analysis, ear->input, analysis->lines, NULL);
  ear->pressure = ear->plan && !has_free_omnis (ear->input)
                      ? eg_pressure_new (ear->plan)
                      : eg_pressure_new_of_omnis (analysis->lines, health->sound, health->count);
  ear->locator =
      ear->plan && ear->locates ? eg_locator_new (ear->plan, steered_channels (ear->input)) : NULL;
}

EgSurveyEar *
eg_survey_ear_new (const EgInput *input, EgBand band, EgWeighting weighting, int frame_size,
                   bool locates)
{
  EgAnalysis *analysis = eg_analysis_begin (
      input, &(EgAnalysisParams){ .band = band, .weighting = weighting }, NULL, NULL);
  g_autoptr (EgLines) usual = analysis->lines;
  analysis->lines = eg_lines_of_frame (&usual->params, frame_size);
  g_autoptr (EgCrossSpectra) corrected =
      eg_cross_spectra_new_unsummed (analysis->lines, input->count);
  eg_input_correct (input, corrected);
  EgSurveyEar *ear = g_new (EgSurveyEar, 1);
  *ear = (EgSurveyEar){ .input = input,
                        .locates = locates,
                        .analysis = analysis,
                        .framer = eg_framer_new (analysis->lines, input->count, corrected),
                        .planes = eg_planes_new (input, frame_size),
                        .powers = g_new (float, analysis->lines->bins) };
  suit_health (ear);
  return ear;
}

void
eg_survey_ear_free (EgSurveyEar *ear)
{
  forget_health (ear);
  eg_framer_free (ear->framer);
  eg_planes_free (ear->planes);
  eg_analysis_free (ear->analysis);
  g_free (ear->powers);
  g_free (ear);
}

const EgLines *
eg_survey_ear_lines (const EgSurveyEar *ear)
{
  return ear->analysis->lines;
}

void
eg_survey_ear_begin (EgSurveyEar *ear, EgStretch span, EgBand band)
{
  eg_planes_meter_span (ear->planes, span);
  if (ear->locator)
    eg_locator_clear (ear->locator, band);
}

static double
peak_of (const EgSurveyEar *ear, const EgHealth *health)
{
  const EgInput *input = ear->input;
  if (!input->array && !input->is_unplaced) {
    g_autoptr (EgMatrix) to_n3d = eg_convention_to_n3d (input->convention, 1);
    return cabs (EG_AT (to_n3d, 0, 0)) * eg_planes_peak (ear->planes, 0);
  }
  double peak = 0;
  for (const int *channel = health->sound; channel < health->sound + health->count; channel++)
    peak = fmax (peak,
                 eg_planes_peak (ear->planes, *channel) /
                     eg_gain_from_db (input->array ? input->array->capsules[*channel].gain_db : 0));
  return peak;
}

bool
eg_survey_ear_end (EgSurveyEar *ear, EgChannelReport *report)
{
  EgFault faults[EG_MAX_CHANNELS] = { EG_FAULT_NONE };
  const EgMeter *meter = eg_planes_meter (ear->planes);
  eg_health_diagnose (ear->input, meter, faults);
  *report = (EgChannelReport){ .has_invalid = false };
  EgHealth *health = &report->health, *used = &ear->analysis->health;
  eg_health_conclude (ear->input, faults, health, NULL, NULL);
  for (int i = 0; i < health->count; i++) {
    health->is_clipped |= eg_meter_clipped_samples (meter, health->sound[i]) > 0;
    report->has_invalid |= eg_meter_invalid_samples (meter, health->sound[i]) > 0;
  }
  report->peak = peak_of (ear, health);
  if (health->count == used->count &&
      memcmp (health->sound, used->sound, health->count * sizeof (int)) == 0)
    return true;
  *used = *health;
  suit_health (ear);
  return false;
}

const float *
eg_survey_ear_hear (EgSurveyEar *ear, EgStretch sound, gint64 centre, int part, GPtrArray *warnings,
                    GError **error)
{
  const int size = ear->analysis->lines->frame_size;
  const int count = (int) MIN (size, sound.end_frame - sound.first_frame);
  const gint64 first = CLAMP (centre - size / 2, sound.first_frame, sound.end_frame - count);
  if (!eg_planes_reach (ear->planes, first, count, warnings, error))
    return NULL;
  const bool locates = ear->locator && part != EG_NO_PART;
  for (int channel = 0; channel < ear->input->count; channel++)
    if ((locates && channel < steered_channels (ear->input)) ||
        eg_pressure_needs (ear->pressure, channel))
      eg_framer_transform (ear->framer, channel, eg_planes_samples (ear->planes, channel, first),
                           count);
  if (locates)
    eg_locator_add (ear->locator, part, eg_framer_spectra (ear->framer));
  eg_pressure_hear (ear->pressure, eg_framer_spectra (ear->framer), ear->powers);
  return ear->powers;
}

EgBearing
eg_survey_ear_bearing (EgSurveyEar *ear, EgBand band)
{
  return ear->locator ? eg_locator_find (ear->locator, band) : (EgBearing){ .directionality = NAN };
}
