#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "eg-interrupt.h"
#include "eg-output.h"
#include "eg-test.h"

/* Runs in a child, with an output half written over an old file, and gives its wait status. */
static int
status_of (bool (*go_on) (EgOutput *output), bool can_cancel, bool is_a_stop)
{
  eg_test_write ("out", "old", -1);
  const pid_t child = fork ();
  if (child == 0) {
    signal (SIGINT, SIG_DFL);
    eg_interrupt_watch (can_cancel ? g_cancellable_new () : NULL, is_a_stop);
    EgOutput *output = eg_output_open ("out", NULL);
    eg_output_append (output, "new", 3, NULL);
    raise (SIGINT);
    const bool is_done = go_on (output);
    eg_output_free (output);
    _exit (is_done ? 0 : 1);
  }
  int status = 0;
  g_assert_cmpint (waitpid (child, &status, 0), ==, child);
  return status;
}

static void
assert_only_file_holds (const char *expected)
{
  g_autofree char *text = NULL;
  g_assert_true (g_file_get_contents ("out", &text, NULL, NULL));
  g_assert_cmpstr (text, ==, expected);
  g_autoptr (GDir) folder = g_dir_open (".", 0, NULL);
  g_assert_cmpstr (g_dir_read_name (folder), ==, "out");
  g_assert_cmpstr (g_dir_read_name (folder), ==, NULL);
}

static bool
commit (EgOutput *output)
{
  return eg_output_commit (output, NULL);
}

static void
test_first_forbids_commits (void)
{
  g_assert_cmpint (status_of (commit, true, false), ==, W_EXITCODE (1, 0));
  assert_only_file_holds ("old");
}

static void
test_stop_allows_them (void)
{
  g_assert_cmpint (status_of (commit, true, true), ==, 0);
  assert_only_file_holds ("new");
}

/* As work that never looks whether it is cancelled. */
static bool
hang (G_GNUC_UNUSED EgOutput *output)
{
  g_usleep (60 * G_TIME_SPAN_SECOND);
  return false;
}

static bool
interrupt_and_hang (EgOutput *output)
{
  raise (SIGINT);
  return hang (output);
}

static void
test_end_leaves_no_litter (void)
{
  g_assert_cmpint (status_of (interrupt_and_hang, true, false), ==, W_EXITCODE (0, SIGINT));
  assert_only_file_holds ("old");
  g_assert_cmpint (status_of (hang, false, false), ==, W_EXITCODE (0, SIGINT));
  assert_only_file_holds ("old");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/interrupt/first-forbids-commits", test_first_forbids_commits);
  g_test_add_func ("/interrupt/stop-allows-them", test_stop_allows_them);
  g_test_add_func ("/interrupt/end-leaves-no-litter", test_end_leaves_no_litter);
  return g_test_run ();
}
