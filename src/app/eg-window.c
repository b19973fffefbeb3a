#include "eg-window.h"

#include "eg-export-bar.h"
#include "eg-file-actions.h"
#include "eg-geometry.h"
#include "eg-map-view.h"
#include "eg-moved-files.h"
#include "eg-preferences.h"
#include "eg-sidebar.h"
#include "eg-spectrogram-view.h"
#include "eg-start-page.h"

enum {
  PROGRESS_INTERVAL_MS = 100
};

struct _EgWindow {
  AdwApplicationWindow parent;
  EgDocument *document;
  guint progress_source;
  AdwWindowTitle *title;
  GtkStack *pages;
  GtkStack *views;
  EgMapView *map_view;
  EgSpectrogramView *spectrogram;
  GtkLabel *read_out;
  AdwStatusPage *question;
  GtkListBox *answers;
  AdwStatusPage *failure;
  GtkRevealer *warning_bar;
  GtkLabel *warning_label;
  GtkWidget *progress_bar;
  GtkProgressBar *progress;
  EgSidebar *sidebar;
  GtkWidget *history_buttons;
  GtkWidget *locate;
  EgExportBar *export_bar;
};

G_DEFINE_FINAL_TYPE (EgWindow, eg_window, ADW_TYPE_APPLICATION_WINDOW)

static void
add_answer (EgWindow *self, const char *title, const char *subtitle, const char *action,
            const char *target)
{
  GtkWidget *row = g_object_new (ADW_TYPE_ACTION_ROW, "title", title, "subtitle", subtitle,
                                 "activatable", TRUE, NULL);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (row), "s", target);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (row), action);
  adw_action_row_add_suffix (ADW_ACTION_ROW (row),
                             gtk_image_new_from_icon_name ("go-next-symbolic"));
  gtk_list_box_append (self->answers, row);
}

static void
ask_for_array (EgWindow *self)
{
  const int channels = eg_document_channels (self->document);
  const int order = eg_ambisonic_order (channels);
  g_autofree char *description = g_strdup_printf (
      g_dngettext (GETTEXT_PACKAGE, "The file does not say what its %d channel is.",
                   "The file does not say what its %d channels are.", channels),
      channels);
  adw_status_page_set_description (self->question, description);
  for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index (self->answers, 0));)
    gtk_list_box_remove (self->answers, GTK_WIDGET (row));
  if (order >= 1 && order <= EG_MAX_ORDER)
    add_answer (self, "AmbiX", _ ("Ambisonics as most recorders and tools write it"), "win.input",
                "ambix");
  if (order >= 1 && order <= EG_MAX_FUMA_ORDER)
    add_answer (self, "FuMa", _ ("The older B-format"), "win.input", "fuma");
  for (const EgPreset *preset = eg_presets (); preset->name; preset++)
    if (preset->capsules == channels)
      add_answer (self, _ (preset->label), _ ("Raw capsules, by nominal geometry"), "win.array",
                  preset->name);
  add_answer (self, _ ("Geometry File…"), _ ("A table of capsule positions"), "win.array", "");
}

static void
show_warnings (EgWindow *self, const GPtrArray *warnings)
{
  g_autoptr (GString) text = g_string_new (NULL);
  for (guint i = 0; warnings && i < warnings->len; i++)
    g_string_append_printf (text, "%s%s", i ? "\n" : "", (const char *) warnings->pdata[i]);
  gtk_label_set_text (self->warning_label, text->str);
  gtk_revealer_set_reveal_child (self->warning_bar, text->len > 0);
}

static gboolean
show_progress (gpointer user_data)
{
  EgWindow *self = user_data;
  gtk_progress_bar_set_fraction (self->progress, eg_document_progress (self->document));
  gtk_widget_set_visible (self->progress_bar, TRUE);
  return G_SOURCE_CONTINUE;
}

static void
show_failure (EgWindow *self)
{
  const char *missing = eg_settings_missing_file (eg_document_settings (self->document));
  g_autofree char *name = missing ? g_filename_display_basename (missing) : NULL;
  g_autofree char *title =
      missing ? g_strdup_printf (_ ("Where Is %s?"), name) : g_strdup (_ ("No Map"));
  g_autofree char *markup = g_markup_escape_text (eg_document_failure (self->document), -1);
  adw_status_page_set_title (self->failure, title);
  adw_status_page_set_description (self->failure, markup);
  gtk_button_set_label (GTK_BUTTON (self->locate), missing ? _ ("_Locate…") : _ ("_Try Again"));
}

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
}

static void
show_view (EgWindow *self, EgDocumentState state)
{
  gtk_stack_set_visible_child_name (self->pages, state == EG_DOCUMENT_EMPTY ? "start" : "work");
  if (state == EG_DOCUMENT_ASKING) {
    ask_for_array (self);
    gtk_stack_set_visible_child_name (self->views, "question");
    gtk_widget_grab_focus (GTK_WIDGET (gtk_list_box_get_row_at_index (self->answers, 0)));
  } else if (state == EG_DOCUMENT_FAILED) {
    show_failure (self);
    gtk_stack_set_visible_child_name (self->views, "failure");
  } else {
    gtk_stack_set_visible_child_name (self->views, "figure");
  }
}

static void
show_document (EgWindow *self)
{
  const EgDocumentState state = eg_document_state (self->document);
  show_title (self);
  show_view (self, state);
  show_warnings (self, eg_document_warnings (self->document));

  g_clear_handle_id (&self->progress_source, g_source_remove);
  if (state == EG_DOCUMENT_BUSY)
    self->progress_source = g_timeout_add (PROGRESS_INTERVAL_MS, show_progress, self);
  else
    gtk_widget_set_visible (self->progress_bar, FALSE);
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
  gtk_label_set_text (self->read_out,
                      text ? text : _ ("Drag a box below to choose seconds and a band"));
}

static void
zoom (GtkWidget *window, const char *action, G_GNUC_UNUSED GVariant *unused)
{
  eg_spectrogram_view_zoom (EG_WINDOW (window)->spectrogram,
                            g_str_equal (action, "win.zoom-in") ? 0.5 : 2);
}

static void
choose_all (GtkWidget *window, G_GNUC_UNUSED const char *action, G_GNUC_UNUSED GVariant *unused)
{
  EgWindow *self = EG_WINDOW (window);
  EgSettings *settings = eg_settings_copy (eg_document_settings (self->document));
  eg_settings_set (settings, EG_SET_TRIM, NULL, NULL);
  for (EgSettingId id = EG_SET_BAND; id <= EG_SET_THIRD; id++)
    eg_settings_set (settings, id, NULL, NULL);
  eg_document_edit (self->document, settings);
  eg_spectrogram_view_zoom (self->spectrogram, INFINITY);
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

static void
eg_window_dispose (GObject *object)
{
  EgWindow *self = EG_WINDOW (object);
  g_clear_handle_id (&self->progress_source, g_source_remove);
  if (self->document) {
    g_signal_handlers_disconnect_by_data (self->document, self);
    eg_document_close (self->document);
  }
  G_OBJECT_CLASS (eg_window_parent_class)->dispose (object);
  g_clear_object (&self->document);
}

static void
eg_window_class_init (EgWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->dispose = eg_window_dispose;
  g_type_ensure (EG_TYPE_EXPORT_BAR);
  g_type_ensure (EG_TYPE_MAP_VIEW);
  g_type_ensure (EG_TYPE_SIDEBAR);
  g_type_ensure (EG_TYPE_SPECTROGRAM_VIEW);
  g_type_ensure (EG_TYPE_START_PAGE);
  gtk_widget_class_set_template_from_resource (widget_class, "/app/earglobe/Earglobe/window.ui");
  gtk_widget_class_bind_template_child (widget_class, EgWindow, title);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, pages);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, views);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, map_view);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, spectrogram);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, read_out);
  gtk_widget_class_bind_template_callback (widget_class, show_pointed);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, question);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, answers);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, failure);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, warning_bar);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, warning_label);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, progress_bar);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, progress);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, sidebar);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, history_buttons);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, locate);
  gtk_widget_class_bind_template_child (widget_class, EgWindow, export_bar);
  gtk_widget_class_install_action (widget_class, "win.array", "s", set_content);
  gtk_widget_class_install_action (widget_class, "win.input", "s", set_content);
  gtk_widget_class_install_action (widget_class, "win.zoom-in", NULL, zoom);
  gtk_widget_class_install_action (widget_class, "win.zoom-out", NULL, zoom);
  gtk_widget_class_install_action (widget_class, "win.choose-all", NULL, choose_all);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_plus, GDK_CONTROL_MASK, "win.zoom-in",
                                       NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_equal, GDK_CONTROL_MASK, "win.zoom-in",
                                       NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_minus, GDK_CONTROL_MASK,
                                       "win.zoom-out", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_0, GDK_CONTROL_MASK, "win.choose-all",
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
  eg_map_view_set_document (self->map_view, self->document);
  eg_spectrogram_view_set_document (self->spectrogram, self->document);
  show_pointed (self, NULL);
  eg_export_bar_set_document (self->export_bar, self->document);
  eg_file_actions_install (GTK_WINDOW (self), self->document);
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
