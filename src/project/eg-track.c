/* The strongest source from moment to moment. Each thread follows a stretch of its own. */
#include "eg-moving-job.h"
#include "eg-number.h"
#include "eg-output.h"
#include "eg-parallel.h"

enum {
  MOST_FOLLOWERS = 8 /* each keeps its own steering vectors */
};

static const double LONGEST_STRETCH_S = 10, SHORTEST_STRETCH_S = 1;
static const double LONE_STRETCH_S = 1; /* between reports of progress */

static void
append_row (GString *csv, double time_s, const EgMap *map, const EgLevels *levels)
{
  const EgSource *source = map && map->source_count > 0 ? map->sources : NULL;
  g_string_append (csv, eg_number (eg_round_to (time_s, 6)).text);
  eg_csv_append (csv, source ? eg_azimuth_deg (source->direction) : NAN, 1);
  eg_csv_append (csv, source ? eg_elevation_deg (source->direction) : NAN, 1);
  eg_csv_append (csv, source ? eg_level_db (levels, source->power) : NAN, 2);
  eg_csv_append (csv, map ? eg_level_db (levels, map->top_power) : NAN, 2);
  eg_csv_append (csv, map ? eg_level_db (levels, map->total_power) : NAN, 2);
  g_string_append_c (csv, '\n');
}

typedef struct {
  EgMovingJob *job;
  GString *csv;
  GError *error;
} Follower;

typedef struct {
  const EgLevels *levels;
  double from_s;
  double fps;
  gint64 first_row; /* these two of the round */
  gint64 rows;
  int count;
  Follower followers[MOST_FOLLOWERS];
} Tracking;

static void
follow (int index, gpointer user_data)
{
  Tracking *self = user_data;
  Follower *own = &self->followers[index];
  const bool is_enough = self->count > 1 && self->count == eg_parallel_threads_at_hand ();
  if (is_enough)
    eg_parallel_work_alone (true);
  const gint64 end = self->first_row + self->rows * (index + 1) / self->count;
  for (gint64 row = self->first_row + self->rows * index / self->count; row < end; row++) {
    const double time_s = self->from_s + (double) row / self->fps;
    g_autoptr (EgMap) map = NULL;
    if (!eg_moving_job_numbers (own->job, time_s, &map, &own->error))
      break;
    append_row (own->csv, time_s, map, self->levels);
  }
  if (is_enough)
    eg_parallel_work_alone (false);
}

static void
hire_followers (Tracking *self, EgMovingJob *job, double length_s)
{
  const int most = (int) fmin (MIN (eg_parallel_threads_at_hand (), MOST_FOLLOWERS),
                               length_s / SHORTEST_STRETCH_S);
  for (EgMovingJob *own = job; own; own = self->count < most ? eg_moving_job_twin (job) : NULL)
    self->followers[self->count++] = (Follower){ own, g_string_new (NULL), NULL };
}

static void
dismiss_followers (Tracking *self)
{
  for (int i = 0; i < self->count; i++) {
    if (i > 0)
      eg_moving_job_free (self->followers[i].job);
    g_string_free (self->followers[i].csv, TRUE);
    g_clear_error (&self->followers[i].error);
  }
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Tracking, dismiss_followers)

static bool
write_round (Tracking *self, EgOutput *output, GError **error)
{
  for (Follower *own = self->followers; own < self->followers + self->count; own++) {
    if (own->error) {
      g_propagate_error (error, g_steal_pointer (&own->error));
      return false;
    }
    if (!eg_output_append (output, own->csv->str, own->csv->len, error))
      return false;
    g_string_truncate (own->csv, 0);
  }
  return true;
}

bool
eg_moving_job_save_track (EgMovingJob *job, double fps, const char *path,
                          const EgProgress *progress, GError **error)
{
  g_autoptr (EgOutput) output = eg_output_open (path, error);
  if (!output)
    return false;
  g_auto (Tracking) self = { .levels = &eg_moving_job_overall (job)->levels, .fps = fps };
  double to_s = 0;
  eg_moving_job_span (job, &self.from_s, &to_s);
  hire_followers (&self, job, to_s - self.from_s);
  g_string_append (self.followers[0].csv,
                   "time_s,azimuth_deg,elevation_deg,level_db,top_db,total_db\n");
  const gint64 rows = (gint64) ceil ((to_s - self.from_s) * fps - 1e-6);
  const gint64 stretch =
      (gint64) ceil (fps * (self.count > 1 ? LONGEST_STRETCH_S : LONE_STRETCH_S));
  do {
    self.rows = MIN (self.count * stretch, rows - self.first_row);
    eg_parallel_for (self.count, follow, &self);
    self.first_row += self.rows;
    if (!write_round (&self, output, error) ||
        !eg_progress_update (progress, (double) self.first_row / (double) MAX (rows, 1), error))
      return false;
  } while (self.first_row < rows);
  return eg_output_commit (output, error);
}
