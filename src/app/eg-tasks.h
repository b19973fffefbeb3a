/* Work on other threads, started from the main one. */
#pragma once

#include <gio/gio.h>

/* g_task_run_in_thread, but the process does not end under the thread. */
void eg_run_held (GTask *task, GTaskThreadFunc work);

/* For what may wait while it is freed, as a device does. */
void eg_free_elsewhere (gpointer data, GDestroyNotify free_data);

typedef struct {
  void (*work) (gpointer data, GCancellable *cancellable);
  void (*done) (GObject *owner,
                gpointer data); /* on the main thread, unless it was stopped; or NULL */
  GDestroyNotify free_data;
} EgTaskKind;

/* Stops the task that `*latest` stands for, and starts another. `latest` lies within the owner, and
 * is NULL while none runs. */
void eg_run_latest (GObject *owner, GCancellable **latest, const EgTaskKind *kind, gpointer data);
void eg_stop_latest (GCancellable **latest);
