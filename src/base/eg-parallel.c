#include "eg-parallel.h"

/* Counted, because a helper that starts late may look at it after the loop has returned. */
typedef struct {
  EgParallelFunc work;
  gpointer user_data;
  int count;
  int next;
  int finished;
  GMutex lock;
  GCond all_finished;
} Loop;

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

int
eg_parallel_threads (void)
{
  const int limit = g_atomic_int_get (&thread_limit);
  return limit > 0 ? limit : (int) g_get_num_processors ();
}

static void
loop_clear (gpointer data)
{
  Loop *loop = data;
  g_mutex_clear (&loop->lock);
  g_cond_clear (&loop->all_finished);
}

static void
take_indices (Loop *loop)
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
  return g_thread_pool_new (help, NULL, (int) g_get_num_processors (), FALSE, NULL);
}

void
eg_parallel_for (int count, EgParallelFunc work, gpointer user_data)
{
  static GOnce pool = G_ONCE_INIT;
  const int threads = MIN (count, eg_parallel_threads ());
  if (threads <= 1 || works_alone) {
    for (int index = 0; index < count; index++)
      work (index, user_data);
    return;
  }

  Loop *loop = g_atomic_rc_box_new0 (Loop);
  loop->work = work;
  loop->user_data = user_data;
  loop->count = count;
  g_mutex_init (&loop->lock);
  g_cond_init (&loop->all_finished);
  g_once (&pool, create_pool, NULL);
  for (int helper = 1; helper < threads; helper++)
    g_thread_pool_push (pool.retval, g_atomic_rc_box_acquire (loop), NULL);
  take_indices (loop);

  g_mutex_lock (&loop->lock);
  while (loop->finished < count)
    g_cond_wait (&loop->all_finished, &loop->lock);
  g_mutex_unlock (&loop->lock);
  g_atomic_rc_box_release_full (loop, loop_clear);
}
