#include "eg-progress.h"

static double
of_whole_job (const EgProgress *progress, double fraction)
{
  return progress->done_before + fraction * (1 - progress->done_before - progress->left_after);
}

EgProgress
eg_progress_part (const EgProgress *whole, double from, double to)
{
  if (!whole)
    return (EgProgress){ 0 };
  EgProgress part = *whole;
  part.done_before = of_whole_job (whole, from);
  part.left_after = 1 - of_whole_job (whole, to);
  return part;
}

bool
eg_progress_update (const EgProgress *progress, double fraction, GError **error)
{
  if (!progress)
    return true;
  if (progress->report)
    progress->report (of_whole_job (progress, CLAMP (fraction, 0, 1)), progress->user_data);
  return !g_cancellable_set_error_if_cancelled (progress->cancellable, error);
}

static void
store_permille (double fraction, gpointer permille)
{
  g_atomic_int_set ((int *) permille, (int) (1000 * fraction));
}

EgProgress
eg_progress_watched (GCancellable *cancellable, int *permille)
{
  return (
      EgProgress){ .cancellable = cancellable, .report = store_permille, .user_data = permille };
}
