#include "eg-analysis.h"

#include <string.h>

#include "eg-ambisonic-check.h"
#include "eg-kept-plan.h"
#include "eg-number.h"

enum {
  BLOCK_FRAMES = 4096,
  CHECKED_STRETCHES = 6,
  STRETCH_FRAMES = 8 * BLOCK_FRAMES,
};

void
eg_shaper_clear (EgShaper *shaper)
{
  if (shaper->data)
    shaper->free_data (shaper->data);
  *shaper = (EgShaper){ 0 };
}

typedef struct {
  const EgInput *input;
  const EgAnalysisParams *params;
  EgCrossSpectra *cross;
  gint64 position;
} Feed;

static int
count_references (const EgAnalysisParams *params)
{
  return params->references ? (int) eg_references_sensors (params->references)->len : 0;
}

/* The meter still sees every sample. */
static bool
is_skipped (const Feed *feed)
{
  const gint64 stretch = (feed->position - feed->input->first_frame) / STRETCH_FRAMES;
  const gint64 stride = MAX (1, feed->input->frames / STRETCH_FRAMES / CHECKED_STRETCHES);
  return feed->params->only_checks && stretch % stride != stride / 2;
}

static bool
feed_block (const float *samples, int frames, gpointer user_data, GError **error)
{
  Feed *feed = user_data;
  const EgShaper *shaper = &feed->params->shaper;
  const EgSink *observer = &feed->params->observer;
  if (frames == 0 || is_skipped (feed)) {
    feed->position += frames;
    return true;
  }
  g_autofree float *shaped =
      shaper->apply ? g_memdup2 (samples, sizeof *samples * frames * feed->input->count) : NULL;
  if (shaper->apply && !shaper->apply (feed->position, frames, shaped, shaper->data, error))
    return false;
  g_autofree float *others = g_new (float, (size_t) frames *count_references (feed->params));
  if (others &&
      !eg_references_measure (feed->params->references, feed->position, frames, others, error))
    return false;
  eg_cross_spectra_add_beside (feed->cross, shaped ? shaped : samples, others, frames);
  feed->position += frames;
  return !observer->take || observer->take (samples, frames, observer->user_data, error);
}

static bool
stream (const EgInput *input, const EgAnalysisParams *params, EgCrossSpectra *cross, EgMeter *meter,
        const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  eg_input_correct (input, cross);
  Feed feed = { input, params, cross, input->first_frame };
  const EgSink sink = { params->observer.take ? params->observer.block_frames : BLOCK_FRAMES,
                        feed_block, &feed };
  if (!eg_input_stream_into (input, sink, meter, progress, warnings, error))
    return false;
  eg_cross_spectra_finish (cross);
  return true;
}

static void
place (const EgSpectra *spectra, gpointer user_data)
{
  const EgAnalysis *analysis = user_data;
  EgIntensity *targets[EG_MOST_FRAMES_AT_ONCE];
  for (int frame = 0; frame < spectra->frames; frame++)
    targets[frame] = analysis->intensity;
  eg_intensity_place (analysis->plan, spectra, targets);
}

typedef struct {
  EgAnalysis *analysis;
  EgWatcher watcher;
  EgGlimpse glimpse;
} Pass;

static void
observe (const EgSpectra *spectra, gpointer user_data)
{
  Pass *pass = user_data;
  if (pass->analysis->coherence)
    eg_coherence_add (pass->analysis->coherence, spectra);
  if (pass->analysis->intensity)
    place (spectra, pass->analysis);
  if (!pass->watcher.see)
    return;
  pass->glimpse.read_length = spectra->length;
  for (int frame = 0; frame < spectra->frames; frame++)
    pass->glimpse.held_length += eg_spectra_held_length (spectra, frame);
  pass->watcher.see (&pass->glimpse, pass->watcher.user_data);
}

EgOwnedPlanParams
eg_analysis_plan_params (const EgAnalysis *analysis, const EgInput *input)
{
  EgPlanParams params = { .capsules = analysis->health.sound,
                          .encoder = input->encoder,
                          .prefers_harmonics = analysis->prefers_harmonics,
                          .usable = analysis->usable,
                          .usable_orders = analysis->usable_orders,
                          .cancellable = analysis->cancellable };
  EgMatrix *to_n3d = input->array ? NULL : eg_input_to_n3d (input);
  EgArray *array = eg_array_copy (input->array);
  if (array) {
    eg_array_keep (array, analysis->health.sound, analysis->health.count);
    params.encoder.order = MIN (input->encoder.order, eg_array_highest_order (array));
  }
  params.array = array;
  params.to_n3d = to_n3d;
  return (EgOwnedPlanParams){ params, array, to_n3d };
}

void
eg_owned_plan_params_clear (EgOwnedPlanParams *owned)
{
  eg_array_free (owned->array);
  eg_matrix_free (owned->to_n3d);
}

EgPlan *
eg_analysis_plan (const EgAnalysis *analysis, const EgInput *input, const EgLines *lines,
                  const EgCrossSpectra *heard)
{
  g_auto (EgOwnedPlanParams) owned = eg_analysis_plan_params (analysis, input);
  return eg_kept_plan_new (lines, input->count, &owned.params, heard);
}

/* Intensity needs its encoders while the sound goes by, so they are made for the capsules that are
 * so far believed to be sound. */
static EgMeter *
hear (EgAnalysis *analysis, const EgInput *input, const EgAnalysisParams *params,
      const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  const int references = count_references (params);
  g_clear_pointer (&analysis->cross, eg_cross_spectra_free);
  g_clear_pointer (&analysis->coherence, eg_coherence_free);
  analysis->cross = eg_cross_spectra_new_beside (analysis->lines, input->count, references);
  if (references > 0)
    analysis->coherence = eg_coherence_new (analysis->lines, input->count, references);
  if (params->places_intensity) {
    g_clear_pointer (&analysis->plan, eg_plan_free);
    g_free (analysis->intensity);
    analysis->plan = eg_analysis_plan (analysis, input, analysis->lines, NULL);
    analysis->intensity = g_new0 (EgIntensity, 1);
  }
  g_autoptr (EgMeter) meter = eg_meter_new (input->count);
  Pass pass = { analysis, params->watcher, { .analysis = analysis, .meter = meter } };
  if (analysis->coherence || analysis->intensity || params->watcher.see)
    eg_cross_spectra_observe (analysis->cross, observe, &pass);
  const bool is_heard = stream (input, params, analysis->cross, meter, progress, warnings, error);
  eg_cross_spectra_observe (analysis->cross, NULL, NULL);
  return is_heard ? g_steal_pointer (&meter) : NULL;
}

EgAnalysis *
eg_analysis_begin (const EgInput *input, const EgAnalysisParams *params, const EgProgress *progress,
                   GPtrArray *warnings)
{
  const EgSoundTags *tags = &input->info->tags;
  EgAnalysis *analysis = g_new0 (EgAnalysis, 1);
  analysis->lines = eg_lines_new (&(EgLinesParams){
      .rate_hz = input->info->rate_hz,
      .band = params->band,
      .weighting = params->weighting,
      .crossing_s = input->array ? eg_array_crossing_s (input->array) : 0,
      .channels = input->count,
      .least_frame_s = params->least_frame_s,
      .response = input->sensitivity_table,
  });
  analysis->prefers_harmonics = params->prefers_harmonics;
  analysis->cancellable = progress ? progress->cancellable : NULL;
  analysis->usable_orders = tags->usable_orders;
  memcpy (analysis->usable, tags->usable, sizeof tags->usable);
  for (; analysis->health.count < input->count; analysis->health.count++)
    analysis->health.sound[analysis->health.count] = analysis->health.count;
  if (!analysis->lines->resolves_band)
    eg_warn (warnings,
             _ ("The finest resolution here is %s Hz, which blurs this band's edges; widen it with "
                "--band"),
             eg_number_fixed (analysis->lines->bin_hz, 2).text);
  return analysis;
}

void
eg_analysis_find_orders (EgAnalysis *analysis, const EgInput *input, const EgCrossSpectra *powers,
                         GPtrArray *warnings)
{
  if (input->info->tags.usable_orders > 0)
    return;
  analysis->usable_orders = input->encoder.order;
  eg_check_orders (input, powers, analysis->usable, warnings);
}

EgAnalysis *
eg_analysis_hear (const EgInput *input, const EgAnalysisParams *params, const EgProgress *progress,
                  GPtrArray *warnings, GError **error)
{
  g_autoptr (EgAnalysis) analysis = eg_analysis_begin (input, params, progress, warnings);
  g_autoptr (EgMeter) meter = hear (analysis, input, params, progress, warnings, error);
  if (!meter || !eg_health_check (input, meter, &analysis->health, warnings, error))
    return NULL;
  analysis->frames = eg_meter_frames (meter);
  if (params->places_intensity && analysis->health.count < input->count) {
    g_autoptr (EgMeter) again = hear (analysis, input, params, progress, NULL, error);
    if (!again)
      return NULL;
  }

  if (!input->array) {
    eg_check_convention (input, analysis->cross, warnings);
    eg_analysis_find_orders (analysis, input, analysis->cross, warnings);
    g_clear_pointer (&analysis->plan, eg_plan_free); /* the higher orders are known only now */
  }
  return g_steal_pointer (&analysis);
}

bool
eg_analysis_steer (EgAnalysis *analysis, const EgInput *input, const EgProgress *progress,
                   GError **error)
{
  if (analysis->plan)
    eg_plan_listen (analysis->plan, analysis->cross);
  else
    analysis->plan = eg_analysis_plan (analysis, input, analysis->lines, analysis->cross);
  analysis->field = eg_field_new (analysis->plan, analysis->cross);
  return eg_progress_update (progress, 1, error);
}

EgAnalysis *
eg_analyse (const EgInput *input, const EgAnalysisParams *params, const EgProgress *progress,
            GPtrArray *warnings, GError **error)
{
  g_autoptr (EgAnalysis) analysis = eg_analysis_hear (input, params, progress, warnings, error);
  return analysis && eg_analysis_steer (analysis, input, progress, error)
             ? g_steal_pointer (&analysis)
             : NULL;
}

EgAnalysis *
eg_analysis_borrow (const EgAnalysis *heard, bool prefers_harmonics, bool places_intensity,
                    GCancellable *cancellable)
{
  EgAnalysis *analysis = g_memdup2 (heard, sizeof *heard);
  analysis->is_borrowed = true;
  analysis->prefers_harmonics = prefers_harmonics;
  analysis->cancellable = cancellable;
  analysis->intensity = places_intensity ? heard->intensity : NULL;
  analysis->plan = places_intensity && heard->plan ? eg_plan_copy (heard->plan, cancellable) : NULL;
  return analysis;
}

void
eg_analysis_free (EgAnalysis *analysis)
{
  g_clear_pointer (&analysis->field, eg_field_free);
  g_clear_pointer (&analysis->plan, eg_plan_free);
  if (!analysis->is_borrowed) {
    g_free (analysis->intensity);
    g_clear_pointer (&analysis->coherence, eg_coherence_free);
    g_clear_pointer (&analysis->cross, eg_cross_spectra_free);
    eg_lines_free (analysis->lines);
  }
  g_free (analysis);
}

bool
eg_analysis_replay (const EgInput *input, const EgLines *lines, EgShaper shaper,
                    EgSpectraFunc observer, gpointer user_data, const EgProgress *progress,
                    GError **error)
{
  g_autoptr (EgCrossSpectra) cross = eg_cross_spectra_new_unsummed (lines, input->count);
  eg_cross_spectra_observe (cross, observer, user_data);
  g_autoptr (EgMeter) meter = eg_meter_new (input->count);
  return stream (input, &(EgAnalysisParams){ .shaper = shaper }, cross, meter, progress, NULL,
                 error);
}

EgIntensity *
eg_analysis_place (const EgAnalysis *analysis, const EgInput *input, EgShaper shaper,
                   const EgProgress *progress, GError **error)
{
  g_autofree EgIntensity *intensity = g_new0 (EgIntensity, 1);
  EgAnalysis placing = { .plan = analysis->plan, .intensity = intensity };
  return eg_analysis_replay (input, analysis->lines, shaper, place, &placing, progress, error)
             ? g_steal_pointer (&intensity)
             : NULL;
}

double *
eg_analysis_spectrum (const EgAnalysis *analysis, const EgInput *input)
{
  const int bins = analysis->lines->frame_size / 2 + 1;
  double *spectrum = g_new0 (double, bins);
  for (int i = 0; i < (input->array ? analysis->health.count : 1); i++) {
    const double *power = eg_cross_spectra_power (analysis->cross, analysis->health.sound[i]);
    for (int bin = 0; bin < bins; bin++)
      spectrum[bin] += power[bin];
  }
  for (int bin = 0; input->sensitivity_table && bin < bins; bin++)
    spectrum[bin] /=
        eg_power_from_db (eg_curve_db (input->sensitivity_table, bin * analysis->lines->bin_hz));
  return spectrum;
}
