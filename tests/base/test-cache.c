#include <glib/gstdio.h>
#include <unistd.h>

#include "eg-cache.h"
#include "eg-test.h"

static char *
only_entry (void)
{
  g_autoptr (GDir) listing = g_dir_open ("earglobe/kept", 0, NULL);
  char *path = g_build_filename ("earglobe/kept", g_dir_read_name (listing), NULL);
  g_assert_null (g_dir_read_name (listing));
  return path;
}

static void
test_kept_whole_or_not_at_all (void)
{
  g_autoptr (GChecksum) key = eg_cache_key_new ("one"), other = eg_cache_key_new ("two");
  g_autoptr (GBytes) content = g_bytes_new_static ("nineteen characters", 19);
  g_assert_null (eg_cache_load (key));
  eg_cache_store (key, content);
  g_autoptr (GBytes) kept = eg_cache_load (key);
  g_assert_true (g_bytes_equal (kept, content));
  g_assert_null (eg_cache_load (other));

  g_autofree char *path = only_entry (), *bytes = NULL;
  size_t size = 0;
  g_assert_true (g_file_get_contents (path, &bytes, &size, NULL));
  for (size_t i = 0; i < size; i++) {
    bytes[i] ^= 4;
    eg_test_write (path, bytes, (gssize) size);
    g_assert_null (eg_cache_load (key));
    bytes[i] ^= 4;
    eg_test_write (path, bytes, (gssize) i);
    g_assert_null (eg_cache_load (key));
  }

  g_assert_cmpint (truncate (path, 300 << 20), ==, 0);
  eg_cache_store (other, content);
  g_autofree char *survivor = only_entry ();
  g_assert_cmpstr (survivor, !=, path);

  g_assert_true (g_remove (survivor) == 0 && g_rmdir ("earglobe/kept") == 0);
  eg_test_write ("earglobe/kept", "no folder", -1);
  eg_cache_store (key, content);
  g_assert_null (eg_cache_load (key));
}

int
main (int argc, char **argv)
{
  eg_test_enter_folder ();
  g_autofree char *folder = g_get_current_dir ();
  g_setenv ("XDG_CACHE_HOME", folder, TRUE);
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/cache/kept-whole-or-not-at-all", test_kept_whole_or_not_at_all);
  return g_test_run ();
}
