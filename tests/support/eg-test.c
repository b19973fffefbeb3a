#include "eg-test.h"

#include <ftw.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>

static char *folder;

static int
remove_entry (const char *path, G_GNUC_UNUSED const struct stat *status, G_GNUC_UNUSED int kind,
              G_GNUC_UNUSED struct FTW *place)
{
  return g_remove (path);
}

static void
remove_folder (void)
{
  nftw (folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void
eg_test_enter_folder (void)
{
  folder = g_dir_make_tmp ("earglobe-test-XXXXXX", NULL);
  g_assert_nonnull (folder);
  g_assert_cmpint (g_chdir (folder), ==, 0);
  g_assert_cmpint (atexit (remove_folder), ==, 0);
}

void
eg_test_init (int *argc, char ***argv)
{
  g_test_init (argc, argv, NULL);
  eg_test_enter_folder ();
}

void
eg_test_add_long (G_GNUC_UNUSED const char *path, G_GNUC_UNUSED GTestFunc test)
{
#ifndef __SANITIZE_ADDRESS__
  g_test_add_func (path, test);
#endif
}

const char *
eg_test_write (const char *name, const char *bytes, gssize size)
{
  g_remove (name); /* GLib 2.74 does not shorten a file that is there */
  g_assert_true (
      g_file_set_contents_full (name, bytes, size, G_FILE_SET_CONTENTS_NONE, 0666, NULL));
  return name;
}

static bool
holds_all (const char *text, const char *const *words)
{
  for (; *words; words++)
    if (!strstr (text, *words))
      return false;
  return true;
}

void
eg_test_refusal (const char *place, GError **error, const char *const *words)
{
  if (!*error)
    g_error ("%s: nothing was refused", place);
  if (!holds_all ((*error)->message, words))
    g_error ("%s: the refusal lacks a word: %s", place, (*error)->message);
  g_clear_error (error);
}

void
eg_test_warning (const char *place, const GPtrArray *warnings, const char *const *words)
{
  for (guint i = 0; i < warnings->len; i++)
    if (holds_all (warnings->pdata[i], words))
      return;
  for (guint i = 0; i < warnings->len; i++)
    g_printerr ("warning: %s\n", (const char *) warnings->pdata[i]);
  g_error ("%s: no warning holds “%s” and the other words", place, words[0]);
}
