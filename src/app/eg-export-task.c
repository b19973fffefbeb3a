#include "eg-export-task.h"

#include "eg-tasks.h"

struct EgExportTask {
  GObject *owner;
  EgExport *export;
  GCancellable *cancellable;
  EgExportedFunc done;
};

static void
run (GTask *task, G_GNUC_UNUSED gpointer source, gpointer data, GCancellable *cancellable)
{
  EgExport *export = data;
  GError *error = NULL;
  if (export->kind == EG_EXPORT_MAP && !export->shown)
    g_task_return_new_error (task, EG_ERROR, EG_ERROR_OUTPUT,
                             _ ("There is no finished map to export"));
  else if (eg_export_run (export, cancellable, &error))
    g_task_return_boolean (task, TRUE);
  else
    g_task_return_error (task, error);
}

static void
on_done (G_GNUC_UNUSED GObject *source, GAsyncResult *result, gpointer data)
{
  g_autofree EgExportTask *self = data;
  g_autoptr (GError) error = NULL;
  g_task_propagate_boolean (G_TASK (result), &error);
  self->done (self->owner, self->export, error);
  eg_export_free (self->export);
  g_object_unref (self->cancellable);
  g_object_unref (self->owner);
}

EgExportTask *
eg_export_task_start (GObject *owner, EgExport *export, EgExportedFunc done)
{
  EgExportTask *self = g_new (EgExportTask, 1);
  *self = (EgExportTask){ g_object_ref (owner), export, g_cancellable_new (), done };
  g_autoptr (GTask) task = g_task_new (NULL, self->cancellable, on_done, self);
  g_task_set_check_cancellable (task, FALSE); /* a file that was finished is there */
  g_task_set_task_data (task, export, NULL);
  eg_run_held (task, run);
  return self;
}

const EgExport *
eg_export_task_export (const EgExportTask *self)
{
  return self->export;
}

void
eg_export_task_stop (const EgExportTask *self)
{
  g_cancellable_cancel (self->cancellable);
}
