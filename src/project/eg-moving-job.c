#include "eg-moving-job.h"

#include <string.h>

#include "eg-moving.h"
#include "eg-number.h"
#include "eg-output.h"

enum {
  LONGEST_BLOCK_FRAMES = 4096,
  MOST_FRAMES_SKIPPED = 16, /* of the FFT; beyond that, starting again is quicker than reading on */
  TRACK_BUFFER_BYTES = 1 << 16,
};

static const double SILENT_SHARE = 1e-12; /* of the mean power; rounding leaves that much */

struct EgMovingJob {
  EgInput *input;
  EgMapResult *overall;
  EgHealth health;
  gint64 frames; /* that can be read */
  double average_s;
  EgLines *lines;
  EgPlan *plan;
  EgMoving *moving;

  EgCrossSpectra *stream; /* NULL before the first map */
  EgMeter *meter;
  gint64 position; /* of the next block, from the first chosen frame */
  double centre;   /* of the last map */
};

static void
choose_frames (EgMovingJob *job, const EgAnalysis *analysis, double asked_s, GPtrArray *warnings)
{
  g_autofree double *spectrum = eg_analysis_spectrum (analysis, job->input);
  job->lines = eg_lines_for_moving (analysis->lines, spectrum, asked_s);
  job->average_s = fmax (asked_s, job->lines->frame_size / job->lines->rate_hz / 2);
  if (job->average_s > 1.05 * asked_s)
    eg_warn (warnings,
             _ ("Each map averages %s s instead of %s s, which this band and array need for true "
                "levels; a higher or wider --band may allow less"),
             eg_number (eg_round_to (job->average_s, 4)).text, eg_number (asked_s).text);
  else
    job->average_s = asked_s;
}

EgMovingJob *
eg_moving_job_new (const EgSettings *settings, const EgProgress *progress, GPtrArray *warnings,
                   GError **error)
{
  g_autoptr (EgMovingJob) job = g_new0 (EgMovingJob, 1);
  g_autoptr (EgAnalysis) analysis = NULL;
  job->overall = eg_map_job_keeping (settings, &job->input, &analysis, progress, error);
  if (!job->overall)
    return NULL;
  eg_warn_all (warnings, job->overall->warnings);
  job->health = analysis->health;
  job->frames = analysis->frames;
  choose_frames (job, analysis, eg_settings_number (settings, EG_SET_AVERAGE), warnings);
  job->plan = eg_analysis_plan (analysis, job->input, job->lines, NULL);
  job->moving =
      eg_moving_new (job->plan, &job->overall->method, job->average_s * job->lines->rate_hz);
  job->meter = eg_meter_new (job->input->count);
  return eg_progress_update (progress, 1, error) ? g_steal_pointer (&job) : NULL;
}

void
eg_moving_job_free (EgMovingJob *job)
{
  g_clear_pointer (&job->meter, eg_meter_free);
  g_clear_pointer (&job->stream, eg_cross_spectra_free);
  g_clear_pointer (&job->moving, eg_moving_free);
  g_clear_pointer (&job->plan, eg_plan_free);
  g_clear_pointer (&job->lines, eg_lines_free);
  g_clear_pointer (&job->overall, eg_map_result_unref);
  g_clear_pointer (&job->input, eg_input_free);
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

static void
restart (EgMovingJob *job, double centre)
{
  g_clear_pointer (&job->stream, eg_cross_spectra_free);
  job->stream = eg_cross_spectra_new_unsummed (job->lines, job->input->count);
  eg_input_correct (job->input, job->stream);
  eg_cross_spectra_observe (job->stream, eg_moving_observe, job->moving);
  job->position = eg_moving_restart (job->moving, centre);
}

static bool
read_block (EgMovingJob *job, GError **error)
{
  const int most = MIN (job->lines->frame_size, LONGEST_BLOCK_FRAMES);
  const int wanted = (int) MIN (most, job->frames - job->position);
  g_autofree float *samples = g_new (float, (size_t) wanted * job->input->info->channels);
  const int frames = eg_input_read (job->input, job->input->first_frame + job->position, samples,
                                    wanted, NULL, error);
  if (frames < 0)
    return false;
  eg_meter_add (job->meter, samples, frames);
  eg_cross_spectra_add (job->stream, samples, frames);
  job->position = frames < wanted ? job->frames : job->position + frames;
  if (job->position == job->frames)
    eg_cross_spectra_finish (job->stream);
  return true;
}

static bool
map_above (EgMovingJob *job, double time_s, double least_power, EgMap **map, GError **error)
{
  const double rate_hz = job->lines->rate_hz;
  const double centre = time_s * rate_hz - (double) job->input->first_frame;
  *map = NULL;
  if (centre < -0.5 || centre > (double) job->frames)
    return true;
  const double gap = centre - job->average_s * rate_hz / 2 - (double) job->position;
  if (!job->stream || centre < job->centre ||
      gap > (double) MOST_FRAMES_SKIPPED * job->lines->frame_size)
    restart (job, centre);
  job->centre = centre;
  while (!eg_moving_reach (job->moving, centre) && job->position < job->frames)
    if (g_cancellable_set_error_if_cancelled (job->plan->cancellable, error) ||
        !read_block (job, error))
      return false;
  *map = eg_moving_map (job->moving,
                        fmax (least_power, SILENT_SHARE * job->overall->map->total_power));
  return true;
}

bool
eg_moving_job_map (EgMovingJob *job, double time_s, EgMap **map, GError **error)
{
  return map_above (job, time_s, 0, map, error);
}

/* Most windows cannot beat the highest top so far, and need no painting. */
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
    if (!map_above (job, from_s + length_s * ((double) step / steps), top, &map, error) ||
        !eg_progress_update (progress, (double) step / steps, error))
      return false;
    if (map)
      top = fmax (top, eg_sphere_map_top (map->power).value);
  }
  *top_db = eg_level_db (&job->overall->levels, top);
  return true;
}

static void
append_cell (GString *csv, double value, int decimals)
{
  g_string_append_printf (csv, ",%s",
                          isfinite (value) ? eg_number_fixed (value, decimals).text : "");
}

static void
append_row (GString *csv, double time_s, const EgMap *map, const EgLevels *levels)
{
  const EgSource *source = map && map->source_count > 0 ? map->sources : NULL;
  g_string_append (csv, eg_number (eg_round_to (time_s, 6)).text);
  append_cell (csv, source ? eg_azimuth_deg (source->direction) : NAN, 1);
  append_cell (csv, source ? eg_elevation_deg (source->direction) : NAN, 1);
  append_cell (csv, source ? eg_level_db (levels, source->power) : NAN, 2);
  append_cell (csv, map ? eg_level_db (levels, eg_sphere_map_top (map->power).value) : NAN, 2);
  append_cell (csv, map ? eg_level_db (levels, map->total_power) : NAN, 2);
  g_string_append_c (csv, '\n');
}

bool
eg_moving_job_save_track (EgMovingJob *job, double fps, const char *path,
                          const EgProgress *progress, GError **error)
{
  g_autoptr (EgOutput) output = eg_output_open (path, error);
  if (!output)
    return false;
  g_autoptr (GString) csv =
      g_string_new ("time_s,azimuth_deg,elevation_deg,level_db,top_db,total_db\n");
  const gint64 rows = (gint64) ceil ((double) job->frames / job->lines->rate_hz * fps - 1e-6);
  for (gint64 row = 0; row < rows; row++) {
    const double time_s = job->overall->from_s + (double) row / fps;
    g_autoptr (EgMap) map = NULL;
    if (!eg_moving_job_map (job, time_s, &map, error) ||
        !eg_progress_update (progress, (double) (row + 1) / (double) rows, error))
      return false;
    append_row (csv, time_s, map, &job->overall->levels);
    if (csv->len < TRACK_BUFFER_BYTES)
      continue;
    if (!eg_output_append (output, csv->str, csv->len, error))
      return false;
    g_string_truncate (csv, 0);
  }
  return eg_output_append (output, csv->str, csv->len, error) && eg_output_commit (output, error);
}
