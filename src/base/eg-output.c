#include "eg-output.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
  MOST_LINKS = 40
};

struct EgOutput {
  char *name;   /* as the user gave it */
  char *target; /* with links followed, so that a link stays one */
  char *partial;
  int descriptor;
};

static GMutex unfinished_lock;
static GSList *unfinished; /* the outputs' own `partial` paths */
static int are_commits_forbidden;

static bool
cannot_write (const char *path, int number, GError **error)
{
  return EG_FAIL (error, EG_ERROR_OUTPUT, _ ("Cannot write %s: %s"), path, g_strerror (number));
}

/* Unlike realpath, also for a link to a file that is yet to be written. */
static char *
follow_links (const char *path)
{
  char *end = g_strdup (path);
  for (int i = 0; i < MOST_LINKS; i++) {
    g_autofree char *target = g_file_read_link (end, NULL);
    if (!target)
      break;
    g_autofree char *folder = g_path_get_dirname (end);
    g_free (end);
    end = g_path_is_absolute (target) ? g_strdup (target) : g_build_filename (folder, target, NULL);
  }
  return end;
}

static char *
resolved (const char *path)
{
  char real[PATH_MAX];
  g_autofree char *end = follow_links (path);
  g_autofree char *folder = g_path_get_dirname (end);
  g_autofree char *name = g_path_get_basename (end);
  return realpath (folder, real) ? g_build_filename (real, name, NULL) : g_strdup (end);
}

bool
eg_same_file (const char *path, const char *other)
{
  GStatBuf a, b;
  if (g_stat (path, &a) == 0 && g_stat (other, &b) == 0)
    return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
  g_autofree char *first = resolved (path);
  g_autofree char *second = resolved (other);
  return g_str_equal (first, second);
}

bool
eg_output_check (const char *path, const char *const *inputs, GError **error)
{
  for (; inputs && *inputs; inputs++)
    if (eg_same_file (path, *inputs))
      return EG_FAIL (error, EG_ERROR_OUTPUT,
                      _ ("%s is one of the inputs and would be overwritten; choose another name"),
                      path);
  GStatBuf status;
  if (g_stat (path, &status) == 0) {
    if (!S_ISREG (status.st_mode))
      return EG_FAIL (error, EG_ERROR_OUTPUT, _ ("Cannot write %s: it is no ordinary file"), path);
    if (g_access (path, W_OK) != 0)
      return cannot_write (path, errno, error);
  } else if (errno != ENOENT || !*path) {
    return cannot_write (path, errno, error);
  }
  g_autofree char *target = resolved (path);
  g_autofree char *folder = g_path_get_dirname (target);
  return g_access (folder, W_OK) == 0 || cannot_write (path, errno, error);
}

EgOutput *
eg_output_open (const char *path, GError **error)
{
  if (!eg_output_check (path, NULL, error))
    return NULL;
  g_autoptr (EgOutput) output = g_new0 (EgOutput, 1);
  output->name = g_strdup (path);
  output->target = resolved (path);
  g_autofree char *folder = g_path_get_dirname (output->target);
  g_autofree char *partial = g_build_filename (folder, ".earglobe-partial-XXXXXX", NULL);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&unfinished_lock);
  output->descriptor = g_mkstemp_full (partial, O_RDWR | O_CLOEXEC, 0666);
  if (output->descriptor < 0) {
    cannot_write (path, errno, error);
    return NULL;
  }
  output->partial = g_steal_pointer (&partial);
  unfinished = g_slist_prepend (unfinished, output->partial);
  GStatBuf old;
  if (g_stat (output->target, &old) == 0)
    fchmod (output->descriptor, old.st_mode & 0777);
  return g_steal_pointer (&output);
}

int
eg_output_descriptor (const EgOutput *output)
{
  return output->descriptor;
}

const char *
eg_output_partial_path (const EgOutput *output)
{
  return output->partial;
}

bool
eg_output_append (EgOutput *output, const char *bytes, size_t size, GError **error)
{
  while (size > 0) {
    const ssize_t written = write (output->descriptor, bytes, size);
    if (written < 0 && errno != EINTR)
      return cannot_write (output->name, errno, error);
    bytes += MAX (written, 0);
    size -= MAX (written, 0);
  }
  return true;
}

/* In GLib's own words. */
static bool
fail_as_cancelled (GError **error)
{
  g_autoptr (GCancellable) cancelled = g_cancellable_new ();
  g_cancellable_cancel (cancelled);
  return !g_cancellable_set_error_if_cancelled (cancelled, error);
}

static void
forget_partial (EgOutput *output)
{
  g_mutex_lock (&unfinished_lock);
  unfinished = g_slist_remove (unfinished, output->partial);
  g_mutex_unlock (&unfinished_lock);
  g_clear_pointer (&output->partial, g_free);
}

bool
eg_output_commit (EgOutput *output, GError **error)
{
  /* Some network and memory-card file systems cannot sync. */
  const bool synced = fsync (output->descriptor) == 0 || errno == EINVAL || errno == ENOTSUP;
  if (g_atomic_int_get (&are_commits_forbidden))
    return fail_as_cancelled (error);
  if (!synced || g_rename (output->partial, output->target) != 0)
    return cannot_write (output->name, errno, error);
  forget_partial (output);
  return true;
}

void
eg_output_free (EgOutput *output)
{
  if (output->descriptor >= 0)
    close (output->descriptor);
  if (output->partial)
    g_unlink (output->partial);
  forget_partial (output);
  g_free (output->name);
  g_free (output->target);
  g_free (output);
}

bool
eg_output_write (const char *path, const char *bytes, size_t size, GError **error)
{
  g_autoptr (EgOutput) output = eg_output_open (path, error);
  return output && eg_output_append (output, bytes, size, error) &&
         eg_output_commit (output, error);
}

void
eg_output_forbid_commits (void)
{
  g_atomic_int_set (&are_commits_forbidden, TRUE);
}

void
eg_output_remove_unfinished (void)
{
  g_mutex_lock (&unfinished_lock); /* for good, so that no thread begins another */
  for (const GSList *link = unfinished; link; link = link->next)
    g_unlink (link->data);
}
