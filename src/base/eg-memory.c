#include "eg-memory.h"

#include <glib.h>
#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "eg-parallel.h"

/* A thread's stack, heap and OpenBLAS buffer. OpenBLAS tries for ever if it cannot have its own. */
static const double THREAD_SPACE_BYTES = 280e6;

/* The number after `key` in a file of the kernel's; NAN if there is none, which fmin passes over.
 */
static double
read_number (const char *folder, const char *name, const char *key)
{
  g_autofree char *path = g_build_filename (folder, name, NULL), *text = NULL;
  const char *at = g_file_get_contents (path, &text, NULL, NULL) ? strstr (text, key) : NULL;
  if (!at)
    return NAN;
  char *end = NULL;
  const double number = g_ascii_strtod (at + strlen (key), &end);
  return end > at + strlen (key) ? number : NAN;
}

/* Of a group and those above it. Cached files do not count as used, since they give way. */
static double
left_in_group (const char *root, const char *group, const char *limit_name, const char *used_key)
{
  g_autofree char *folder = g_strconcat (root, group, NULL);
  double left_bytes = INFINITY;
  while (strlen (folder) >= strlen (root)) {
    left_bytes = fmin (left_bytes, read_number (folder, limit_name, "") -
                                       fmax (0, read_number (folder, "memory.stat", used_key)));
    *strrchr (folder, '/') = 0;
  }
  return left_bytes;
}

static double
left_in_groups (void)
{
  g_autofree char *text = NULL;
  if (!g_file_get_contents ("/proc/self/cgroup", &text, NULL, NULL))
    return INFINITY;
  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  double left_bytes = INFINITY;
  for (char **line = lines; *line; line++) {
    const char *group = strchr (*line, '/');
    if (group && g_str_has_prefix (*line, "0::"))
      left_bytes = fmin (left_bytes, left_in_group ("/sys/fs/cgroup", group, "memory.max", "anon"));
    else if (group && strstr (*line, ":memory:"))
      left_bytes = fmin (left_bytes, left_in_group ("/sys/fs/cgroup/memory", group,
                                                    "memory.limit_in_bytes", "total_rss"));
  }
  return left_bytes;
}

double
eg_memory_free_bytes (void)
{
  double free_bytes = fmin ((double) sysconf (_SC_PHYS_PAGES) * (double) sysconf (_SC_PAGESIZE),
                            1024 * read_number ("/proc", "meminfo", "MemAvailable:"));
  struct rlimit space;
  if (getrlimit (RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
    free_bytes = fmin (free_bytes, (double) space.rlim_cur -
                                       1024 * read_number ("/proc/self", "status", "VmSize:") -
                                       THREAD_SPACE_BYTES * eg_parallel_threads ());
  return fmax (0, fmin (free_bytes, left_in_groups ()));
}
