#include "eg-tasks.h"

typedef struct {
  GObject *owner; /* not the task's source, which its thread might be the last to let go of */
  GCancellable **latest;
  const EgTaskKind *kind;
  gpointer data;
} Errand;

void
eg_run_held (GTask *task, GTaskThreadFunc work)
{
  GApplication *application = g_application_get_default ();
  g_application_hold (application);
  g_signal_connect_swapped (task, "notify::completed", G_CALLBACK (g_application_release),
                            application);
  g_task_run_in_thread (task, work);
}

static void
run_freeing (GTask *task, G_GNUC_UNUSED gpointer source, G_GNUC_UNUSED gpointer data,
             G_GNUC_UNUSED GCancellable *cancellable)
{
  g_task_set_task_data (task, NULL, NULL);
  g_task_return_boolean (task, TRUE);
}

void
eg_free_elsewhere (gpointer data, GDestroyNotify free_data)
{
  g_autoptr (GTask) task = g_task_new (NULL, NULL, NULL, NULL);
  g_task_set_task_data (task, data, free_data);
  eg_run_held (task, run_freeing);
}

static void
run_errand (GTask *task, G_GNUC_UNUSED gpointer source, gpointer data, GCancellable *cancellable)
{
  const Errand *errand = data;
  errand->kind->work (errand->data, cancellable);
  g_task_return_boolean (task, TRUE);
}

static void
on_errand_done (G_GNUC_UNUSED GObject *source, GAsyncResult *result, gpointer data)
{
  g_autofree Errand *errand = data;
  if (g_task_propagate_boolean (G_TASK (result), NULL)) {
    g_clear_object (errand->latest);
    if (errand->kind->done)
      errand->kind->done (errand->owner, errand->data);
  }
  errand->kind->free_data (errand->data);
  g_object_unref (errand->owner);
}

void
eg_run_latest (GObject *owner, GCancellable **latest, const EgTaskKind *kind, gpointer data)
{
  eg_stop_latest (latest);
  *latest = g_cancellable_new ();
  Errand *errand = g_new (Errand, 1);
  *errand = (Errand){ g_object_ref (owner), latest, kind, data };
  g_autoptr (GTask) task = g_task_new (NULL, *latest, on_errand_done, errand);
  g_task_set_task_data (task, errand, NULL);
  eg_run_held (task, run_errand);
}

void
eg_stop_latest (GCancellable **latest)
{
  g_cancellable_cancel (*latest);
  g_clear_object (latest);
}
