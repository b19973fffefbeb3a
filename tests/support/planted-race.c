/* Two tasks of the engine's pool count, with a lock if there is an argument and else without.
 * tools/races trusts ThreadSanitizer only if it tells the two apart. */
#include "eg-parallel.h"

static GMutex lock;
static int count, arrived;

static void
count_one (G_GNUC_UNUSED int index, gpointer locks)
{
  /* Both tasks must be under way, or one thread might do them in turn. */
  g_atomic_int_inc (&arrived);
  while (g_atomic_int_get (&arrived) < 2)
    g_thread_yield ();
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = locks ? g_mutex_locker_new (&lock) : NULL;
  count++;
}

int
main (G_GNUC_UNUSED int argc, char **argv)
{
  eg_parallel_set_threads (2);
  eg_parallel_for (2, count_one, argv[1]);
  return count == 2 ? 0 : 1;
}
