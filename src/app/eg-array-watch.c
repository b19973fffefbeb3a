#include "eg-array-watch.h"

#include "eg-calibration.h"
#include "eg-number.h"
#include "eg-tasks.h"

typedef struct {
  EgSettings *settings;
  EgArrayCheck *check;
  GError *error;
} Checking;

struct _EgArrayWatch {
  GObject parent;
  EgDocument *document; /* NULL once it is closed */
  bool follows_seconds;
  GCancellable *cancellable;
  Checking latest; /* its settings are there from the start */
};

G_DEFINE_FINAL_TYPE (EgArrayWatch, eg_array_watch, G_TYPE_OBJECT)

static guint changed_signal;

static void
checking_clear (Checking *checking)
{
  g_clear_pointer (&checking->settings, eg_settings_free);
  g_clear_pointer (&checking->check, eg_array_check_free);
  g_clear_error (&checking->error);
}

static void
checking_free (gpointer data)
{
  checking_clear (data);
  g_free (data);
}

static void
check (gpointer data, GCancellable *cancellable)
{
  Checking *job = data;
  job->check =
      eg_array_check_job (job->settings, &(EgProgress){ .cancellable = cancellable }, &job->error);
}

static void
on_checked (GObject *owner, gpointer data)
{
  EgArrayWatch *self = EG_ARRAY_WATCH (owner);
  Checking *job = data;
  self->latest.check = g_steal_pointer (&job->check);
  self->latest.error = g_steal_pointer (&job->error);
  g_signal_emit (self, changed_signal, 0);
}

static void
forget (EgArrayWatch *self)
{
  eg_stop_latest (&self->cancellable);
  checking_clear (&self->latest);
  g_signal_emit (self, changed_signal, 0);
}

static bool
is_current (const EgArrayWatch *self)
{
  if (!self->latest.settings)
    return false;
  g_autoptr (EgSettings) settings = eg_settings_copy (eg_document_settings (self->document));
  if (!self->follows_seconds && !self->latest.error)
    eg_settings_set (settings, EG_SET_TRIM, eg_settings_text (self->latest.settings, EG_SET_TRIM),
                     NULL);
  return eg_settings_agree_in (settings, self->latest.settings, EG_TAKEN_TO_READ) &&
         (!self->latest.error ||
          eg_settings_agree_in (settings, self->latest.settings, EG_GROUP_ENCODER));
}

static void
follow (EgArrayWatch *self)
{
  static const EgTaskKind kind = { check, on_checked, checking_free };
  if (!self->document || is_current (self))
    return;
  forget (self);
  const EgSettings *settings = eg_document_settings (self->document);
  if (!eg_settings_recording (settings)[0])
    return;
  self->latest.settings = eg_settings_copy (settings);
  Checking *job = g_new (Checking, 1);
  *job = (Checking){ .settings = eg_settings_copy (settings) };
  eg_run_latest (G_OBJECT (self), &self->cancellable, &kind, job);
}

void
eg_array_watch_close (EgArrayWatch *self)
{
  if (self->document)
    g_signal_handlers_disconnect_by_data (self->document, self);
  g_clear_object (&self->document);
  eg_stop_latest (&self->cancellable);
  checking_clear (&self->latest);
}

static void
dispose (GObject *object)
{
  eg_array_watch_close (EG_ARRAY_WATCH (object));
  G_OBJECT_CLASS (eg_array_watch_parent_class)->dispose (object);
}

static void
eg_array_watch_class_init (EgArrayWatchClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = dispose;
  changed_signal = g_signal_new ("changed", EG_TYPE_ARRAY_WATCH, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
}

static void
eg_array_watch_init (G_GNUC_UNUSED EgArrayWatch *self)
{
}

EgArrayWatch *
eg_array_watch_new (EgDocument *document)
{
  EgArrayWatch *self = g_object_new (EG_TYPE_ARRAY_WATCH, NULL);
  self->document = g_object_ref (document);
  g_signal_connect_swapped (document, "changed", G_CALLBACK (follow), self);
  g_signal_connect_swapped (document, "forgot", G_CALLBACK (forget), self);
  return self;
}

void
eg_array_watch_follow_seconds (EgArrayWatch *self, bool follows)
{
  self->follows_seconds = follows;
  follow (self);
}

const EgArrayCheck *
eg_array_watch_check (EgArrayWatch *self)
{
  return self->latest.check;
}

const GError *
eg_array_watch_failure (EgArrayWatch *self)
{
  return self->latest.error;
}

EgSettings *
eg_array_watch_design (EgArrayWatch *self)
{
  const EgArrayCheck *latest = self->latest.check;
  if (!latest || !latest->array)
    return NULL;
  EgSettings *settings = eg_settings_copy (eg_document_settings (self->document));
  /* A calibration or a sensitivity may say that it is water, and a design takes neither. */
  if (eg_calibrated_medium (settings) == EG_MEDIUM_WATER)
    eg_settings_set (settings, EG_SET_MEDIUM, "water", NULL);
  eg_settings_keep (settings, EG_TAKEN_BY_DESIGN);
  if (!eg_settings_has (settings, EG_SET_ARRAY))
    eg_settings_set (settings, EG_SET_ARRAY, latest->name, NULL);
  eg_settings_set (settings, EG_SET_RATE, eg_number (round (latest->rate_hz)).text, NULL);
  return settings;
}
