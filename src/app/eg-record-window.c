#include "eg-record-window.h"

#include "eg-disk-time.h"
#include "eg-live-pane.h"
#include "eg-meter-pane.h"
#include "eg-notices.h"
#include "eg-preferences.h"
#include "eg-record-memory.h"
#include "eg-record-sidebar.h"
#include "eg-running-take.h"
#include "eg-setting-rows.h"
#include "eg-warning-bar.h"
#include "eg-wording.h"

enum {
  TICK_MS = 40,
  TICKS_PER_STATUS = 5,
};

struct _EgRecordWindow {
  AdwApplicationWindow parent;
  EgDesk *desk;
  EgDocument *document; /* has settings, and never a recording */
  GPtrArray *misfits;   /* warnings: where those do not suit the devices */
  guint timer;
  guint ticks;

  EgRunningTake *take; /* or NULL */
  bool is_stopping;
  bool closes_after_take;
  guint inhibition;
  char *project;        /* of the last take, or NULL */
  GPtrArray *aftermath; /* its warnings */

  AdwWindowTitle *title;
  GtkWidget *button;
  AdwButtonContent *button_content;
  EgWarningBar *warning_bar;
  EgLivePane *live_pane;
  EgMeterPane *meter_pane;
  EgRecordSidebar *sidebar;
  GtkActionBar *saved_bar;
  GtkLabel *saved_label;
};

G_DEFINE_FINAL_TYPE (EgRecordWindow, eg_record_window, ADW_TYPE_APPLICATION_WINDOW)

static guint opened_signal;

static void
warn_of_devices (EgRecordWindow *self, GPtrArray *warnings)
{
  EgRecorder *recorder = eg_desk_recorder (self->desk);
  g_autoptr (GError) loss = NULL;
  if (recorder && !eg_recorder_runs (recorder, &loss))
    eg_warn (warnings, _ ("%s. Once it is back, press “Search Again”"), loss->message);
  if (eg_desk_failure (self->desk))
    eg_warn (warnings, "%s", eg_desk_failure (self->desk));
  const GPtrArray *cameras = eg_desk_cameras (self->desk);
  for (guint i = 0; !self->take && i < cameras->len; i++) {
    g_autofree char *trouble = eg_camera_feed_trouble (cameras->pdata[i]);
    if (trouble)
      eg_warn (warnings, _ ("Camera %u is lost, so remove it and add it again: %s"), i + 1,
               trouble);
  }
}

static EgTakeStatus
status_of (EgRecordWindow *self)
{
  EgRecorder *recorder = eg_desk_recorder (self->desk);
  if (self->take)
    return eg_running_take_status (self->take);
  return (EgTakeStatus){ 0,
                         recorder ? eg_disk_time_left_s (eg_record_sidebar_folder (self->sidebar),
                                                         eg_recorder_input (recorder),
                                                         eg_desk_cameras (self->desk), 0)
                                  : NAN,
                         g_ptr_array_ref (self->aftermath) };
}

static void
show_status (EgRecordWindow *self)
{
  const EgTakeStatus status = status_of (self);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  warn_of_devices (self, warnings);
  eg_warn_all (warnings, status.warnings);
  g_ptr_array_unref (status.warnings);
  eg_warn_all (warnings, self->misfits);
  eg_live_pane_warn (self->live_pane, warnings);
  eg_warning_bar_show (self->warning_bar, NULL, warnings);

  g_autofree char *left = eg_disk_time_text (status.disk_left_s);
  g_autofree char *room = g_strdup_printf (_ ("Room on the disk for %s"), left);
  g_autofree char *running =
      g_strdup_printf (_ ("Recording %s"), eg_clock_text (status.recorded_s).text);
  adw_window_title_set_title (self->title, !self->take         ? _ ("Recorder")
                                           : self->is_stopping ? _ ("Finishing the Take")
                                                               : running);
  adw_window_title_set_subtitle (self->title, isnan (status.disk_left_s) ? NULL : room);

  EgRecorder *recorder = eg_desk_recorder (self->desk);
  const bool can_start =
      recorder && eg_recorder_runs (recorder, NULL) && !eg_desk_is_busy (self->desk);
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "take.toggle",
                                 self->take ? !self->is_stopping : can_start);
}

static gboolean
tick (gpointer data)
{
  EgRecordWindow *self = data;
  eg_meter_pane_tick (self->meter_pane);
  if (++self->ticks % TICKS_PER_STATUS == 0)
    show_status (self);
  return G_SOURCE_CONTINUE;
}

static const char *
hint_of (EgRecordWindow *self)
{
  if (!eg_desk_recorder (self->desk))
    return eg_desk_is_busy (self->desk) ? _ ("Looking at the sound inputs…")
                                        : _ ("Choose the device that the array is plugged into");
  return eg_settings_name_content (eg_document_settings (self->document))
             ? _ ("There is no live map")
             : _ ("Choose the array to see a live map");
}

static void
show_set_up (EgRecordWindow *self)
{
  const EgSettings *settings = eg_document_settings (self->document);
  EgRecorder *recorder = eg_desk_recorder (self->desk);
  const EgSoundInputInfo *input = recorder ? eg_recorder_input (recorder) : NULL;
  g_autoptr (GError) cause = NULL;
  g_autoptr (GArray) lines =
      input ? eg_input_lines (settings, input->name, input->inputs, input->rate_hz, NULL, &cause)
            : NULL;
  g_ptr_array_set_size (self->misfits, 0);
  if (cause)
    eg_warn (self->misfits, "%s", cause->message);
  eg_meter_pane_set (self->meter_pane, recorder, lines);
  eg_live_pane_set (self->live_pane,
                    &(EgLiveScene){ settings, recorder, eg_desk_cameras (self->desk) },
                    hint_of (self));
  show_status (self);
}

static void
show_take (EgRecordWindow *self)
{
  adw_button_content_set_label (self->button_content, self->take ? _ ("_Stop") : _ ("_Record"));
  adw_button_content_set_icon_name (
      self->button_content, self->take ? "media-playback-stop-symbolic" : "media-record-symbolic");
  gtk_widget_remove_css_class (self->button,
                               self->take ? "suggested-action" : "destructive-action");
  gtk_widget_add_css_class (self->button, self->take ? "destructive-action" : "suggested-action");
  eg_record_sidebar_lock (self->sidebar, self->take != NULL);
  show_status (self);
}

static void
show_saved (EgRecordWindow *self, const EgTakeResult *result)
{
  g_free (self->project);
  self->project = g_strdup (result->project);
  eg_recent_projects_add (self->project);
  g_autofree char *folder = g_path_get_dirname (self->project);
  g_autofree char *name = g_filename_display_name (folder);
  g_autofree char *text = g_strdup_printf (_ ("%s s are saved in %s"),
                                           eg_number_fixed (result->log->duration_s, 1).text, name);
  gtk_label_set_text (self->saved_label, text);
  gtk_action_bar_set_revealed (self->saved_bar, TRUE);
}

static void
on_ended (EgRecordWindow *self, const EgTakeResult *result, const GPtrArray *warnings,
          const GError *error)
{
  g_clear_object (&self->take);
  self->is_stopping = false;
  if (self->inhibition)
    gtk_application_uninhibit (gtk_window_get_application (GTK_WINDOW (self)), self->inhibition);
  eg_warn_all (self->aftermath, warnings);
  show_take (self);
  g_autofree char *ending = result ? eg_take_log_explain_ending (result->log) : NULL;
  if (result)
    show_saved (self, result);
  if (error || ending)
    eg_alert (GTK_WIDGET (self), error ? _ ("Cannot Record") : _ ("The Take Has Ended"),
              error ? error->message : ending);
  else if (self->closes_after_take)
    gtk_window_close (GTK_WINDOW (self));
  self->closes_after_take = false;
}

static void
start (EgRecordWindow *self)
{
  if (!eg_setting_rows_apply (GTK_WIDGET (self), self->document))
    return;
  g_autoptr (GError) error = NULL;
  EgTakePlan plan = { .settings = eg_document_settings (self->document),
                      .recorder = eg_desk_recorder (self->desk),
                      .cameras = eg_desk_cameras (self->desk) };
  g_autofree char *folder = eg_record_sidebar_next_take (self->sidebar, &plan.duration_s, &error);
  if (!(plan.folder = folder)) {
    eg_alert (GTK_WIDGET (self), _ ("Cannot Record"), error->message);
    return;
  }
  gtk_widget_grab_focus (self->button); /* from a row that is about to be locked */
  self->take = eg_running_take_new (&plan);
  g_signal_connect_object (self->take, "ended", G_CALLBACK (on_ended), self, G_CONNECT_SWAPPED);
  self->inhibition =
      gtk_application_inhibit (gtk_window_get_application (GTK_WINDOW (self)), GTK_WINDOW (self),
                               GTK_APPLICATION_INHIBIT_LOGOUT | GTK_APPLICATION_INHIBIT_SUSPEND,
                               _ ("A take is being recorded"));
  eg_remember_set_up (self->desk, plan.settings);
  g_ptr_array_set_size (self->aftermath, 0);
  gtk_action_bar_set_revealed (self->saved_bar, FALSE);
  show_take (self);
}

static void
stop (EgRecordWindow *self)
{
  eg_running_take_stop (self->take);
  self->is_stopping = true;
  show_status (self);
}

static void
toggle (GtkWidget *window, G_GNUC_UNUSED const char *action, G_GNUC_UNUSED GVariant *unused)
{
  EgRecordWindow *self = EG_RECORD_WINDOW (window);
  if (self->take)
    stop (self);
  else
    start (self);
}

static void
reveal (GtkWidget *window, G_GNUC_UNUSED const char *action, GVariant *id)
{
  eg_reveal_control (window, g_variant_get_int32 (id));
}

static void
open_take (EgRecordWindow *self)
{
  g_signal_emit (self, opened_signal, 0, self->project);
}

static void
stop_and_close (EgRecordWindow *self)
{
  self->closes_after_take = self->take != NULL;
  if (self->take)
    stop (self);
}

static gboolean
close_request (GtkWindow *window)
{
  EgRecordWindow *self = EG_RECORD_WINDOW (window);
  if (!self->take) {
    eg_remember_set_up (self->desk, eg_document_settings (self->document));
    return GTK_WINDOW_CLASS (eg_record_window_parent_class)->close_request (window);
  }
  GtkWidget *question =
      adw_message_dialog_new (window, _ ("Stop the Take?"), _ ("What has been recorded is kept."));
  adw_message_dialog_add_responses (ADW_MESSAGE_DIALOG (question), "close", _ ("_Go On Recording"),
                                    "stop", _ ("_Stop and Close"), NULL);
  g_signal_connect_object (question, "response::stop", G_CALLBACK (stop_and_close), self,
                           G_CONNECT_SWAPPED);
  gtk_window_present (GTK_WINDOW (question));
  return GDK_EVENT_STOP;
}

static void
dispose (GObject *object)
{
  EgRecordWindow *self = EG_RECORD_WINDOW (object);
  if (self->timer) {
    g_clear_handle_id (&self->timer, g_source_remove);
    g_signal_handlers_disconnect_by_data (self->desk, self);
    g_signal_handlers_disconnect_by_data (self->document, self);
    eg_meter_pane_set (self->meter_pane, NULL, NULL);
    eg_desk_close (self->desk);
    eg_document_close (self->document);
  }
  if (self->take)
    eg_running_take_stop (self->take);
  g_clear_object (&self->take);
  G_OBJECT_CLASS (eg_record_window_parent_class)->dispose (object);
}

static void
finalize (GObject *object)
{
  EgRecordWindow *self = EG_RECORD_WINDOW (object);
  g_object_unref (self->desk);
  g_object_unref (self->document);
  g_ptr_array_unref (self->misfits);
  g_ptr_array_unref (self->aftermath);
  g_free (self->project);
  G_OBJECT_CLASS (eg_record_window_parent_class)->finalize (object);
}

static void
eg_record_window_class_init (EgRecordWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->dispose = dispose;
  G_OBJECT_CLASS (klass)->finalize = finalize;
  GTK_WINDOW_CLASS (klass)->close_request = close_request;
  opened_signal = g_signal_new ("opened", EG_TYPE_RECORD_WINDOW, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
  g_type_ensure (EG_TYPE_LIVE_PANE);
  g_type_ensure (EG_TYPE_METER_PANE);
  g_type_ensure (EG_TYPE_RECORD_SIDEBAR);
  g_type_ensure (EG_TYPE_WARNING_BAR);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/record-window.ui");
  gtk_widget_class_bind_template_child (widget_class, EgRecordWindow, title);
  gtk_widget_class_bind_template_child (widget_class, EgRecordWindow, button);
  gtk_widget_class_bind_template_child (widget_class, EgRecordWindow, button_content);
  gtk_widget_class_bind_template_child (widget_class, EgRecordWindow, warning_bar);
  gtk_widget_class_bind_template_child (widget_class, EgRecordWindow, live_pane);
  gtk_widget_class_bind_template_child (widget_class, EgRecordWindow, meter_pane);
  gtk_widget_class_bind_template_child (widget_class, EgRecordWindow, sidebar);
  gtk_widget_class_bind_template_child (widget_class, EgRecordWindow, saved_bar);
  gtk_widget_class_bind_template_child (widget_class, EgRecordWindow, saved_label);
  gtk_widget_class_bind_template_callback (widget_class, open_take);
  gtk_widget_class_install_action (widget_class, "take.toggle", NULL, toggle);
  gtk_widget_class_install_action (widget_class, "view.reveal", "i", reveal);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_r, GDK_CONTROL_MASK, "take.toggle",
                                       NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_q, GDK_CONTROL_MASK, "window.close",
                                       NULL);
}

static void
eg_record_window_init (EgRecordWindow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->desk = eg_desk_new ();
  self->document = eg_document_new ();
  self->misfits = eg_warnings_new ();
  self->aftermath = eg_warnings_new ();
  eg_document_edit (self->document, eg_recall_set_up (self->desk));
  eg_record_sidebar_set_parts (self->sidebar, self->desk, self->document);
  g_signal_connect_swapped (self->desk, "changed", G_CALLBACK (show_set_up), self);
  g_signal_connect_swapped (self->document, "changed", G_CALLBACK (show_set_up), self);
  self->timer = g_timeout_add (TICK_MS, tick, self);
  show_set_up (self);
  show_take (self);
}

EgRecordWindow *
eg_record_window_new (GtkApplication *application)
{
  EgRecordWindow *self = g_object_new (EG_TYPE_RECORD_WINDOW, "application", application, NULL);
  if (eg_preferences ())
    gtk_window_set_default_size (GTK_WINDOW (self),
                                 g_settings_get_int (eg_preferences (), "window-width"),
                                 g_settings_get_int (eg_preferences (), "window-height"));
  return self;
}
