#include "eg-running-take.h"

#include <math.h>

#include "eg-tasks.h"

struct _EgRunningTake {
  GObject parent;
  GCancellable *task; /* never cancelled, since the end must be told */
  GCancellable *stop;
  GMutex lock; /* of the status */
  EgTakeStatus status;
};

G_DEFINE_FINAL_TYPE (EgRunningTake, eg_running_take, G_TYPE_OBJECT)

static guint ended_signal;

typedef struct {
  EgRunningTake *owner;
  char *folder;
  EgSettings *settings;
  EgRecorder *recorder;
  GPtrArray *cameras;
  double duration_s;
  EgTakeResult *result;
  GPtrArray *warnings;
  GError *error;
} Run;

static void
run_free (gpointer data)
{
  Run *run = data;
  g_free (run->folder);
  eg_settings_free (run->settings);
  g_clear_pointer (&run->result, eg_take_result_free);
  g_ptr_array_unref (run->warnings);
  g_clear_error (&run->error);
  g_free (run);
}

static void
watch (const EgTakeStatus *status, gpointer user_data)
{
  EgRunningTake *self = user_data;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  g_ptr_array_unref (self->status.warnings);
  self->status = *status;
  g_ptr_array_ref (status->warnings);
}

static void
work (gpointer data, G_GNUC_UNUSED GCancellable *cancellable)
{
  Run *run = data;
  const EgTakePlan plan = { run->folder,     run->settings,    run->recorder, run->cameras,
                            run->duration_s, run->owner->stop, watch,         run->owner };
  run->result = eg_record_job (&plan, NULL, run->warnings, &run->error);
  eg_recorder_unref (run->recorder);
  g_ptr_array_unref (run->cameras);
}

static void
on_done (GObject *owner, gpointer data)
{
  const Run *run = data;
  g_signal_emit (owner, ended_signal, 0, run->result, run->warnings, run->error);
}

EgRunningTake *
eg_running_take_new (const EgTakePlan *plan)
{
  static const EgTaskKind kind = { work, on_done, run_free };
  EgRunningTake *self = g_object_new (EG_TYPE_RUNNING_TAKE, NULL);
  Run *run = g_new (Run, 1);
  *run = (Run){ .owner = self,
                .folder = g_strdup (plan->folder),
                .settings = eg_settings_copy (plan->settings),
                .recorder = eg_recorder_ref (plan->recorder),
                .cameras = g_ptr_array_ref (plan->cameras),
                .duration_s = plan->duration_s,
                .warnings = eg_warnings_new () };
  eg_run_latest (G_OBJECT (self), &self->task, &kind, run);
  return self;
}

void
eg_running_take_stop (EgRunningTake *self)
{
  g_cancellable_cancel (self->stop);
}

EgTakeStatus
eg_running_take_status (EgRunningTake *self)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  g_ptr_array_ref (self->status.warnings);
  return self->status;
}

static void
finalize (GObject *object)
{
  EgRunningTake *self = EG_RUNNING_TAKE (object);
  g_object_unref (self->stop);
  g_ptr_array_unref (self->status.warnings);
  g_mutex_clear (&self->lock);
  G_OBJECT_CLASS (eg_running_take_parent_class)->finalize (object);
}

static void
eg_running_take_class_init (EgRunningTakeClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  ended_signal =
      g_signal_new ("ended", EG_TYPE_RUNNING_TAKE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                    G_TYPE_NONE, 3, G_TYPE_POINTER, G_TYPE_POINTER, G_TYPE_POINTER);
}

static void
eg_running_take_init (EgRunningTake *self)
{
  self->stop = g_cancellable_new ();
  self->status = (EgTakeStatus){ .disk_left_s = NAN, .warnings = eg_warnings_new () };
  g_mutex_init (&self->lock);
}
