#include "eg-document.h"

#include "eg-background.h"
#include "eg-export-task.h"
#include "eg-history.h"
#include "eg-moved-files.h"
#include "eg-opened-paths.h"
#include "eg-project.h"
#include "eg-recovery.h"
#include "eg-table-loan.h"
#include "eg-tasks.h"

struct _EgDocument {
  GObject parent;
  EgHistory *history;
  char *project;
  EgRecovery *recovery; /* NULL once it is closed */
  EgViewJob *running;
  EgSettings *asked;         /* of the running job, whose thread may change its own copy */
  GCancellable *cancellable; /* of that job */
  EgViewJob *finished;
  EgMapStore *store;
  GCancellable *storing;
  EgFigureContent *draft; /* of the running job, or NULL */
  char *failure;
  bool is_unbounded; /* it is a timeline of files, and no job has looked at its length yet */
  EgTableLoan loan;
  bool has_pick;
  EgVector pick;
  EgExportTask *exporting; /* or NULL */
  bool takes_calibration;  /* not once another recording is open */
};

G_DEFINE_FINAL_TYPE (EgDocument, eg_document, G_TYPE_OBJECT)

static guint changed_signal, drafted_signal, picked_signal, forgot_signal, exported_signal;

static void
stop (EgDocument *self)
{
  eg_stop_latest (&self->cancellable);
  g_clear_pointer (&self->draft, eg_content_unref);
  g_clear_pointer (&self->running, eg_view_job_unref);
  g_clear_pointer (&self->asked, eg_settings_free);
}

static void
eg_document_finalize (GObject *object)
{
  EgDocument *self = EG_DOCUMENT (object);
  eg_document_close (self);
  g_clear_pointer (&self->finished, eg_view_job_unref);
  eg_table_loan_clear (&self->loan);
  eg_map_store_free (self->store);
  eg_history_free (self->history);
  g_free (self->project);
  g_free (self->failure);
  G_OBJECT_CLASS (eg_document_parent_class)->finalize (object);
}

static void
eg_document_class_init (EgDocumentClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = eg_document_finalize;
  changed_signal = g_signal_new ("changed", EG_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
  drafted_signal = g_signal_new ("drafted", EG_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
  picked_signal = g_signal_new ("picked", EG_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 0);
  forgot_signal = g_signal_new ("forgot", EG_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 0);
  exported_signal = g_signal_new ("exported", EG_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 2, G_TYPE_POINTER, G_TYPE_POINTER);
}

static void
eg_document_init (EgDocument *self)
{
  self->history = eg_history_new (eg_settings_new ());
  self->recovery = eg_recovery_new ();
  self->store = eg_map_store_new ();
}

EgDocument *
eg_document_new (void)
{
  return g_object_new (EG_TYPE_DOCUMENT, NULL);
}

typedef struct {
  EgDocument *document;
  EgViewJob *job;
  EgFigureContent *draft; /* of a delivery */
  GError *error;          /* of a run */
} Errand;

static Errand *
errand_new (EgDocument *document, EgViewJob *job)
{
  Errand *errand = g_new (Errand, 1);
  *errand = (Errand){ .document = g_object_ref (document), .job = eg_view_job_ref (job) };
  return errand;
}

static void
errand_free (gpointer data)
{
  Errand *errand = data;
  g_object_unref (errand->document);
  eg_view_job_unref (errand->job);
  g_clear_pointer (&errand->draft, eg_content_unref);
  g_clear_error (&errand->error);
  g_free (errand);
}

static gboolean
deliver_draft (gpointer data)
{
  Errand *delivery = data;
  EgDocument *self = delivery->document;
  if (delivery->job == self->running) {
    g_clear_pointer (&self->draft, eg_content_unref);
    self->draft = g_steal_pointer (&delivery->draft);
    g_signal_emit (self, drafted_signal, 0);
  }
  return G_SOURCE_REMOVE;
}

static void
send_draft (EgViewJob *job, EgFigureContent *draft, gpointer document)
{
  Errand *delivery = errand_new (document, job);
  delivery->draft = eg_content_ref (draft);
  g_idle_add_full (G_PRIORITY_DEFAULT, deliver_draft, delivery, errand_free);
}

static void
run_job (gpointer data, GCancellable *cancellable)
{
  Errand *run = data;
  eg_view_job_run (run->job, run->document->store, send_draft, run->document, cancellable,
                   &run->error);
}

/* Without it a later draft only comes later, so a failure needs no word. */
static void
fill_store (gpointer data, GCancellable *cancellable)
{
  const Errand *run = data;
  eg_map_store_fill (run->document->store, run->job->settings,
                     &(EgProgress){ .cancellable = cancellable }, NULL);
}

static void
on_job_done (GObject *owner, gpointer data)
{
  static const EgTaskKind storing = { fill_store, NULL, errand_free };
  EgDocument *self = EG_DOCUMENT (owner);
  const GError *error = ((Errand *) data)->error;
  g_clear_pointer (&self->finished, eg_view_job_unref);
  self->finished = g_steal_pointer (&self->running);
  stop (self);
  if (self->finished->demo != EG_DEMOS) {
    eg_history_free (self->history);
    self->history = eg_history_new (eg_settings_copy (self->finished->settings));
  }
  if (self->finished->has_chosen_start) {
    const bool was_saved = !eg_history_is_modified (self->history);
    EgSettings *settings = eg_settings_copy (eg_document_settings (self));
    eg_settings_set (settings, EG_SET_TRIM,
                     eg_settings_text (self->finished->settings, EG_SET_TRIM), NULL);
    eg_history_amend (self->history, settings);
    if (was_saved)
      eg_history_set_saved (self->history, true);
  }
  self->is_unbounded &= error && !self->finished->has_chosen_start;
  self->failure = error ? g_strdup (error->message) : NULL;
  if (eg_document_view (self) && !self->storing)
    eg_run_latest (owner, &self->storing, &storing, errand_new (self, self->finished));
  g_signal_emit (self, changed_signal, 0);
}

static void
start (EgDocument *self, EgDemoId demo)
{
  static const EgTaskKind viewing = { run_job, on_job_done, errand_free };
  stop (self);
  g_clear_pointer (&self->failure, g_free);
  if (demo != EG_DEMOS || eg_settings_recording (eg_document_settings (self))[0]) {
    self->asked = eg_settings_copy (eg_document_settings (self));
    self->running = eg_view_job_new (self->asked, self->finished);
    self->running->demo = demo;
    self->running->chooses_start = self->is_unbounded;
    if (demo == EG_DEMOS && !self->running->annotations && eg_document_lent_table (self)) {
      self->running->table = eg_annotations_ref (self->loan.table);
      eg_warn_all (self->running->annotation_warnings, self->loan.warnings);
    }
    if (!self->running->result)
      eg_stop_latest (&self->storing);
    eg_run_latest (G_OBJECT (self), &self->cancellable, &viewing, errand_new (self, self->running));
  }
  g_signal_emit (self, changed_signal, 0);
}

static void
keep_unsaved (EgDocument *self)
{
  if (self->recovery)
    eg_recovery_keep (self->recovery,
                      eg_document_is_modified (self) ? eg_document_settings (self) : NULL,
                      self->project);
}

/* After the history has moved. What only an export uses leaves the map and its figure alone. */
static void
follow_history (EgDocument *self)
{
  const EgSettings *latest = self->running    ? self->asked
                             : self->finished ? self->finished->settings
                                              : NULL;
  keep_unsaved (self);
  if (latest && !self->failure &&
      eg_settings_agree_in (latest, eg_document_settings (self), EG_TAKEN_BY_MAP))
    g_signal_emit (self, changed_signal, 0);
  else
    start (self, EG_DEMOS);
}

void
eg_document_edit (EgDocument *self, EgSettings *settings)
{
  if (eg_history_add (self->history, settings))
    follow_history (self);
}

void
eg_document_amend (EgDocument *self, EgSettings *settings)
{
  eg_history_amend (self->history, settings);
  follow_history (self);
}

void
eg_document_lend_table (EgDocument *self, const EgSettings *settings, EgAnnotations *table,
                        GPtrArray *warnings)
{
  eg_table_loan_set (&self->loan, settings, table, warnings);
}

EgAnnotations *
eg_document_lent_table (EgDocument *self)
{
  return eg_table_loan_for (&self->loan, eg_document_settings (self));
}

static void
forget (EgDocument *self)
{
  eg_table_loan_clear (&self->loan);
  g_clear_pointer (&self->finished, eg_view_job_unref);
  g_signal_emit (self, forgot_signal, 0);
}

static void
replace (EgDocument *self, EgSettings *settings, const char *project)
{
  eg_history_free (self->history);
  self->history = eg_history_new (settings);
  g_free (self->project);
  self->takes_calibration = false;
  self->is_unbounded = eg_settings_choice (settings, EG_SET_JOIN) == EG_JOIN_CLOCK;
  self->project = project ? g_canonicalize_filename (project, NULL) : NULL;
  forget (self);
  eg_document_pick (self, NULL);
}

void
eg_document_set_background (EgDocument *self, const char *const *paths)
{
  EgSettings *settings = eg_settings_copy (eg_document_settings (self));
  eg_paths_put_background (settings, paths);
  eg_document_edit (self, settings);
}

bool
eg_document_open (EgDocument *self, const char *const *paths, GError **error)
{
  g_autoptr (GPtrArray) sounds = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  g_autoptr (EgSettings) pictures = eg_paths_sort_out (eg_document_settings (self), paths, sounds);
  if (sounds->len > 0) {
    EgSettings *settings = eg_project_open ((const char *const *) sounds->pdata, error);
    if (!settings)
      return false;
    g_autofree char *project = eg_project_path (sounds->pdata[0]);
    if (!project)
      eg_settings_override (settings, pictures);
    replace (self, settings, project);
    keep_unsaved (self);
    start (self, EG_DEMOS);
  }
  if (eg_settings_has (pictures, EG_SET_BACKGROUND) || eg_settings_has (pictures, EG_SET_RIG)) {
    EgSettings *settings = eg_settings_copy (eg_document_settings (self));
    if (eg_settings_name_other_clips (settings, pictures)) {
      eg_settings_set (settings, EG_SET_OFFSET, NULL, NULL);
      eg_settings_set (settings, EG_SET_DRIFT, NULL, NULL);
    }
    eg_settings_override (settings, pictures);
    eg_document_edit (self, settings);
  }
  return true;
}

void
eg_document_open_demo (EgDocument *self, EgDemoId demo)
{
  replace (self, eg_settings_new (), NULL);
  keep_unsaved (self);
  start (self, demo);
}

bool
eg_document_recover (EgDocument *self, const char *folder, GError **error)
{
  g_autofree char *project = NULL;
  g_autoptr (EgSettings) settings = eg_recovery_read (folder, &project, error);
  if (!settings)
    return false;
  if (!eg_recovery_adopt (self->recovery, folder))
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("Another window has this work open"));
  replace (self, g_steal_pointer (&settings), project);
  eg_history_set_saved (self->history, false);
  start (self, EG_DEMOS);
  return true;
}

const char *
eg_document_project (EgDocument *self)
{
  return self->project;
}

bool
eg_document_is_modified (EgDocument *self)
{
  return eg_settings_recording (eg_document_settings (self))[0] &&
         eg_history_is_modified (self->history);
}

bool
eg_document_save (EgDocument *self, const char *path, GError **error)
{
  g_autoptr (EgSettings) settings = eg_settings_copy (eg_document_settings (self));
  const EgViewJob *view = self->finished;
  if (view && view->pinned && eg_background_is_same (settings, view->settings) &&
      eg_background_has_rig (settings))
    eg_settings_set (settings, EG_SET_CLIP_STARTS,
                     eg_settings_text (view->pinned, EG_SET_CLIP_STARTS), NULL);
  if (!eg_project_save (settings, path, error))
    return false;
  char *project = g_canonicalize_filename (path, NULL);
  g_free (self->project);
  self->project = project;
  eg_history_set_saved (self->history, true);
  keep_unsaved (self);
  g_signal_emit (self, changed_signal, 0);
  return true;
}

void
eg_document_close (EgDocument *self)
{
  stop (self);
  eg_stop_latest (&self->storing);
  eg_document_stop_export (self);
  g_clear_pointer (&self->recovery, eg_recovery_free);
}

bool
eg_document_set (EgDocument *self, EgSettingId id, const char *text, GError **error)
{
  g_autoptr (EgSettings) settings = eg_settings_copy (eg_document_settings (self));
  /* No octave means the default band, so its rivals go too. */
  if (!text && id == EG_SET_OCTAVE)
    eg_settings_set (settings, id, "1000", NULL);
  if (!eg_settings_set (settings, id, text, error))
    return false;
  eg_document_edit (self, g_steal_pointer (&settings));
  return true;
}

void
eg_document_set_content (EgDocument *self, EgSettingId id, const char *text)
{
  EgSettings *settings = eg_settings_copy (eg_document_settings (self));
  g_autoptr (EgSettings) content = eg_settings_new ();
  eg_settings_set (content, text ? id : EG_SET_INPUT, text ? text : "ambix", NULL);
  eg_settings_override (settings, content);
  if (!text)
    eg_settings_set (settings, EG_SET_INPUT, NULL, NULL);
  eg_document_edit (self, settings);
}

void
eg_document_relocate (EgDocument *self, const char *found)
{
  EgSettings *settings = eg_settings_copy (eg_document_settings (self));
  eg_settings_relocate (settings, found);
  eg_document_edit (self, settings);
}

bool
eg_document_can_step (EgDocument *self, int steps)
{
  return eg_history_can_move (self->history, steps);
}

void
eg_document_step (EgDocument *self, int steps)
{
  eg_history_move (self->history, steps);
  follow_history (self);
}

void
eg_document_refresh (EgDocument *self)
{
  forget (self);
  start (self, EG_DEMOS);
}

void
eg_document_cancel (EgDocument *self)
{
  if (!self->running)
    return;
  stop (self);
  self->failure = g_strdup (_ ("It was cancelled."));
  g_signal_emit (self, changed_signal, 0);
}

const EgSettings *
eg_document_settings (EgDocument *self)
{
  return eg_history_now (self->history);
}

EgDocumentState
eg_document_state (EgDocument *self)
{
  if (self->running)
    return EG_DOCUMENT_BUSY;
  if (!eg_settings_recording (eg_document_settings (self))[0] && !(self->finished && self->failure))
    return EG_DOCUMENT_EMPTY;
  if (self->failure)
    return EG_DOCUMENT_FAILED;
  if (!self->finished) /* between two documents */
    return EG_DOCUMENT_BUSY;
  return self->finished->content ? EG_DOCUMENT_READY : EG_DOCUMENT_ASKING;
}

double
eg_document_progress (EgDocument *self)
{
  return self->running ? g_atomic_int_get (&self->running->permille) / 1000.0 : 0;
}

int
eg_document_channels (EgDocument *self)
{
  return self->finished ? self->finished->unknown_channels : 0;
}

const char *
eg_document_failure (EgDocument *self)
{
  return self->failure;
}

const EgViewJob *
eg_document_view (EgDocument *self)
{
  return self->finished && !self->failure && self->finished->content ? self->finished : NULL;
}

EgFigureContent *
eg_document_draft (EgDocument *self)
{
  return self->draft;
}

const EgMapResult *
eg_document_result (EgDocument *self)
{
  return eg_document_view (self) ? self->finished->result : NULL;
}

const GPtrArray *
eg_document_warnings (EgDocument *self)
{
  return eg_document_view (self) ? self->finished->warnings : NULL;
}

void
eg_document_pick (EgDocument *self, const EgVector *direction)
{
  self->has_pick = direction != NULL;
  if (direction)
    self->pick =
        eg_direction (round (eg_azimuth_deg (*direction)), round (eg_elevation_deg (*direction)));
  g_signal_emit (self, picked_signal, 0);
}

const EgVector *
eg_document_picked (EgDocument *self)
{
  return self->has_pick ? &self->pick : NULL;
}

static void
on_exported (GObject *owner, const EgExport *export, const GError *error)
{
  EgDocument *self = EG_DOCUMENT (owner);
  self->exporting = NULL;
  if (!self->recovery)
    return;
  if (!error && export->kind == EG_EXPORT_CALIBRATION && self->takes_calibration)
    eg_document_set (self, EG_SET_CALIBRATION, export->path, NULL);
  g_signal_emit (self, changed_signal, 0);
  g_signal_emit (self, exported_signal, 0, export, error);
}

void
eg_document_export (EgDocument *self, EgExport *export)
{
  g_return_if_fail (!self->exporting);
  self->takes_calibration = true;
  eg_settings_set_origin (export->settings, self->project);
  if (eg_document_state (self) == EG_DOCUMENT_READY)
    export->shown = eg_view_job_ref (self->finished);
  self->exporting = eg_export_task_start (G_OBJECT (self), export, on_exported);
  g_signal_emit (self, changed_signal, 0);
}

const EgExport *
eg_document_running_export (EgDocument *self)
{
  return self->exporting ? eg_export_task_export (self->exporting) : NULL;
}

void
eg_document_stop_export (EgDocument *self)
{
  if (self->exporting)
    eg_export_task_stop (self->exporting);
}
