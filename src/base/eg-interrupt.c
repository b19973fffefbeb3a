#include "eg-interrupt.h"

#include <errno.h>
#include <semaphore.h>
#include <signal.h>

#include "eg-output.h"

static const int SIGNALS[] = { SIGINT, SIGTERM, SIGHUP };

static struct {
  GCancellable *cancellable;
  bool is_a_stop;
  int counts[NSIG];
  int fatal; /* the signal that is to end the program, or 0 */
  sem_t has_come;
} watch;

/* GLib's signal sources would tell a thread, by which time an output may have been committed. */
static void
note (int number)
{
  const int saved = errno;
  if (!watch.is_a_stop)
    eg_output_forbid_commits ();
  if (g_atomic_int_add (&watch.counts[number], 1) > 0 || !watch.cancellable)
    g_atomic_int_set (&watch.fatal, number);
  sem_post (&watch.has_come);
  errno = saved;
}

static void
end_if_fatal (void)
{
  const int number = g_atomic_int_get (&watch.fatal);
  if (number == 0)
    return;
  eg_output_remove_unfinished ();
  signal (number, SIG_DFL);
  raise (number);
}

static gpointer
answer (G_GNUC_UNUSED gpointer unused)
{
  for (;;)
    if (sem_wait (&watch.has_come) == 0) {
      end_if_fatal ();
      g_cancellable_cancel (watch.cancellable);
    }
  return NULL;
}

void
eg_interrupt_watch (GCancellable *cancellable, bool is_a_stop)
{
  g_set_object (&watch.cancellable, cancellable);
  watch.is_a_stop = is_a_stop;
  sem_init (&watch.has_come, 0, 0);
  g_thread_unref (g_thread_new ("signals", answer, NULL));
  for (size_t i = 0; i < G_N_ELEMENTS (SIGNALS); i++) {
    /* nohup, and a shell's background jobs, ask that a signal be ignored. */
    struct sigaction old;
    if (sigaction (SIGNALS[i], NULL, &old) == 0 && old.sa_handler != SIG_IGN)
      sigaction (SIGNALS[i], &(struct sigaction){ .sa_handler = note, .sa_flags = SA_RESTART },
                 NULL);
  }
  signal (SIGXFSZ, SIG_IGN);
}
