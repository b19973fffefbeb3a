#include "eg-live-map.h"

#include <string.h>

#include "eg-live-health.h"
#include "eg-live-needs.h"
#include "eg-map-export.h"
#include "eg-map-warnings.h"
#include "eg-moment.h"
#include "eg-moving.h"
#include "eg-reel.h"

enum {
  BLOCK_FRAMES = 1024
};

static const double STRETCH_S = 0.25;    /* of which health and needs are judged */
static const double LEAST_HELD_S = 0.05; /* in a map, unless its average is shorter */
static const double SURVEY_S = 2;        /* the beam's width costs as much as several maps */
static const double SILENT_POWER = 1e-20;

static const double TOP_HELD_S = 2;
static const double TOP_SLACK_DB = 3; /* maps this near the scale's top hold it there */
static const double TOP_FALL_DB_S = 6;

struct EgLiveMap {
  EgSettings *settings;
  EgInput *input;
  EgMapResult *overall; /* has no map, and the warnings that always hold */
  float *block;         /* [BLOCK_FRAMES][input->count] */
  gint64 heard;         /* frames */
  EgRecent *recent;

  /* For an input with filters, which take whole blocks. */
  EgFilterStage *stage;
  float *waiting; /* [BLOCK_FRAMES][the device's inputs] */
  int waiting_frames;

  /* What is learnt from the sound. */
  int stretch_frames;
  EgMeter *meter; /* of this stretch so far */
  EgAnalysis *analysis;
  EgLiveHealth *health;
  EgLiveNeeds *needs;
  GPtrArray *faults;

  /* Made for that; NULL while there can be no map. */
  EgLines *lines;
  EgPlan *plan;
  EgMoving *moving;
  EgCrossSpectra *stream;

  double surveyed_s;
  double beam_width_deg;
  GPtrArray *caveats; /* of the survey */
  double top_db;
  double top_falls_s; /* from when */
};

EgLiveMap *
eg_live_map_new (const EgSettings *settings, const char *name, int inputs, double rate_hz,
                 GPtrArray *warnings, GError **error)
{
  g_autoptr (GPtrArray) lasting = eg_warnings_new ();
  EgStudy study = { .weighting = eg_settings_choice (settings, EG_SET_WEIGHTING) };
  g_autoptr (EgInput) input = study.input = eg_input_open_live_calibrated (
      settings, name, inputs, rate_hz, &study.levels, lasting, error);
  if (!input || !eg_study_band (settings, input, &study.band, lasting, error))
    return NULL;
  eg_input_warn_of_band (input, study.band, study.weighting, lasting);
  const EgMapSteps steps = eg_map_steps (settings, EG_STUDY_TOTAL, NULL);
  const EgAnalysisParams params = { .band = study.band,
                                    .weighting = study.weighting,
                                    .prefers_harmonics = steps.study.prefers_harmonics };
  EgAnalysis *analysis = eg_analysis_begin (input, &params, NULL, lasting);
  eg_warn_all (warnings, lasting);

  const int stretch_frames = (int) lround (STRETCH_S * rate_hz);
  EgLiveMap *live = g_new (EgLiveMap, 1);
  *live = (EgLiveMap){
    .settings = eg_settings_copy (settings),
    .overall = eg_map_result_new (&study, &steps.method, lasting),
    .block = g_new (float, (size_t) BLOCK_FRAMES * input->count),
    .recent = eg_recent_new (input->count, analysis->lines->frame_size + stretch_frames),
    .stretch_frames = stretch_frames,
    .meter = eg_meter_new (input->count),
    .analysis = analysis,
    .health = eg_live_health_new (input),
    .needs = eg_live_needs_new (analysis, input, eg_settings_number (settings, EG_SET_AVERAGE)),
    .faults = eg_warnings_new (),
    .beam_width_deg = NAN,
    .caveats = eg_warnings_new (),
    .top_db = -INFINITY,
  };
  if (input->filtering.filters) {
    live->stage = eg_filter_stage_new (&input->filtering, name, inputs, BLOCK_FRAMES);
    live->waiting = g_new (float, (size_t) BLOCK_FRAMES *inputs);
  }
  live->input = g_steal_pointer (&input);
  return live;
}

static void
dismantle (EgLiveMap *live)
{
  g_clear_pointer (&live->stream, eg_cross_spectra_free);
  g_clear_pointer (&live->moving, eg_moving_free);
  g_clear_pointer (&live->plan, eg_plan_free);
  g_clear_pointer (&live->lines, eg_lines_free);
}

void
eg_live_map_free (EgLiveMap *live)
{
  dismantle (live);
  g_ptr_array_unref (live->caveats);
  g_ptr_array_unref (live->faults);
  eg_live_needs_free (live->needs);
  g_free (live->health);
  eg_analysis_free (live->analysis);
  eg_meter_free (live->meter);
  g_free (live->recent);
  g_free (live->block);
  g_clear_pointer (&live->stage, eg_filter_stage_free);
  g_free (live->waiting);
  eg_map_result_unref (live->overall);
  eg_input_free (live->input);
  eg_settings_free (live->settings);
  g_free (live);
}

bool
eg_live_map_adopt (EgLiveMap *live, const EgSettings *settings)
{
  if (!eg_reel_suits_both (live->settings, settings))
    return false;
  eg_settings_free (live->settings);
  live->settings = eg_settings_copy (settings);
  return true;
}

static double
average_s (const EgLiveMap *live, GPtrArray *warnings)
{
  const double asked_s = eg_settings_number (live->settings, EG_SET_AVERAGE);
  return live->lines ? eg_moment_average_s (live->lines, asked_s, warnings) : asked_s;
}

/* The window moves on with every frame, so that no sound piles up. */
static void
observe (const EgSpectra *spectra, gpointer user_data)
{
  eg_moving_observe (spectra, user_data);
  eg_moving_follow (user_data);
}

/* With as much of the recent sound as a map can hold. */
static void
start_stream (EgLiveMap *live)
{
  g_clear_pointer (&live->stream, eg_cross_spectra_free);
  live->stream = eg_cross_spectra_new_live (live->lines, live->input->count);
  eg_input_correct (live->input, live->stream);
  eg_cross_spectra_observe (live->stream, observe, live->moving);
  eg_moving_restart (live->moving, 0);
  const double wanted = average_s (live, NULL) * live->lines->rate_hz + live->lines->frame_size;
  for (int age = (int) fmin (wanted, eg_recent_frames (live->recent)), run; age > 0; age -= run) {
    const float *samples = eg_recent_run (live->recent, age, &run);
    eg_cross_spectra_add (live->stream, samples, run);
  }
}

static void
steer (EgLiveMap *live)
{
  live->lines =
      eg_lines_of_frame (&live->analysis->lines->params, eg_live_needs_frame_size (live->needs));
  live->plan = eg_analysis_plan (live->analysis, live->input, live->lines, NULL);
  live->moving = eg_moving_new (live->plan, &live->overall->method,
                                average_s (live, NULL) * live->lines->rate_hz);
  live->surveyed_s = -INFINITY;
  start_stream (live);
}

static void
end_stretch (EgLiveMap *live)
{
  EgHealth *health = &live->analysis->health;
  g_ptr_array_set_size (live->faults, 0);
  if (eg_live_health_judge (live->health, live->meter, health, live->faults))
    dismantle (live);
  if (live->stage)
    eg_filter_stage_warn (live->stage, live->faults);
  eg_meter_free (live->meter);
  live->meter = eg_meter_new (live->input->count);
  if (health->count < 2)
    return;
  if (eg_live_needs_look (live->needs, live->recent, STRETCH_S))
    dismantle (live);
  if (!live->moving)
    steer (live);
}

/* samples: the device's, or the stage's results */
static void
take (EgLiveMap *live, const float *samples, int frames)
{
  for (int done = 0, run; done < frames; done += run) {
    const int left = live->stretch_frames - (int) eg_meter_frames (live->meter);
    run = MIN (MIN (frames - done, BLOCK_FRAMES), left);
    if (live->stage)
      memcpy (live->block, samples + (size_t) done * live->input->count,
              sizeof (float) * run * live->input->count);
    else
      eg_input_pick (live->input, samples + (size_t) done * live->input->info->channels, run,
                     live->block);
    eg_meter_add (live->meter, live->block, run);
    eg_recent_add (live->recent, live->block, run);
    if (live->stream)
      eg_cross_spectra_add (live->stream, live->block, run);
    live->heard += run;
    if (run == left)
      end_stretch (live);
  }
}

void
eg_live_map_hear (EgLiveMap *live, const float *samples, int frames)
{
  if (!live->stage)
    take (live, samples, frames);
  const size_t inputs = live->input->info->channels;
  for (int done = 0, run; live->stage && done < frames; done += run) {
    run = MIN (frames - done, BLOCK_FRAMES - live->waiting_frames);
    memcpy (live->waiting + live->waiting_frames * inputs, samples + done * inputs,
            sizeof (float) * run * inputs);
    live->waiting_frames = (live->waiting_frames + run) % BLOCK_FRAMES;
    if (live->waiting_frames == 0)
      take (live, eg_filter_stage_process (live->stage, live->waiting), BLOCK_FRAMES);
  }
}

void
eg_live_map_break (EgLiveMap *live)
{
  eg_recent_clear (live->recent);
  if (live->moving)
    start_stream (live);
}

/* The scale moves in whole decibels. */
static void
follow_top (EgLiveMap *live, double level_db, double now_s)
{
  if (now_s > live->top_falls_s) {
    live->top_db -= TOP_FALL_DB_S * (now_s - live->top_falls_s);
    live->top_falls_s = now_s;
  }
  live->top_db = fmax (live->top_db, level_db);
  if (level_db > live->top_db - TOP_SLACK_DB)
    live->top_falls_s = now_s + TOP_HELD_S;
}

static void
survey (EgLiveMap *live, EgMap *map, const EgField *field, double now_s)
{
  eg_map_survey (map, field, &live->overall->method);
  live->surveyed_s = now_s;
  live->beam_width_deg = map->beam_width_deg;
  g_ptr_array_set_size (live->caveats, 0);
  eg_map_warn (map, field, live->caveats);
}

EgFigureContent *
eg_live_map_content (EgLiveMap *live, cairo_surface_t *panorama)
{
  const double rate_hz = live->input->info->rate_hz, now_s = (double) live->heard / rate_hz;
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  eg_warn_all (warnings, live->faults);
  eg_warn_all (warnings, eg_live_needs_warnings (live->needs));
  const double whole_s = average_s (live, warnings);
  const double held_s = live->moving ? eg_moving_follow (live->moving) / rate_hz : 0;
  const EgField *field = live->moving && held_s >= fmin (LEAST_HELD_S, whole_s / 2)
                             ? eg_moving_enqueue (live->moving, SILENT_POWER)
                             : NULL;
  g_autoptr (EgMap) map = NULL;
  if (field)
    eg_map_queue_take (eg_moving_queue (live->moving), true, &map);
  if (map) {
    follow_top (live, eg_level_db (&live->overall->levels, eg_sphere_map_top (map->power).value),
                now_s);
    if (now_s >= live->surveyed_s + SURVEY_S)
      survey (live, map, field, now_s);
    eg_warn_all (warnings, live->caveats);
  }
  g_autoptr (GPtrArray) notes = eg_map_notes (live->overall, warnings);
  return eg_moment_content (live->overall, live->settings,
                            &(EgMoment){ .map = map,
                                         .average_s = map ? held_s : whole_s,
                                         .top_db = ceil (live->top_db),
                                         .beam_width_deg = live->beam_width_deg,
                                         .panorama = panorama,
                                         .notes = (const char *const *) notes->pdata });
}
