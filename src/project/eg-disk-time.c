#include "eg-disk-time.h"

#include <linux/magic.h>
#include <sys/vfs.h>

#include "eg-camera-feed.h"

static const double FAT_FILE_BYTES = 4294967295.0;

static bool
find_disk (const char *folder, struct statfs *disk)
{
  g_autofree char *path = g_canonicalize_filename (folder, NULL);
  while (statfs (path, disk) != 0) {
    if (g_str_equal (path, "/"))
      return false;
    g_autofree char *inner = path;
    path = g_path_get_dirname (inner);
  }
  return disk->f_blocks > 0;
}

double
eg_disk_time_left_s (const char *folder, const EgSoundInputInfo *input, const GPtrArray *cameras,
                     double recorded_s)
{
  struct statfs disk;
  if (!find_disk (folder, &disk))
    return NAN;
  double all_bytes_s = (double) sizeof (float) * input->inputs * input->rate_hz;
  double most_bytes_s = all_bytes_s;
  for (guint i = 0; i < cameras->len; i++) {
    const double bytes_s = eg_camera_feed_bytes_per_s (cameras->pdata[i]);
    all_bytes_s += bytes_s;
    most_bytes_s = fmax (most_bytes_s, bytes_s);
  }
  const double left_s = (double) disk.f_bavail * (double) disk.f_frsize / all_bytes_s;
  return disk.f_type == MSDOS_SUPER_MAGIC
             ? fmin (left_s, fmax (0, FAT_FILE_BYTES / most_bytes_s - recorded_s))
             : left_s;
}

EgNumberText
eg_clock_text (double time_s)
{
  const int whole_s = (int) fmin (time_s, G_MAXINT);
  EgNumberText clock;
  if (whole_s < 3600)
    g_snprintf (clock.text, sizeof clock.text, "%d:%02d", whole_s / 60, whole_s % 60);
  else
    g_snprintf (clock.text, sizeof clock.text, "%d:%02d:%02d", whole_s / 3600, whole_s / 60 % 60,
                whole_s % 60);
  return clock;
}

char *
eg_disk_time_text (double left_s)
{
  if (isnan (left_s))
    return g_strdup (_ ("an unknown time"));
  const int minutes = (int) fmin (left_s / 60, G_MAXINT);
  if (minutes < 2)
    return g_strdup_printf (_ ("%d s"), (int) left_s);
  if (minutes < 60)
    return g_strdup_printf (_ ("%d min"), minutes);
  return minutes < 600 ? g_strdup_printf (_ ("%d h %d min"), minutes / 60, minutes % 60)
                       : g_strdup_printf (_ ("%d h"), minutes / 60);
}
