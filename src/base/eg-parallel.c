#include "eg-parallel.h"

/* Counted, because a helper that starts late may look at it after the loop has returned. */
struct EgLoop {
  EgParallelFunc work;
  gpointer user_data;
  int count;
  int next;
  int finished;
  GMutex lock;
  GCond all_finished;
};

static int thread_limit;
static _Thread_local gboolean works_alone;

void
eg_parallel_work_alone (gboolean is_alone)
{
  works_alone = is_alone;
}

void
eg_parallel_set_threads (int threads)
{
  g_atomic_int_set (&thread_limit, threads);
}

/* GLib asks the kernel each time. */
static int
count_processors (void)
{
  static gsize count;
  if (g_once_init_enter (&count))
    g_once_init_leave (&count, g_get_num_processors ());
  return (int) count;
}

int
eg_parallel_threads (void)
{
  const int limit = g_atomic_int_get (&thread_limit);
  return limit > 0 ? limit : count_processors ();
}

int
eg_parallel_threads_at_hand (void)
{
  return works_alone ? 1 : eg_parallel_threads ();
}

static void
loop_clear (gpointer data)
{
  EgLoop *loop = data;
  g_mutex_clear (&loop->lock);
  g_cond_clear (&loop->all_finished);
}

static void
take_indices (EgLoop *loop)
{
  int taken = 0;
  for (int index; (index = g_atomic_int_add (&loop->next, 1)) < loop->count; taken++)
    loop->work (index, loop->user_data);

  g_mutex_lock (&loop->lock);
  loop->finished += taken;
  if (loop->finished == loop->count)
    g_cond_signal (&loop->all_finished);
  g_mutex_unlock (&loop->lock);
}

static void
help (gpointer data, G_GNUC_UNUSED gpointer unused)
{
  take_indices (data);
  g_atomic_rc_box_release_full (data, loop_clear);
}

static gpointer
create_pool (G_GNUC_UNUSED gpointer unused)
{
  return g_thread_pool_new (help, NULL, 1, FALSE, NULL);
}

/* The pool is bounded too, since loops nest. */
static EgLoop *
start_loop (int count, int helpers, EgParallelFunc work, gpointer user_data)
{
  static GOnce once = G_ONCE_INIT;
  GThreadPool *pool = g_once (&once, create_pool, NULL);
  const int most = MIN (eg_parallel_threads () - 1, count_processors ());
  if (g_thread_pool_get_max_threads (pool) != most)
    g_thread_pool_set_max_threads (pool, most, NULL);
  EgLoop *loop = g_atomic_rc_box_new0 (EgLoop);
  loop->work = work;
  loop->user_data = user_data;
  loop->count = count;
  g_mutex_init (&loop->lock);
  g_cond_init (&loop->all_finished);
  for (int helper = 0; helper < helpers; helper++)
    g_thread_pool_push (pool, g_atomic_rc_box_acquire (loop), NULL);
  return loop;
}

void
eg_parallel_finish (EgLoop *loop)
{
  if (!loop)
    return;
  take_indices (loop);
  g_mutex_lock (&loop->lock);
  while (loop->finished < loop->count)
    g_cond_wait (&loop->all_finished, &loop->lock);
  g_mutex_unlock (&loop->lock);
  g_atomic_rc_box_release_full (loop, loop_clear);
}

void
eg_parallel_for (int count, EgParallelFunc work, gpointer user_data)
{
  const int threads = MIN (count, eg_parallel_threads_at_hand ());
  if (threads > 1)
    eg_parallel_finish (start_loop (count, threads - 1, work, user_data));
  else
    for (int index = 0; index < count; index++)
      work (index, user_data);
}

EgLoop *
eg_parallel_start (int count, EgParallelFunc work, gpointer user_data)
{
  const int helpers = MIN (count, eg_parallel_threads_at_hand () - 1);
  if (helpers > 0)
    return start_loop (count, helpers, work, user_data);
  eg_parallel_for (count, work, user_data);
  return NULL;
}

void
eg_parallel_beside (EgParallelFunc own, EgParallelFunc other, gpointer user_data)
{
  EgLoop *loop = eg_parallel_threads_at_hand () > 1 ? start_loop (1, 1, other, user_data) : NULL;
  own (0, user_data);
  if (loop)
    eg_parallel_finish (loop);
  else
    other (0, user_data);
}
