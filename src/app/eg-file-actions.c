#include "eg-file-actions.h"

#include "eg-calibrate-dialog.h"
#include "eg-chooser.h"
#include "eg-export-dialog.h"
#include "eg-moved-files.h"
#include "eg-notices.h"
#include "eg-opened-paths.h"
#include "eg-preferences.h"
#include "eg-setting-rows.h"
#include "eg-text.h"

static const char KEY[] = "eg-file-actions";

typedef struct Actions Actions;
typedef void (*Sequel) (Actions *self);

struct Actions {
  GtkWindow *window;
  EgDocument *document;
  EgReviewPane *review_pane;
  GSimpleActionGroup *group;

  /* What follows once the work is saved or given up, and what that opens. */
  Sequel sequel;
  GStrv paths;
  EgDemoId demo;
};

static Actions *
actions_of (GtkWidget *window)
{
  return g_object_get_data (G_OBJECT (window), KEY);
}

static const char *
first_file (const Actions *self)
{
  return eg_settings_recording (eg_document_settings (self->document))[0];
}

static void
save_to (Actions *self, const char *path)
{
  g_autoptr (GError) error = NULL;
  if (!eg_document_save (self->document, path, &error)) {
    eg_alert (GTK_WIDGET (self->window), _ ("Cannot Save"), error->message);
    return;
  }
  eg_recent_projects_add (eg_document_project (self->document));
  if (self->sequel)
    self->sequel (self);
}

static void
on_save_chosen (GtkWidget *window, const char *const *paths)
{
  /* The dialog has asked about replacing only the name as it was typed. */
  g_autofree char *whole = g_strconcat (paths[0], ".earglobe", NULL);
  const bool keeps_name =
      eg_has_extension (paths[0], ".earglobe") || g_file_test (whole, G_FILE_TEST_EXISTS);
  save_to (actions_of (window), keeps_name ? paths[0] : whole);
}

static void
save (Actions *self, bool asks_for_name)
{
  const char *project = eg_document_project (self->document);
  if (project && !asks_for_name) {
    save_to (self, project);
    return;
  }
  const char *model = project ? project : first_file (self);
  g_autofree char *name = eg_name_like (model, ".earglobe");
  eg_choose (GTK_WIDGET (self->window),
             (EgChoice){ _ ("Save Project"), "earglobe", name, .beside = model }, on_save_chosen);
}

static void
on_answer (GtkWidget *window, const char *answer)
{
  Actions *self = actions_of (window);
  if (g_str_equal (answer, "save"))
    save (self, false);
  else if (g_str_equal (answer, "discard"))
    self->sequel (self);
}

static AdwMessageDialog *
question_new (const Actions *self, const char *heading, const char *text, const char *discard)
{
  AdwMessageDialog *dialog =
      ADW_MESSAGE_DIALOG (adw_message_dialog_new (self->window, heading, text));
  adw_message_dialog_add_responses (dialog, "close", _ ("_Cancel"), "discard", discard, NULL);
  adw_message_dialog_set_response_appearance (dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
  g_signal_connect_object (dialog, "response", G_CALLBACK (on_answer), self->window,
                           G_CONNECT_SWAPPED);
  return dialog;
}

static void
after_saving (Actions *self, Sequel sequel)
{
  self->sequel = sequel;
  if (!eg_document_is_modified (self->document)) {
    sequel (self);
    return;
  }
  AdwMessageDialog *dialog =
      question_new (self, _ ("Save the Changes?"),
                    _ ("Changes to the project that are not saved will be lost."), _ ("_Discard"));
  adw_message_dialog_add_response (dialog, "save", _ ("_Save"));
  adw_message_dialog_set_response_appearance (dialog, "save", ADW_RESPONSE_SUGGESTED);
  adw_message_dialog_set_default_response (dialog, "save");
  gtk_window_present (GTK_WINDOW (dialog));
}

static void
open_paths (Actions *self)
{
  g_autoptr (GError) error = NULL;
  if (!eg_document_open (self->document, (const char *const *) self->paths, &error))
    eg_alert (GTK_WIDGET (self->window), _ ("Cannot Open"), error->message);
  else if (eg_document_state (self->document) == EG_DOCUMENT_EMPTY)
    eg_tell (GTK_WIDGET (self->window), _ ("The panorama is chosen. Now open a recording."));
  else if (eg_document_project (self->document))
    eg_recent_projects_add (eg_document_project (self->document));
}

static void
open_chosen (GtkWidget *window, const char *const *paths)
{
  Actions *self = actions_of (window);
  g_strfreev (self->paths);
  self->paths = g_strdupv ((char **) paths);
  if (eg_paths_hold_recording (paths))
    after_saving (self, open_paths);
  else
    open_paths (self);
}

void
eg_file_actions_open (GtkWindow *window, GFile *const *files, int count)
{
  g_auto (GStrv) paths = eg_local_paths (GTK_WIDGET (window), files, count);
  if (paths)
    open_chosen (GTK_WIDGET (window), (const char *const *) paths);
}

static void
open_demo (Actions *self)
{
  eg_document_open_demo (self->document, self->demo);
  gtk_widget_activate_action (GTK_WIDGET (self->window), "view.side", "s",
                              self->demo == EG_DEMO_DIVE ? "review" : "settings");
}

static void
destroy_window (gpointer window)
{
  gtk_window_destroy (window);
  g_object_unref (window);
}

/* The question that led here must be gone before its parent is. */
static void
close_window (Actions *self)
{
  g_idle_add_once (destroy_window, g_object_ref (self->window));
}

static void
close_after_saving (Actions *self)
{
  after_saving (self, close_window);
}

static void
close_after_search (Actions *self)
{
  if (!eg_review_pane_is_searching (self->review_pane)) {
    close_after_saving (self);
    return;
  }
  self->sequel = close_after_saving;
  gtk_window_present (GTK_WINDOW (question_new (
      self, _ ("Stop the Search?"), _ ("The events that it has found so far will be lost."),
      _ ("_Stop and Close"))));
}

static gboolean
on_close_request (GtkWidget *window)
{
  Actions *self = actions_of (window);
  eg_setting_rows_apply (window, self->document);
  if (eg_document_running_export (self->document)) {
    self->sequel = close_after_search;
    gtk_window_present (GTK_WINDOW (question_new (
        self, _ ("Stop the Export?"), _ ("Its file is not complete, and will not be written."),
        _ ("_Stop and Close"))));
  } else if (eg_review_pane_is_searching (self->review_pane) ||
             eg_document_is_modified (self->document)) {
    close_after_search (self);
  } else {
    return GDK_EVENT_PROPAGATE;
  }
  return GDK_EVENT_STOP;
}

static void
do_open (Actions *self)
{
  const EgChoice choice = {
    _ ("Open a Recording and a Panorama"),
    EG_SOUND_SUFFIXES " earglobe jpg jpeg png tif tiff webp bmp mp4 mov mkv webm 360 insv pto",
    .takes_several = true
  };
  eg_choose (GTK_WIDGET (self->window), choice, open_chosen);
}

static void
do_open_folder (Actions *self)
{
  eg_choose (GTK_WIDGET (self->window),
             (EgChoice){ _ ("Open a Folder of Sound Files"), .takes_folder = true }, open_chosen);
}

static void
do_open_path (Actions *self, GVariant *path)
{
  open_chosen (GTK_WIDGET (self->window),
               (const char *const[]){ g_variant_get_bytestring (path), NULL });
}

static void
do_demo (Actions *self, GVariant *name)
{
  self->demo =
      g_str_equal (g_variant_get_string (name, NULL), "dive") ? EG_DEMO_DIVE : EG_DEMO_CABIN;
  after_saving (self, open_demo);
}

static void
do_recover (Actions *self, GVariant *folder)
{
  g_autoptr (GError) error = NULL;
  if (!eg_document_recover (self->document, g_variant_get_bytestring (folder), &error))
    eg_alert (GTK_WIDGET (self->window), _ ("Cannot Recover"), error->message);
}

static void
do_save (Actions *self, G_GNUC_UNUSED GVariant *unused, GAction *action)
{
  self->sequel = NULL;
  if (eg_setting_rows_apply (GTK_WIDGET (self->window), self->document))
    save (self, g_str_equal (g_action_get_name (action), "save-as"));
}

static void
do_step (Actions *self, G_GNUC_UNUSED GVariant *unused, GAction *action)
{
  eg_document_step (self->document, g_str_equal (g_action_get_name (action), "undo") ? -1 : 1);
}

static void
on_located (GtkWidget *window, const char *const *paths)
{
  eg_document_relocate (actions_of (window)->document, paths[0]);
}

static void
do_locate (Actions *self)
{
  const char *missing = eg_settings_missing_file (eg_document_settings (self->document));
  if (!missing) {
    eg_document_refresh (self->document);
    return;
  }
  g_autofree char *name = g_filename_display_basename (missing);
  g_autofree char *title = g_strdup_printf (_ ("Locate %s"), name);
  eg_choose (GTK_WIDGET (self->window),
             (EgChoice){ title, .beside = eg_document_project (self->document) }, on_located);
}

static void
do_export (Actions *self)
{
  gtk_window_present (eg_export_dialog_new (self->window, self->document, EG_EXPORT_MAP));
}

static void
do_export_kind (Actions *self, GVariant *kind)
{
  gtk_window_present (
      eg_export_dialog_new (self->window, self->document, g_variant_get_int32 (kind)));
}

static void
do_calibrate (Actions *self)
{
  gtk_window_present (eg_calibrate_dialog_new (self->window, self->document));
}

static void
enable (const Actions *self, const char *name, bool is_enabled)
{
  g_simple_action_set_enabled (
      G_SIMPLE_ACTION (g_action_map_lookup_action (G_ACTION_MAP (self->group), name)), is_enabled);
}

static void
show_document (GtkWidget *window)
{
  const Actions *self = actions_of (window);
  const EgDocumentState state = eg_document_state (self->document);
  const bool can_write = first_file (self) && state != EG_DOCUMENT_ASKING &&
                         !eg_document_running_export (self->document);
  enable (self, "save", first_file (self));
  enable (self, "save-as", first_file (self));
  enable (self, "export", can_write);
  enable (self, "export-kind", can_write);
  enable (self, "calibrate", can_write);
  enable (self, "undo", eg_document_can_step (self->document, -1));
  enable (self, "redo", eg_document_can_step (self->document, 1));
}

static void
actions_free (gpointer data)
{
  Actions *self = data;
  g_object_unref (self->group);
  g_strfreev (self->paths);
  g_free (self);
}

void
eg_file_actions_install (GtkWindow *window, EgDocument *document, EgReviewPane *review_pane)
{
  static const struct {
    const char *name;
    const char *parameter;
    GCallback activate;
    const char *keys;
  } actions[] = {
    { "open", NULL, G_CALLBACK (do_open), "<Control>o" },
    { "open-folder", NULL, G_CALLBACK (do_open_folder), "<Control><Shift>o" },
    { "open-path", "ay", G_CALLBACK (do_open_path), NULL },
    { "demo", "s", G_CALLBACK (do_demo), NULL },
    { "recover", "ay", G_CALLBACK (do_recover), NULL },
    { "save", NULL, G_CALLBACK (do_save), "<Control>s" },
    { "save-as", NULL, G_CALLBACK (do_save), "<Control><Shift>s" },
    { "undo", NULL, G_CALLBACK (do_step), "<Control>z" },
    { "redo", NULL, G_CALLBACK (do_step), "<Control><Shift>z|<Control>y" },
    { "locate", NULL, G_CALLBACK (do_locate), NULL },
    { "export", NULL, G_CALLBACK (do_export), "<Control>e" },
    { "export-kind", "i", G_CALLBACK (do_export_kind), NULL },
    { "calibrate", NULL, G_CALLBACK (do_calibrate), NULL },
  };
  Actions *self = g_new (Actions, 1);
  *self = (Actions){ window, document, review_pane, .group = g_simple_action_group_new () };
  g_object_set_data_full (G_OBJECT (window), KEY, self, actions_free);
  /* Before the entries, whose own undo would take the keys. */
  GtkEventController *keys = gtk_shortcut_controller_new ();
  gtk_event_controller_set_propagation_phase (keys, GTK_PHASE_CAPTURE);
  for (size_t i = 0; i < G_N_ELEMENTS (actions); i++) {
    g_autoptr (GSimpleAction) action =
        g_simple_action_new (actions[i].name, (const GVariantType *) actions[i].parameter);
    g_signal_connect_swapped (action, "activate", actions[i].activate, self);
    g_action_map_add_action (G_ACTION_MAP (self->group), G_ACTION (action));
    g_autofree char *name = g_strconcat ("file.", actions[i].name, NULL);
    if (actions[i].keys)
      gtk_shortcut_controller_add_shortcut (
          GTK_SHORTCUT_CONTROLLER (keys),
          gtk_shortcut_new (gtk_shortcut_trigger_parse_string (actions[i].keys),
                            gtk_named_action_new (name)));
  }
  gtk_widget_add_controller (GTK_WIDGET (window), keys);
  gtk_widget_insert_action_group (GTK_WIDGET (window), "file", G_ACTION_GROUP (self->group));
  g_signal_connect (window, "close-request", G_CALLBACK (on_close_request), NULL);
  g_signal_connect_swapped (document, "changed", G_CALLBACK (show_document), window);
  show_document (GTK_WIDGET (window));
}
