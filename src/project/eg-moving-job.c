#include "eg-moving-job.h"

#include "eg-moment.h"
#include "eg-moving.h"
#include "eg-number.h"

enum {
  LONGEST_BLOCK_FRAMES = 4096,
  MOST_FRAMES_SKIPPED = 16, /* of the FFT; beyond that, starting again is quicker than reading on */
};

static const double SILENT_SHARE = 1e-12; /* of the mean power; rounding leaves that much */

/* One part of the sound, on its way to maps. A normalised map has one for each reference. */
typedef struct {
  EgShaper shaper;
  double gain; /* on power */
  EgMoving *moving;
  EgCrossSpectra *stream; /* NULL before the first map */
  gint64 position;        /* of the next block, from the first chosen frame */
  double centre;          /* of the last map */
} Layer;

struct EgMovingJob {
  EgSettings *settings;
  EgInput *twin_input; /* NULL unless this is a twin, which borrows all but this and its layers */
  EgStudy *study;
  EgInput input; /* borrowed from the study */
  EgMapResult *overall;
  EgHealth health;
  double average_s;
  double silent_power;
  EgLines *lines;
  EgPlan *plan;
  int layer_count;
  Layer layers[EG_MAX_REFERENCES];
};

static void
choose_frames (EgMovingJob *job, const EgAnalysis *analysis, double asked_s, GPtrArray *warnings)
{
  g_autofree double *spectrum = eg_analysis_spectrum (analysis, &job->input);
  /* A residual keeps all the sound outside its band, which leaks in the more. */
  if (job->study->showing == EG_SHOW_RESIDUAL && analysis->field->power > 0)
    for (int i = 0; i < analysis->lines->bins; i++)
      spectrum[analysis->lines->first_bin + i] *=
          job->overall->map->total_power / analysis->field->power;
  job->lines = eg_lines_for_moving (analysis->lines, spectrum, asked_s);
  job->average_s = eg_moment_average_s (job->lines, asked_s, warnings);
}

static void
add_layer (EgMovingJob *job, EgReferenceSet set, double gain)
{
  job->layers[job->layer_count++] = (Layer){
    .shaper = eg_study_shaper (job->study, set),
    .gain = gain,
    .moving =
        eg_moving_new (job->plan, &job->overall->method, job->average_s * job->lines->rate_hz),
  };
}

static void
add_layers (EgMovingJob *job, GPtrArray *warnings)
{
  const EgStudy *study = job->study;
  if (study->showing == EG_SHOW_COHERENT)
    eg_findings_warn_of_chance (study->findings, study->findings->ranking->all, warnings);
  if (study->showing != EG_SHOW_NORMALISED) {
    add_layer (job, study->live, 1);
    return;
  }
  for (int i = 0; i < study->findings->ranking->count; i++) {
    const EgRank *rank = &study->findings->ranking->ranks[i];
    if (job->overall->tops[rank->reference] <= 0)
      continue;
    add_layer (job, eg_reference_bit (rank->reference), 1 / job->overall->tops[rank->reference]);
    eg_findings_warn_of_chance (study->findings, rank->alone, warnings);
  }
}

EgMovingJob *
eg_moving_job_new (const EgSettings *settings, const EgProgress *progress, GPtrArray *warnings,
                   GError **error)
{
  if (eg_settings_flag (settings, EG_SET_ATTAINABLE)) {
    eg_set_error (error, EG_ERROR_USAGE,
                  _ ("--attainable makes only still maps; --without shows what would be left"));
    return NULL;
  }
  g_autoptr (EgMovingJob) job = g_new0 (EgMovingJob, 1);
  job->settings = eg_settings_copy (settings);
  job->overall = eg_map_job_keeping (settings, EG_STUDY_PART, &job->study, progress, error);
  if (!job->overall)
    return NULL;
  const EgAnalysis *analysis = job->study->analysis;
  eg_warn_all (warnings, job->overall->warnings);
  job->input = eg_study_shaped_input (job->study);
  job->health = analysis->health;
  job->silent_power = SILENT_SHARE * analysis->field->power;
  choose_frames (job, analysis, eg_settings_number (settings, EG_SET_AVERAGE), warnings);
  job->plan = eg_analysis_plan (analysis, &job->input, job->lines, NULL);
  add_layers (job, warnings);
  g_clear_pointer (&job->study->analysis, eg_analysis_free);
  return eg_progress_update (progress, 1, error) ? g_steal_pointer (&job) : NULL;
}

EgMovingJob *
eg_moving_job_twin (const EgMovingJob *job)
{
  EgInput *input = job->input.tape ? NULL : eg_input_open (job->settings, NULL, NULL);
  if (input && input->info->channels != job->input.info->channels)
    g_clear_pointer (&input, eg_input_free);
  if (!input)
    return NULL;
  EgMovingJob *twin = g_memdup2 (job, sizeof *job);
  twin->twin_input = input;
  twin->input.recording = input->recording;
  twin->layer_count = 0;
  add_layers (twin, NULL);
  return twin;
}

void
eg_moving_job_free (EgMovingJob *job)
{
  for (Layer *layer = job->layers; layer < job->layers + job->layer_count; layer++) {
    g_clear_pointer (&layer->stream, eg_cross_spectra_free);
    eg_moving_free (layer->moving);
    eg_shaper_clear (&layer->shaper);
  }
  if (job->twin_input) {
    eg_input_free (job->twin_input);
    g_free (job);
    return;
  }
  eg_settings_free (job->settings);
  g_clear_pointer (&job->plan, eg_plan_free);
  g_clear_pointer (&job->lines, eg_lines_free);
  g_clear_pointer (&job->overall, eg_map_result_unref);
  g_clear_pointer (&job->study, eg_study_free);
  g_free (job);
}

EgMapResult *
eg_moving_job_overall (const EgMovingJob *job)
{
  return job->overall;
}

const EgHealth *
eg_moving_job_health (const EgMovingJob *job)
{
  return &job->health;
}

double
eg_moving_job_average_s (const EgMovingJob *job)
{
  return job->average_s;
}

void
eg_moving_job_forget (EgMovingJob *job)
{
  for (int i = 0; i < job->layer_count; i++)
    g_clear_pointer (&job->layers[i].stream, eg_cross_spectra_free);
}

static void
restart (const EgMovingJob *job, Layer *layer, double centre)
{
  g_clear_pointer (&layer->stream, eg_cross_spectra_free);
  layer->stream = eg_cross_spectra_new_unsummed (job->lines, job->input.count);
  eg_input_correct (&job->input, layer->stream);
  eg_cross_spectra_observe (layer->stream, eg_moving_observe, layer->moving);
  layer->position = eg_moving_restart (layer->moving, centre);
  if (layer->position > 0)
    eg_cross_spectra_spare_start (layer->stream);
}

static bool
read_block (const EgMovingJob *job, Layer *layer, GError **error)
{
  const int most = MIN (job->lines->frame_size, LONGEST_BLOCK_FRAMES);
  const int wanted = (int) MIN (most, job->input.frames - layer->position);
  const gint64 first_frame = job->input.first_frame + layer->position;
  g_autofree float *samples = g_new (float, (size_t) wanted * job->input.info->channels);
  const int frames = eg_input_read (&job->input, first_frame, samples, wanted, NULL, error);
  if (frames < 0)
    return false;
  eg_clear_invalid (samples, (size_t) frames * job->input.count);
  if (layer->shaper.apply &&
      !layer->shaper.apply (first_frame, frames, samples, layer->shaper.data, error))
    return false;
  eg_cross_spectra_add (layer->stream, samples, frames);
  layer->position = frames < wanted ? job->input.frames : layer->position + frames;
  if (layer->position == job->input.frames)
    eg_cross_spectra_finish (layer->stream);
  return true;
}

static bool
advance (const EgMovingJob *job, Layer *layer, double centre, GError **error)
{
  const double gap = centre - job->average_s * job->lines->rate_hz / 2 - (double) layer->position;
  if (!layer->stream || centre < layer->centre ||
      gap > (double) MOST_FRAMES_SKIPPED * job->lines->frame_size)
    restart (job, layer, centre);
  layer->centre = centre;
  while (!eg_moving_reach (layer->moving, centre) && layer->position < job->input.frames)
    if (g_cancellable_set_error_if_cancelled (job->plan->cancellable, error) ||
        !read_block (job, layer, error))
      return false;
  return true;
}

/* What references or a tachometer cut off the chosen seconds is bridged, as far as a window
 * reaches. */
static bool
has_map_at (const EgMovingJob *job, double time_s)
{
  const double rate_hz = job->lines->rate_hz, reach_s = job->average_s / 2;
  const double from_s = (double) job->input.first_frame / rate_hz;
  const double to_s = from_s + (double) job->input.frames / rate_hz;
  return time_s >= fmax (job->study->chosen_from_s, from_s - reach_s) - 0.5 / rate_hz &&
         time_s <= (job->input.tape ? fmin (job->study->chosen_to_s, to_s + reach_s) : to_s) + 1e-9;
}

typedef struct {
  const double *times_s; /* [count] */
  int count;
  bool is_painted;
  double least_power; /* of a top; else there is no map */
} Wanted;

static void
unite (const EgMovingJob *job, const Layer *layer, EgMap *own, EgMap **map)
{
  if (job->study->showing == EG_SHOW_NORMALISED) {
    eg_map_scale (own, layer->gain);
    own->total_power = NAN;
  }
  if (!*map) {
    *map = own;
    return;
  }
  eg_map_unite (*map, own);
  eg_map_free (own);
}

/* The layers go on together, since they read the same references. */
static bool
enqueue (EgMovingJob *job, double time_s, double least_power, GError **error)
{
  const double centre = CLAMP (time_s * job->lines->rate_hz - (double) job->input.first_frame, 0,
                               (double) job->input.frames);
  for (Layer *layer = job->layers; layer < job->layers + job->layer_count; layer++)
    if (!advance (job, layer, centre, error))
      return false;
  for (Layer *layer = job->layers; layer < job->layers + job->layer_count; layer++)
    eg_moving_enqueue (layer->moving, fmax (least_power / layer->gain, job->silent_power));
  return true;
}

/* targets: [count], where the map of each time that waits belongs */
static void
take_maps (EgMovingJob *job, bool is_painted, EgMap **const *targets, int count)
{
  for (Layer *layer = job->layers; layer < job->layers + job->layer_count; layer++) {
    EgMap *own[EG_MOST_MAPS_AT_ONCE];
    eg_map_queue_take (eg_moving_queue (layer->moving), is_painted, own);
    for (int i = 0; i < count; i++)
      if (own[i])
        unite (job, layer, own[i], targets[i]);
  }
}

static bool
find_maps (EgMovingJob *job, const Wanted *wanted, EgMap **maps, GError **error)
{
  const int most =
      job->layer_count > 0
          ? eg_map_queue_capacity (eg_moving_queue (job->layers->moving)) / job->layer_count
          : 1;
  EgMap **targets[EG_MOST_MAPS_AT_ONCE] = { NULL };
  int waiting = 0;
  bool is_read = true;
  for (int i = 0; i < wanted->count; i++) {
    maps[i] = NULL;
    if (!is_read || !has_map_at (job, wanted->times_s[i]))
      continue;
    is_read = enqueue (job, wanted->times_s[i], wanted->least_power, error);
    if (is_read)
      targets[waiting++] = &maps[i];
    if (waiting >= most) {
      take_maps (job, wanted->is_painted, targets, waiting);
      waiting = 0;
    }
  }
  take_maps (job, wanted->is_painted, targets, waiting);
  for (int i = 0; !is_read && i < wanted->count; i++)
    g_clear_pointer (&maps[i], eg_map_free);
  return is_read;
}

bool
eg_moving_job_map (EgMovingJob *job, double time_s, EgMap **map, GError **error)
{
  return find_maps (job, &(Wanted){ &time_s, 1, .is_painted = true }, map, error);
}

bool
eg_moving_job_numbers (EgMovingJob *job, const double *times_s, int count, EgMap **maps,
                       GError **error)
{
  return find_maps (job, &(Wanted){ .times_s = times_s, .count = count }, maps, error);
}

/* Most windows cannot beat the highest top so far, and need no search. */
bool
eg_moving_job_top_db (EgMovingJob *job, double from_s, double to_s, double *top_db,
                      const EgProgress *progress, GError **error)
{
  from_s = fmax (from_s, job->overall->from_s);
  const double length_s = fmin (to_s, job->overall->to_s) - from_s;
  const double steps = fmax (1, ceil (length_s / (job->average_s / 2)));
  double top = 0;
  for (gint64 step = 0; step <= (gint64) steps; step++) {
    g_autoptr (EgMap) map = NULL;
    const double time_s = from_s + length_s * ((double) step / steps);
    if (!find_maps (job, &(Wanted){ &time_s, 1, .least_power = top }, &map, error) ||
        !eg_progress_update (progress, (double) step / steps, error))
      return false;
    if (map)
      top = fmax (top, map->top_power);
  }
  *top_db = eg_level_db (&job->overall->levels, top);
  return true;
}

void
eg_moving_job_span (const EgMovingJob *job, double *from_s, double *to_s)
{
  *from_s = job->study->chosen_from_s;
  *to_s = job->input.tape
              ? job->study->chosen_to_s
              : (double) (job->input.first_frame + job->input.frames) / job->lines->rate_hz;
}
