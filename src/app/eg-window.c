#include "eg-window.h"

#include "eg-array-page.h"
#include "eg-array-words.h"
#include "eg-busy-bar.h"
#include "eg-compare-view.h"
#include "eg-export-bar.h"
#include "eg-file-actions.h"
#include "eg-notices.h"
#include "eg-preferences.h"
#include "eg-record-window.h"
#include "eg-review-pane.h"
#include "eg-sidebar.h"
#include "eg-start-page.h"
#include "eg-trouble-page.h"
#include "eg-view-actions.h"
#include "eg-warning-bar.h"

static const double TIME_PANE_SHARE = 0.28;

struct _EgWindow {
  AdwApplicationWindow parent;
  EgDocument *document;
  EgPlayer *player;
  EgReview *review;
  EgArrayWatch *watch;
  AdwWindowTitle *title;
  GtkWidget *history_buttons;
  GtkWidget *view_buttons;
  GtkStack *pages;
  GtkStack *modes;
  GtkStack *views;
  EgWarningBar *warning_bar;
  EgBusyBar *busy_bar;
  EgMapView *map_view;
  EgTroublePage *trouble;
  EgTimePane *time_pane;
  EgCompareView *compare_view;
  EgArrayPage *array_page;
  GtkWidget *side;
  GtkStack *side_pages;
  EgSidebar *sidebar;
  EgReviewPane *review_pane;
  EgExportBar *export_bar;
};

G_DEFINE_FINAL_TYPE (EgWindow, eg_window, ADW_TYPE_APPLICATION_WINDOW)

static void
show_title (EgWindow *self)
{
  const char *recording = eg_settings_recording (eg_document_settings (self->document))[0];
  const char *project = eg_document_project (self->document);
  g_autofree char *name = recording ? g_filename_display_basename (project ? project : recording)
                                    : g_strdup ("Earglobe");
  g_autofree char *title =
      g_strconcat (eg_document_is_modified (self->document) ? "• " : "", name, NULL);
  g_autofree char *subtitle = project ? g_filename_display_basename (recording) : NULL;
  gtk_window_set_title (GTK_WINDOW (self), title);
  adw_window_title_set_title (self->title, title);
  adw_window_title_set_subtitle (self->title, subtitle);
  gtk_widget_set_visible (self->history_buttons, recording != NULL);
  gtk_widget_set_visible (self->view_buttons, recording != NULL);
}

static double
ask_progress (GtkWidget *window, const char **text)
{
  const EgWindow *self = EG_WINDOW (window);
  const bool maps = eg_document_state (self->document) == EG_DOCUMENT_BUSY;
  *text = maps ? _ ("Mapping") : _ ("Preparing to play");
  return maps ? eg_document_progress (self->document) : eg_player_progress (self->player);
}

static void
show_work (EgWindow *self)
{
  const bool may_be_busy = eg_document_state (self->document) == EG_DOCUMENT_BUSY ||
                           !isnan (eg_player_time_s (self->player));
  eg_busy_bar_watch (self->busy_bar, may_be_busy ? ask_progress : NULL, GTK_WIDGET (self),
                     "view.cancel");
}

/* A wrong count of channels stops the map, whose place then says so. */
static void
show_warnings (EgWindow *self)
{
  const EgArrayCheck *check = eg_array_watch_check (self->watch);
  g_autofree char *misfit =
      check && check->finding != EG_FINDING_COUNT ? eg_array_check_warning (check) : NULL;
  eg_warning_bar_show (self->warning_bar, misfit, eg_document_warnings (self->document));
}

static void
show_document (EgWindow *self)
{
  const EgDocumentState state = eg_document_state (self->document);
  const bool has_trouble = state == EG_DOCUMENT_ASKING || state == EG_DOCUMENT_FAILED;
  const bool was_empty = g_str_equal (gtk_stack_get_visible_child_name (self->pages), "start");
  show_title (self);
  gtk_stack_set_visible_child_name (self->pages, state == EG_DOCUMENT_EMPTY ? "start" : "work");
  gtk_stack_set_visible_child_name (self->views, has_trouble ? "trouble" : "figure");
  if (has_trouble)
    eg_trouble_page_show (self->trouble, self->document);
  else if (was_empty && state != EG_DOCUMENT_EMPTY) /* so that the space bar plays */
    gtk_widget_grab_focus (GTK_WIDGET (eg_map_view_stage (self->map_view)));
  show_warnings (self);
  show_work (self);
}

/* An empty name asks for a geometry table. */
static void
set_content (GtkWidget *window, const char *action, GVariant *value)
{
  EgWindow *self = EG_WINDOW (window);
  const char *name = g_variant_get_string (value, NULL);
  if (*name)
    eg_document_set_content (self->document,
                             g_str_equal (action, "win.array") ? EG_SET_ARRAY : EG_SET_INPUT, name);
  else
    eg_sidebar_choose_geometry (self->sidebar);
}

static void
show_pointed (EgWindow *self, const char *text)
{
  eg_map_view_set_read_out (self->map_view, text);
}

/* In a window that holds nothing yet. */
static void
open_take (GtkWindow *recorder, const char *project)
{
  GtkApplication *application = gtk_window_get_application (recorder);
  GtkWindow *window = NULL;
  for (const GList *link = gtk_application_get_windows (application); link; link = link->next)
    if (EG_IS_WINDOW (link->data) &&
        eg_document_state (EG_WINDOW (link->data)->document) == EG_DOCUMENT_EMPTY)
      window = link->data;
  window = window ? window : GTK_WINDOW (eg_window_new (application));
  gtk_window_present (window);
  g_autoptr (GFile) file = g_file_new_for_path (project);
  eg_file_actions_open (window, &file, 1);
}

void
eg_present_recorder (GtkApplication *application)
{
  for (const GList *link = gtk_application_get_windows (application); link; link = link->next)
    if (EG_IS_RECORD_WINDOW (link->data)) {
      gtk_window_present (link->data);
      return;
    }
  EgRecordWindow *recorder = eg_record_window_new (application);
  g_signal_connect (recorder, "opened", G_CALLBACK (open_take), NULL);
  gtk_window_present (GTK_WINDOW (recorder));
}

static void
show_recorder (GtkWidget *window, G_GNUC_UNUSED const char *action, G_GNUC_UNUSED GVariant *unused)
{
  eg_present_recorder (gtk_window_get_application (GTK_WINDOW (window)));
}

static void
show_shortcuts (GtkWidget *window, G_GNUC_UNUSED const char *action, G_GNUC_UNUSED GVariant *unused)
{
  g_autoptr (GtkBuilder) builder =
      gtk_builder_new_from_resource ("/app/earglobe/Earglobe/shortcuts.ui");
  GtkWindow *shortcuts = GTK_WINDOW (gtk_builder_get_object (builder, "shortcuts"));
  gtk_window_set_transient_for (shortcuts, GTK_WINDOW (window));
  gtk_window_present (shortcuts);
}

static void
show_about (GtkWidget *window, G_GNUC_UNUSED const char *action, G_GNUC_UNUSED GVariant *unused)
{
  adw_show_about_window (GTK_WINDOW (window), "application-name", "Earglobe", "application-icon",
                         EG_APPLICATION_ID, "version", EG_VERSION, "comments",
                         _ ("Calibrated sound levels over a 360° picture"), "license-type",
                         GTK_LICENSE_GPL_3_0, NULL);
}

static gboolean
on_drop (EgWindow *self, const GValue *value)
{
  g_autoptr (GPtrArray) files = g_ptr_array_new ();
  for (const GSList *link = g_value_get_boxed (value); link; link = link->next)
    g_ptr_array_add (files, link->data);
  eg_file_actions_open (GTK_WINDOW (self), (GFile *const *) files->pdata, (int) files->len);
  return TRUE;
}

/* A tall window has more to spare for the spectrogram. */
static void
share_height (EgWindow *self)
{
  const int height = gdk_surface_get_height (gtk_native_get_surface (GTK_NATIVE (self)));
  gtk_widget_set_size_request (GTK_WIDGET (self->time_pane), -1, (int) (TIME_PANE_SHARE * height));
}

static void
realize (GtkWidget *widget)
{
  GTK_WIDGET_CLASS (eg_window_parent_class)->realize (widget);
  g_signal_connect_object (gtk_native_get_surface (GTK_NATIVE (widget)), "notify::height",
                           G_CALLBACK (share_height), widget, G_CONNECT_SWAPPED);
}

static void
eg_window_dispose (GObject *object)
{
  EgWindow *self = EG_WINDOW (object);
  if (self->document) {
    eg_player_close (self->player);
    eg_review_close (self->review);
    eg_array_watch_close (self->watch);
    g_signal_handlers_disconnect_by_data (self->player, self);
    g_signal_handlers_disconnect_by_data (self->document, self);
    eg_document_close (self->document);
  }
  G_OBJECT_CLASS (eg_window_parent_class)->dispose (object);
  g_clear_object (&self->watch);
  g_clear_object (&self->review);
  g_clear_object (&self->player);
  g_clear_object (&self->document);
}

static void
eg_window_class_init (EgWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->dispose = eg_window_dispose;
  widget_class->realize = realize;
  g_type_ensure (EG_TYPE_ARRAY_PAGE);
  g_type_ensure (EG_TYPE_BUSY_BAR);
  g_type_ensure (EG_TYPE_COMPARE_VIEW);
  g_type_ensure (EG_TYPE_EXPORT_BAR);
  g_type_ensure (EG_TYPE_MAP_VIEW);
  g_type_ensure (EG_TYPE_REVIEW_PANE);
  g_type_ensure (EG_TYPE_SIDEBAR);
  g_type_ensure (EG_TYPE_START_PAGE);
  g_type_ensure (EG_TYPE_TIME_PANE);
  g_type_ensure (EG_TYPE_TROUBLE_PAGE);
  g_type_ensure (EG_TYPE_WARNING_BAR);
  gtk_widget_class_set_template_from_resource (widget_class, "/app/earglobe/Earglobe/window.ui");
  gtk_widget_class_bind_template_child (widget_class, EgWindow, title);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, history_buttons);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, view_buttons);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, pages);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, modes);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, views);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, warning_bar);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, busy_bar);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, map_view);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, trouble);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, time_pane);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, compare_view);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, array_page);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, side);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, side_pages);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, sidebar);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, review_pane);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, export_bar);
  gtk_widget_class_bind_template_callback (widget_class, show_pointed);
  gtk_widget_class_install_action (widget_class, "win.array", "s", set_content);
  gtk_widget_class_install_action (widget_class, "win.input", "s", set_content);
  gtk_widget_class_install_action (widget_class, "win.record", NULL, show_recorder);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_r, GDK_CONTROL_MASK, "win.record",
                                       NULL);
  gtk_widget_class_install_action (widget_class, "win.shortcuts", NULL, show_shortcuts);
  gtk_widget_class_install_action (widget_class, "win.about", NULL, show_about);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_question, GDK_CONTROL_MASK,
                                       "win.shortcuts", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_q, GDK_CONTROL_MASK, "window.close",
                                       NULL);
}

static void
eg_window_init (EgWindow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->document = eg_document_new ();
  eg_sidebar_set_document (self->sidebar, self->document);
  self->player = eg_player_new (self->document);
  eg_map_view_set_parts (self->map_view, self->document, self->player);
  eg_time_pane_set_parts (self->time_pane, self->document, self->player);
  eg_compare_view_set_document (self->compare_view, self->document);
  self->watch = eg_array_watch_new (self->document);
  eg_array_page_set_parts (self->array_page, self->document, self->watch);
  g_signal_connect_swapped (self->watch, "changed", G_CALLBACK (show_warnings), self);
  const EgViewParts parts = { GTK_WIDGET (self), self->document,  self->player, self->modes,
                              self->map_view,    self->time_pane, self->side,   self->side_pages };
  eg_view_actions_install (&parts);
  self->review = eg_review_new (self->document);
  eg_review_pane_set_parts (self->review_pane, &parts, self->review);
  g_signal_connect_swapped (self->player, "changed", G_CALLBACK (show_work), self);
  g_signal_connect_swapped (self->player, "remarked", G_CALLBACK (eg_tell), self);
  eg_export_bar_set_document (self->export_bar, self->document);
  eg_file_actions_install (GTK_WINDOW (self), self->document, self->review_pane);
  static const char *const remembered[][2] = { { "window-width", "default-width" },
                                               { "window-height", "default-height" },
                                               { "window-maximized", "maximized" } };
  for (size_t i = 0; eg_preferences () && i < G_N_ELEMENTS (remembered); i++)
    g_settings_bind (eg_preferences (), remembered[i][0], self, remembered[i][1],
                     G_SETTINGS_BIND_GET | G_SETTINGS_BIND_GET_NO_CHANGES | G_SETTINGS_BIND_SET);
  g_signal_connect_swapped (self->document, "changed", G_CALLBACK (show_document), self);

  GtkDropTarget *target = gtk_drop_target_new (GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
  g_signal_connect_swapped (target, "drop", G_CALLBACK (on_drop), self);
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (target));
  show_document (self);
}

EgWindow *
eg_window_new (GtkApplication *application)
{
  return g_object_new (EG_TYPE_WINDOW, "application", application, NULL);
}

EgDocument *
eg_window_document (EgWindow *self)
{
  return self->document;
}

EgPlayer *
eg_window_player (EgWindow *self)
{
  return self->player;
}

EgReview *
eg_window_review (EgWindow *self)
{
  return self->review;
}

EgStage *
eg_window_stage (EgWindow *self)
{
  return eg_map_view_stage (self->map_view);
}
