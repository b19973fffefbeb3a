#include "eg-file-stamp.h"

#include <glib/gstdio.h>
#include <stdint.h>

static void
stamp_one (GString *stamp, const char *path)
{
  GStatBuf status;
  if (path && g_stat (path, &status) == 0)
    g_string_append_printf (stamp, "%ju %jd %jd.%ld", (uintmax_t) status.st_ino,
                            (intmax_t) status.st_size, (intmax_t) status.st_mtim.tv_sec,
                            status.st_mtim.tv_nsec);
  g_string_append_c (stamp, '\n');
}

void
eg_file_stamp (GString *stamp, const char *path)
{
  g_autoptr (GDir) listing = path ? g_dir_open (path, 0, NULL) : NULL;
  if (!listing)
    stamp_one (stamp, path);
  for (const char *name = NULL; listing && (name = g_dir_read_name (listing));) {
    g_autofree char *entry = g_build_filename (path, name, NULL);
    stamp_one (stamp, entry);
  }
}
