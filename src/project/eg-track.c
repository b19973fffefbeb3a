/* The strongest source from moment to moment. Threads follow stretches of their own. */
#include <stdatomic.h>

#include "eg-moving-job.h"
#include "eg-number.h"
#include "eg-output.h"
#include "eg-parallel.h"

enum {
  MOST_FOLLOWERS = 8 /* each keeps its own steering vectors */
};

static const double ROUND_S = 60;             /* for each follower, before the rows are written */
static const double SHORTEST_STRETCH_S = 0.5; /* each starts a stream anew */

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
  gint64 first_row;
  gint64 rows;
  GString *csv;
  GError *error;
} Stretch;

static void
stretch_clear (gpointer data)
{
  Stretch *stretch = data;
  g_string_free (stretch->csv, TRUE);
  g_clear_error (&stretch->error);
}

typedef struct {
  const EgLevels *levels;
  double from_s;
  double fps;
  int count;
  EgMovingJob *followers[MOST_FOLLOWERS]; /* the first is borrowed */
  GArray *stretches;                      /* of the round */
  int taken;                              /* of those; atomic */
  gint64 rows;
  _Atomic gint64 done_rows;
  const EgProgress *progress;
  GThread *reporter; /* the only one that may use that */
} Tracking;

static bool
follow_stretch (Tracking *self, EgMovingJob *job, Stretch *stretch)
{
  if (self->count > 1)
    eg_moving_job_forget (job); /* chance decides which stretch it had before */
  for (gint64 done = 0; done < stretch->rows; done += EG_MOST_MAPS_AT_ONCE) {
    const int count = (int) MIN (EG_MOST_MAPS_AT_ONCE, stretch->rows - done);
    double times_s[EG_MOST_MAPS_AT_ONCE];
    EgMap *maps[EG_MOST_MAPS_AT_ONCE];
    for (int i = 0; i < count; i++)
      times_s[i] = self->from_s + (double) (stretch->first_row + done + i) / self->fps;
    if (!eg_moving_job_numbers (job, times_s, count, maps, &stretch->error))
      return false;
    for (int i = 0; i < count; i++) {
      g_autoptr (EgMap) map = maps[i];
      append_row (stretch->csv, times_s[i], map, self->levels);
    }
    const gint64 done_rows = atomic_fetch_add (&self->done_rows, count) + count;
    const double share = (double) done_rows / (double) self->rows;
    if (g_thread_self () == self->reporter &&
        !eg_progress_update (self->progress, share, &stretch->error))
      return false;
  }
  return true;
}

static void
follow (int index, gpointer user_data)
{
  Tracking *self = user_data;
  const bool is_enough = self->count > 1 && self->count == eg_parallel_threads_at_hand ();
  if (is_enough)
    eg_parallel_work_alone (true);
  for (int next; (next = g_atomic_int_add (&self->taken, 1)) < (int) self->stretches->len;)
    if (!follow_stretch (self, self->followers[index],
                         &g_array_index (self->stretches, Stretch, next)))
      break;
  if (is_enough)
    eg_parallel_work_alone (false);
}

static void
hire_followers (Tracking *self, EgMovingJob *job, double length_s)
{
  const int most = (int) fmin (MIN (eg_parallel_threads_at_hand (), MOST_FOLLOWERS),
                               length_s / (2 * SHORTEST_STRETCH_S));
  for (EgMovingJob *own = job; own; own = self->count < most ? eg_moving_job_twin (job) : NULL)
    self->followers[self->count++] = own;
  self->stretches = g_array_new (FALSE, FALSE, sizeof (Stretch));
  g_array_set_clear_func (self->stretches, stretch_clear);
}

static void
dismiss_followers (Tracking *self)
{
  for (int i = 1; i < self->count; i++)
    eg_moving_job_free (self->followers[i]);
  g_array_unref (self->stretches);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Tracking, dismiss_followers)

static gint64
whole_batches (double rows)
{
  return EG_MOST_MAPS_AT_ONCE * (gint64) ceil (rows / EG_MOST_MAPS_AT_ONCE);
}

/* The stretches grow shorter, so that cores of unequal speed end together. */
static void
cut_round (Tracking *self, gint64 first_row, gint64 end_row)
{
  const double fewest = self->fps * SHORTEST_STRETCH_S;
  g_array_set_size (self->stretches, 0);
  self->taken = 0;
  while (first_row < end_row) {
    const gint64 left = end_row - first_row;
    const gint64 rows = whole_batches (fmax (fewest, (double) left / (2 * self->count - 1)));
    const Stretch stretch = { first_row, MIN (left, rows), g_string_new (NULL), NULL };
    g_array_append_val (self->stretches, stretch);
    first_row += stretch.rows;
  }
}

static bool
write_round (const Tracking *self, EgOutput *output, GError **error)
{
  for (guint i = 0; i < self->stretches->len; i++) {
    Stretch *stretch = &g_array_index (self->stretches, Stretch, i);
    if (stretch->error) {
      g_propagate_error (error, g_steal_pointer (&stretch->error));
      return false;
    }
    if (!eg_output_append (output, stretch->csv->str, stretch->csv->len, error))
      return false;
  }
  return true;
}

bool
eg_moving_job_save_track (EgMovingJob *job, double fps, const char *path,
                          const EgProgress *progress, GError **error)
{
  static const char header[] = "time_s,azimuth_deg,elevation_deg,level_db,top_db,total_db\n";
  g_autoptr (EgOutput) output = eg_output_open (path, error);
  if (!output || !eg_output_append (output, header, sizeof header - 1, error))
    return false;
  g_auto (Tracking) self = { .levels = &eg_moving_job_overall (job)->levels,
                             .fps = fps,
                             .progress = progress,
                             .reporter = g_thread_self () };
  double to_s = 0;
  eg_moving_job_span (job, &self.from_s, &to_s);
  hire_followers (&self, job, to_s - self.from_s);
  const gint64 rows = self.rows = (gint64) ceil ((to_s - self.from_s) * fps - 1e-6);
  const gint64 round_rows = self.count * whole_batches (fps * ROUND_S);
  for (gint64 done = 0; done < rows;) {
    const gint64 end_row = MIN (done + round_rows, rows);
    cut_round (&self, done, end_row);
    eg_parallel_for (self.count, follow, &self);
    done = end_row;
    if (!write_round (&self, output, error) ||
        !eg_progress_update (progress, (double) done / (double) rows, error))
      return false;
  }
  return eg_output_commit (output, error);
}
