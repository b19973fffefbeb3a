#include "eg-growing-map.h"

/* The first draft comes after this much reading, or this share of the seconds if that is sooner. */
static const gint64 FIRST_WAIT_US = 20 * G_TIME_SPAN_MILLISECOND;
static const double FIRST_SHARE = 0.25;

static const double OPENING_S = 0.5;

/* Between drafts the reading goes on for this many times what the last one took. */
static const gint64 WAIT_PER_COST = 12;

static bool
find_health (const EgGrowingMap *growing, const EgGlimpse *glimpse, EgHealth *health)
{
  const EgInput *input = growing->study->input;
  const EgAnalysis *analysis = glimpse->analysis;
  if (analysis->health.count < input->count)
    *health = analysis->health;
  else if (growing->health)
    *health = *growing->health;
  else if (!eg_health_check (input, glimpse->meter, health, NULL, NULL))
    return false;
  /* Intensity that was placed with a dead capsule is placed again in a second pass. */
  return !analysis->intensity || health->count == analysis->health.count;
}

static EgReferenceSet
references_heard (const EgStudy *study)
{
  const EgLines *lines = study->analysis->lines;
  EgReferenceSet live = 0;
  for (guint i = 0; i < eg_references_sensors (study->references)->len; i++) {
    const double *power =
        eg_cross_spectra_power (study->analysis->cross, study->input->count + (int) i);
    for (int bin = 0; bin <= lines->frame_size / 2; bin++)
      live |= power[bin] > 0 ? eg_reference_bit ((int) i) : 0;
  }
  return live;
}

static EgMapResult *
draft_so_far (const EgGrowingMap *growing, const EgGlimpse *glimpse)
{
  EgInput input = *growing->study->input;
  EgAnalysis analysis = *glimpse->analysis;
  EgStudy study = *growing->study;
  study.input = &input;
  study.analysis = &analysis;
  input.frames = analysis.frames = llround (glimpse->held_length);
  if (input.frames == 0 || !find_health (growing, glimpse, &analysis.health))
    return NULL;

  g_autoptr (GPtrArray) estimates = NULL;
  if (eg_study_is_divided (&study)) {
    const EgAttribution attribution = eg_study_attribution (&study);
    study.live = references_heard (&study);
    if (!eg_study_has_evidence (&study, attribution.averages))
      return NULL;
    estimates = eg_attribution_estimates (&attribution, study.live, eg_drafted_part (&study));
  }
  if (!input.array) {
    analysis.plan = NULL;
    eg_analysis_find_orders (&analysis, &input, analysis.cross, NULL);
  }
  g_autofree double *spectrum = eg_analysis_spectrum (&analysis, &input);
  g_autofree EgReweighting *reweighting =
      eg_reweighting_new (analysis.lines, analysis.lines, spectrum, NULL);
  if (isinf (reweighting->doubt))
    return NULL;
  for (int line = 0; line < analysis.lines->count; line++)
    reweighting->lines[line].gain *= (double) glimpse->read_length / glimpse->held_length;
  g_autofree char *part = eg_study_name_part (&study);
  study.part = part;
  return eg_drafter_paint (growing->drafter, &study, &growing->method,
                           &(EgDraftSound){ reweighting, estimates, glimpse->held_length, false });
}

static void
see (const EgGlimpse *glimpse, gpointer user_data)
{
  EgGrowingMap *growing = user_data;
  const gint64 now_us = g_get_monotonic_time (), frames = llround (glimpse->held_length);
  const bool is_overdue = growing->shown_frames == 0 &&
                          (double) frames >= FIRST_SHARE * (double) growing->study->input->frames;
  if (frames <= growing->shown_frames || (now_us < growing->due_us && !is_overdue))
    return;
  g_autoptr (EgMapResult) draft = draft_so_far (growing, glimpse);
  if (!draft)
    return;
  growing->show (draft, growing->user_data);
  growing->shown_frames = frames;
  const gint64 done_us = g_get_monotonic_time ();
  growing->due_us = done_us + MAX (done_us - growing->began_us, WAIT_PER_COST * (done_us - now_us));
}

static bool
ranks_references (const EgStudy *study, const EgSettings *settings)
{
  int channels[EG_MAX_CHANNELS];
  return study->showing == EG_SHOW_TOTAL &&
         (eg_settings_has (settings, EG_SET_REFERENCE_FILE) ||
          eg_sensor_channels (settings, eg_stored_channels (study->input->info), channels) > 0);
}

/* References take long to align, and a draft of the total does not need them. Whatever goes wrong
 * here is left for the study itself to find. */
static void
draft_opening (EgGrowingMap *growing, const EgSettings *settings, const EgMapSteps *steps)
{
  g_autoptr (EgStudy) opening = eg_study_open (settings, EG_STUDY_TOTAL, NULL, NULL);
  if (!opening)
    return;
  EgInput *input = opening->input;
  input->frames = MIN (input->frames, (gint64) ceil (OPENING_S * input->info->rate_hz));
  EgStudyParams params = steps->study;
  params.depth = EG_STUDY_TOTAL;
  params.watcher = (EgWatcher){ see, growing };
  const EgStudy *whole = growing->study;
  growing->study = opening;
  eg_study_hear (opening, settings, &params,
                 &(EgProgress){ .cancellable = steps->reading.cancellable }, NULL, NULL);
  growing->study = whole;
}

EgWatcher
eg_growing_map_begin (EgGrowingMap *growing, const EgSettings *settings, const EgMapSteps *steps)
{
  growing->method = steps->method;
  growing->began_us = g_get_monotonic_time ();
  growing->due_us = growing->began_us + FIRST_WAIT_US;
  if (!eg_can_draft (growing->study, &growing->method))
    return (EgWatcher){ 0 };
  if (ranks_references (growing->study, settings))
    draft_opening (growing, settings, steps);
  return (EgWatcher){ see, growing };
}
