#include "eg-parallel.h"
#include "eg-progress.h"
#include "eg-test.h"

enum {
  SIDE = 60
};

static void
visit_cell (int index, gpointer row)
{
  g_atomic_int_inc ((int *) row + index);
}

static void
visit_row (int index, gpointer cells)
{
  eg_parallel_for (SIDE, visit_cell, (int *) cells + index * SIDE);
}

static gpointer
visit_all (gpointer cells)
{
  eg_parallel_for (SIDE, visit_row, cells);
  return NULL;
}

static void
test_nested_from_two_threads (void)
{
  for (int threads = 0; threads <= 8; threads++) {
    int cells[SIDE * SIDE] = { 0 };
    eg_parallel_set_threads (threads);
    GThread *other = g_thread_new (NULL, visit_all, cells);
    visit_all (cells);
    g_thread_join (other);
    eg_parallel_for (0, visit_cell, cells);
    for (int i = 0; i < SIDE * SIDE; i++)
      g_assert_cmpint (cells[i], ==, 2);
  }
}

static void
assert_thread (G_GNUC_UNUSED int index, gpointer thread)
{
  g_thread_yield ();
  g_assert_true (g_thread_self () == thread);
}

static void
test_one_thread_is_the_caller (void)
{
  eg_parallel_set_threads (1);
  eg_parallel_for (200, assert_thread, g_thread_self ());
}

static void
test_working_alone (void)
{
  eg_parallel_set_threads (4);
  eg_parallel_work_alone (TRUE);
  eg_parallel_for (200, assert_thread, g_thread_self ());
  eg_parallel_work_alone (FALSE);
}

static void
test_in_two_steps (void)
{
  for (int threads = 1; threads <= 4; threads++) {
    int first[SIDE * SIDE] = { 0 }, meanwhile[SIDE * SIDE] = { 0 };
    eg_parallel_set_threads (threads);
    EgLoop *loop = eg_parallel_start (SIDE, visit_row, first);
    visit_all (meanwhile);
    eg_parallel_finish (loop);
    for (int i = 0; i < SIDE * SIDE; i++)
      g_assert_cmpint (10 * first[i] + meanwhile[i], ==, 11);
  }
}

static void
keep_fraction (double fraction, gpointer kept)
{
  *(double *) kept = fraction;
}

static void
test_progress (void)
{
  double fraction = 0;
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  const EgProgress job = { .cancellable = cancellable,
                           .report = keep_fraction,
                           .user_data = &fraction };
  const EgProgress half = eg_progress_part (&job, 0.5, 1);
  const EgProgress step = eg_progress_part (&half, 0.2, 0.6);
  g_assert_true (eg_progress_update (&step, 0.25, NULL));
  assert_near (fraction, 0.65, 1e-12);

  g_autoptr (GError) error = NULL;
  g_cancellable_cancel (cancellable);
  g_assert_false (eg_progress_update (&step, 7, &error));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  assert_near (fraction, 0.8, 1e-12);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/parallel/nested-from-two-threads", test_nested_from_two_threads);
  g_test_add_func ("/parallel/one-thread-is-the-caller", test_one_thread_is_the_caller);
  g_test_add_func ("/parallel/working-alone", test_working_alone);
  g_test_add_func ("/parallel/in-two-steps", test_in_two_steps);
  g_test_add_func ("/parallel/progress", test_progress);
  return g_test_run ();
}
