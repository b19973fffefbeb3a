/* The fuzzers' seeds and findings. A file named taken-* must be read, and any other refused. */
#include "eg-fuzz.h"
#include "eg-test.h"

static void
test_cases (gconstpointer data)
{
  const EgFuzzTarget *target = data;
  g_autofree char *folder = g_test_build_filename (G_TEST_DIST, "cases", target->name, NULL);
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);
  g_assert_nonnull (listing);
  int count = 0;
  for (const char *name; (name = g_dir_read_name (listing)); count++) {
    g_autofree char *path = g_build_filename (folder, name, NULL), *bytes = NULL;
    gsize size = 0;
    g_assert_true (g_file_get_contents (path, &bytes, &size, NULL));
    g_test_message ("%s", name);
    g_assert_cmpint (target->run (bytes, size), ==, g_str_has_prefix (name, "taken-"));
  }
  g_assert_cmpint (count, >, 0);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  for (const EgFuzzTarget *target = eg_fuzz_targets (); target->name; target++) {
    g_autofree char *path = g_strconcat ("/cases/", target->name, NULL);
    g_test_add_data_func (path, target, test_cases);
  }
  return g_test_run ();
}
