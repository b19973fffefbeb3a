/* GLib locks with futexes, which ThreadSanitizer cannot see. The linker sends our own calls through
 * here, and each tells it just the order that GLib promises. A primitive
 * that is missing here gives false reports, and hides no race. */
#include <glib.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
void __tsan_acquire (void *address);
void __tsan_release (void *address);
void AnnotateIgnoreWritesBegin (const char *file, int line);
void AnnotateIgnoreWritesEnd (const char *file, int line);

/* tests/meson.build lists the same names. */
#define WRAP(type, name, ...)                                                                      \
  type __real_##name (__VA_ARGS__);                                                                \
  type __wrap_##name (__VA_ARGS__);                                                                \
  type __wrap_##name (__VA_ARGS__)

WRAP (void, g_mutex_lock, GMutex *mutex)
{
  __real_g_mutex_lock (mutex);
  __tsan_acquire (mutex);
}

WRAP (gboolean, g_mutex_trylock, GMutex *mutex)
{
  const gboolean is_held = __real_g_mutex_trylock (mutex);
  if (is_held)
    __tsan_acquire (mutex);
  return is_held;
}

WRAP (void, g_mutex_unlock, GMutex *mutex)
{
  __tsan_release (mutex);
  __real_g_mutex_unlock (mutex);
}

WRAP (void, g_cond_wait, GCond *cond, GMutex *mutex)
{
  __tsan_release (mutex);
  __real_g_cond_wait (cond, mutex);
  __tsan_acquire (mutex);
}

WRAP (gboolean, g_cond_wait_until, GCond *cond, GMutex *mutex, gint64 end_us)
{
  __tsan_release (mutex);
  const gboolean is_signalled = __real_g_cond_wait_until (cond, mutex, end_us);
  __tsan_acquire (mutex);
  return is_signalled;
}

typedef struct {
  GOnce *once;
  GThreadFunc func;
  gpointer argument;
} Once;

/* Later callers only load the status, in a macro that ThreadSanitizer does see. */
static gpointer
run_once (gpointer data)
{
  const Once *call = data;
  gpointer result = call->func (call->argument);
  __tsan_release ((void *) &call->once->status);
  return result;
}

WRAP (gpointer, g_once_impl, GOnce *once, GThreadFunc func, gpointer argument)
{
  gpointer result = __real_g_once_impl (once, run_once, &(Once){ once, func, argument });
  __tsan_acquire ((void *) &once->status);
  return result;
}

WRAP (gboolean, g_once_init_enter, volatile void *location)
{
  const gboolean is_first = __real_g_once_init_enter (location);
  __tsan_acquire ((void *) location);
  return is_first;
}

WRAP (void, g_once_init_leave, volatile void *location, gsize result)
{
  __tsan_release ((void *) location);
  __real_g_once_init_leave (location, result);
}

typedef struct {
  GFunc func;
  gpointer user_data;
} Worker;

/* Each push has an address of its own, so that it orders nothing but its own task. */
static void
run_task (gpointer task, gpointer data)
{
  __tsan_acquire (task);
  gpointer pushed = *(gpointer *) task;
  g_free (task);
  const Worker *worker = data;
  worker->func (pushed, worker->user_data);
}

WRAP (GThreadPool *, g_thread_pool_new, GFunc func, gpointer user_data, int threads,
      gboolean is_exclusive, GError **error)
{
  Worker *worker = g_memdup2 (&(Worker){ func, user_data }, sizeof (Worker));
  return __real_g_thread_pool_new (run_task, worker, threads, is_exclusive, error);
}

WRAP (gboolean, g_thread_pool_push, GThreadPool *pool, gpointer data, GError **error)
{
  gpointer task = g_memdup2 (&data, sizeof data);
  __tsan_release (task);
  /* None of our code runs here, only that of the pool's queue under its own unseen lock. */
  AnnotateIgnoreWritesBegin (__FILE__, __LINE__);
  const gboolean is_pushed = __real_g_thread_pool_push (pool, task, error);
  AnnotateIgnoreWritesEnd (__FILE__, __LINE__);
  return is_pushed;
}

WRAP (gboolean, g_thread_pool_set_max_threads, GThreadPool *pool, int threads, GError **error)
{
  AnnotateIgnoreWritesBegin (__FILE__, __LINE__);
  const gboolean is_set = __real_g_thread_pool_set_max_threads (pool, threads, error);
  AnnotateIgnoreWritesEnd (__FILE__, __LINE__);
  return is_set;
}

static _Thread_local GDestroyNotify own_clear;

/* Only the last holder comes after all the others. */
static void
clear_last (gpointer box)
{
  __tsan_acquire (box);
  if (own_clear)
    own_clear (box);
}

WRAP (void, g_atomic_rc_box_release_full, gpointer box, GDestroyNotify clear)
{
  own_clear = clear;
  __tsan_release (box);
  __real_g_atomic_rc_box_release_full (box, clear_last);
}

WRAP (void, g_atomic_rc_box_release, gpointer box)
{
  __wrap_g_atomic_rc_box_release_full (box, NULL);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
