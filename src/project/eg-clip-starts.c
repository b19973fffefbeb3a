#include "eg-clip-starts.h"

#include "eg-clip.h"
#include "eg-number.h"
#include "eg-sync-job.h"

static const double NOTABLE_SLIP_S = 0.02; /* half a picture */

/* Tries the earlier clips that are placed: the first, then its neighbour. `cause` is the first's.
 */
static bool
place (const char *const *paths, int index, int first, int neighbour, double *starts_s,
       const EgProgress *progress, GPtrArray *warnings, GError **cause)
{
  EgClipLag lag;
  int other = first;
  bool is_found = eg_sync_clips (paths[first], paths[index], &lag, progress, cause);
  if (!is_found && neighbour != first)
    is_found = eg_sync_clips (paths[other = neighbour], paths[index], &lag, progress, NULL);
  if (!is_found)
    return false;
  starts_s[index] = starts_s[other] + lag.start_s;
  if (lag.slip_s > NOTABLE_SLIP_S)
    eg_warn (warnings,
             _ ("The clocks of %s and %s drift apart; their pictures are in step in the middle, "
                "and %s ms out at the ends"),
             paths[other], paths[index], eg_number_fixed (1000 * lag.slip_s, 0).text);
  return true;
}

bool
eg_clip_starts_find (const char *const *paths, double *starts_s, bool *is_sure,
                     const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  const int count = (int) g_strv_length ((char **) paths);
  g_autoptr (GError) first_cause = NULL;
  int first = 0, neighbour = 0, unplaced = 0;
  starts_s[0] = 0;
  for (int i = 1; i < count; i++) {
    const EgProgress part =
        eg_progress_part (progress, (i - 1.0) / (count - 1), (double) i / (count - 1));
    g_autoptr (GError) cause = NULL;
    starts_s[i] = starts_s[i - 1];
    if (!eg_is_clip (paths[0]) || !eg_is_clip (paths[i]))
      continue;
    if (place (paths, i, first, neighbour, starts_s, &part, warnings, &cause)) {
      neighbour = i;
      continue;
    }
    if (!eg_progress_update (&part, 1, error))
      return false;
    /* A first camera without sound must not keep the others from each other. */
    if (g_error_matches (cause, EG_ERROR, EG_ERROR_NO_SOUND))
      first = neighbour = i;
    if (unplaced++ == 0)
      first_cause = g_steal_pointer (&cause);
  }
  if (first_cause)
    eg_warn (warnings,
             _ ("%s. Clips that cannot be aligned by their sound (%d of %d) are taken to start "
                "with the one before; give --clip-starts"),
             first_cause->message, unplaced, count);
  *is_sure = unplaced == 0;
  return true;
}
