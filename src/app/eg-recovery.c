#include "eg-recovery.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#include "eg-project.h"

static const char WORK[] = "work.earglobe", SAVED_AS[] = "saved-as";

/* The pool's one thread does the notes in order, and alone uses the folder. */
struct EgRecovery {
  GThreadPool *pool;
  int waiting; /* notes; atomic */
  char *folder;
  int lock;
};

typedef struct {
  EgSettings *settings;
  char *project;
  char *adopted;
  int adopted_lock;
} Note;

static char *
root_folder (void)
{
  return g_build_filename (g_get_user_state_dir (), "earglobe", "unsaved", NULL);
}

/* A descriptor, or −1. */
static int
take_lock (const char *folder)
{
  const int descriptor = g_open (folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC, 0);
  if (descriptor < 0 || flock (descriptor, LOCK_EX | LOCK_NB) == 0)
    return descriptor;
  close (descriptor);
  return -1;
}

static void
remove_copy (EgRecovery *recovery)
{
  if (!recovery->folder)
    return;
  unlinkat (recovery->lock, WORK, 0);
  unlinkat (recovery->lock, SAVED_AS, 0);
  g_rmdir (recovery->folder);
  close (recovery->lock);
  g_clear_pointer (&recovery->folder, g_free);
}

static void
write_copy (EgRecovery *recovery, const Note *note)
{
  if (!recovery->folder) {
    g_autofree char *root = root_folder ();
    g_autofree char *folder = g_build_filename (root, "XXXXXX", NULL);
    if (g_mkdir_with_parents (root, 0700) != 0 || !g_mkdtemp (folder) ||
        (recovery->lock = take_lock (folder)) < 0) {
      g_message ("Unsaved work cannot be kept in %s: %s", root, g_strerror (errno));
      return;
    }
    recovery->folder = g_steal_pointer (&folder);
  }
  g_autofree char *work = g_build_filename (recovery->folder, WORK, NULL);
  g_autofree char *saved_as = g_build_filename (recovery->folder, SAVED_AS, NULL);
  g_autoptr (GError) error = NULL;
  if (!g_file_set_contents (saved_as, note->project ? note->project : "", -1, &error) ||
      !eg_project_save (note->settings, work, &error))
    g_message ("Unsaved work cannot be kept: %s", error->message);
}

static void
do_note (gpointer data, gpointer user_data)
{
  Note *note = data;
  EgRecovery *recovery = user_data;
  const bool is_latest = g_atomic_int_dec_and_test (&recovery->waiting);
  if (!note->settings)
    remove_copy (recovery);
  else if (is_latest) /* decisions may come faster than a long table is written */
    write_copy (recovery, note);
  if (note->adopted) {
    recovery->folder = note->adopted;
    recovery->lock = note->adopted_lock;
  }
  g_clear_pointer (&note->settings, eg_settings_free);
  g_free (note->project);
  g_free (note);
}

static void
push (EgRecovery *recovery, Note note)
{
  g_atomic_int_inc (&recovery->waiting);
  g_thread_pool_push (recovery->pool, g_memdup2 (&note, sizeof note), NULL);
}

EgRecovery *
eg_recovery_new (void)
{
  EgRecovery *recovery = g_new0 (EgRecovery, 1);
  recovery->pool = g_thread_pool_new (do_note, recovery, 1, FALSE, NULL);
  return recovery;
}

void
eg_recovery_free (EgRecovery *recovery)
{
  g_thread_pool_free (recovery->pool, FALSE, TRUE);
  remove_copy (recovery);
  g_free (recovery);
}

void
eg_recovery_keep (EgRecovery *recovery, const EgSettings *settings, const char *project)
{
  push (recovery,
        (Note){ settings ? eg_settings_copy (settings) : NULL, g_strdup (project), NULL, -1 });
}

bool
eg_recovery_adopt (EgRecovery *recovery, const char *folder)
{
  const int lock = take_lock (folder);
  if (lock >= 0)
    push (recovery, (Note){ .adopted = g_strdup (folder), .adopted_lock = lock });
  return lock >= 0;
}

GStrv
eg_recovery_list (void)
{
  g_autofree char *root = root_folder ();
  g_autoptr (GDir) folders = g_dir_open (root, 0, NULL);
  g_autoptr (GStrvBuilder) left = g_strv_builder_new ();
  for (const char *name; folders && (name = g_dir_read_name (folders));) {
    g_autofree char *folder = g_build_filename (root, name, NULL);
    g_autofree char *work = g_build_filename (folder, WORK, NULL);
    const int lock = g_file_test (work, G_FILE_TEST_EXISTS) ? take_lock (folder) : -1;
    if (lock >= 0) {
      g_strv_builder_add (left, folder);
      close (lock);
    }
  }
  return g_strv_builder_end (left);
}

EgSettings *
eg_recovery_read (const char *folder, char **project, GError **error)
{
  g_autofree char *work = g_build_filename (folder, WORK, NULL);
  g_autofree char *saved_as = g_build_filename (folder, SAVED_AS, NULL);
  g_autofree char *text = NULL;
  EgSettings *settings = eg_project_open ((const char *const[]){ work, NULL }, error);
  const bool was_saved = settings && g_file_get_contents (saved_as, &text, NULL, NULL) && *text;
  *project = was_saved ? g_steal_pointer (&text) : NULL;
  if (settings) {
    /* They lead through this folder, which goes when the work is saved. */
    eg_settings_resolve_paths (settings);
    eg_settings_set_origin (settings, *project);
  }
  return settings;
}
