#include "eg-setting-rows.h"

#include "eg-file-row.h"
#include "eg-notices.h"

typedef void (*Visit) (GtkWidget *control, EgSettingId id, EgDocument *document);

static void
visit_controls (GtkWidget *widget, Visit visit, EgDocument *document)
{
  const EgSettingId id = eg_setting_find (gtk_widget_get_name (widget));
  if (id != EG_SETTINGS) {
    visit (widget, id, document);
    return;
  }
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child;
       child = gtk_widget_get_next_sibling (child))
    visit_controls (child, visit, document);
}

static int
first_word_item (EgSettingId id)
{
  return eg_setting (id)->fallback ? 0 : 1;
}

static const char *
entry_text (const EgSettings *settings, EgSettingId id)
{
  const bool is_replaced = id == EG_SET_RANGE && eg_settings_has (settings, EG_SET_SCALE);
  const char *text = is_replaced ? NULL : eg_settings_text (settings, id);
  return text ? text : "";
}

static const char *
file_path (const EgSettings *settings, EgSettingId id)
{
  return eg_settings_is_path (settings, id) ? eg_settings_text (settings, id) : NULL;
}

static guint
combo_item (const EgSettings *settings, EgSettingId id)
{
  return eg_settings_choice (settings, id) + first_word_item (id);
}

static void
apply (GtkWidget *control, EgDocument *document)
{
  const EgSettingId id = eg_setting_find (gtk_widget_get_name (control));
  const EgSettings *settings = eg_document_settings (document);
  g_autofree char *text = NULL;
  if (ADW_IS_ENTRY_ROW (control)) {
    text = g_strstrip (g_strdup (gtk_editable_get_text (GTK_EDITABLE (control))));
    gtk_widget_remove_css_class (control, "error");
    if (g_str_equal (text, entry_text (settings, id)))
      return;
  } else if (id == EG_SET_BACKGROUND) {
    const char *const *paths = eg_file_row_paths (EG_FILE_ROW (control));
    if (!g_strv_equal (paths, eg_settings_texts (settings, id)))
      eg_document_set_background (document, paths);
    return;
  } else if (EG_IS_FILE_ROW (control)) {
    const char *path = eg_file_row_path (EG_FILE_ROW (control));
    if (g_strcmp0 (path, file_path (settings, id)) == 0)
      return;
    text = g_strdup (path ? path : "");
    if (id == EG_SET_ANNOTATIONS && eg_settings_has (settings, EG_SET_ANNOTATION_TEXT))
      eg_tell (control,
               _ ("This table replaces the project’s own annotations. Undo brings them back."));
  } else if (ADW_IS_COMBO_ROW (control)) {
    const guint item = adw_combo_row_get_selected (ADW_COMBO_ROW (control));
    const int word = (int) item - first_word_item (id);
    if (item == combo_item (settings, id))
      return;
    text = g_strdup (word >= 0 ? eg_setting (id)->words[word] : "");
  } else {
    const bool is_on = gtk_switch_get_active (GTK_SWITCH (control));
    if (is_on == eg_settings_flag (settings, id))
      return;
    text = g_strdup (is_on ? "true" : "");
  }

  g_autoptr (GError) error = NULL;
  if (!eg_document_set (document, id, *text ? text : NULL, &error)) {
    gtk_widget_add_css_class (control, "error");
    eg_tell (control, error->message);
  }
}

static void
on_notify (GtkWidget *control, G_GNUC_UNUSED GParamSpec *property, EgDocument *document)
{
  apply (control, document);
}

/* A value that was typed and left must not stand beside a map made without it. */
static void
on_leave (GtkEventController *focus, EgDocument *document)
{
  GtkWidget *control = gtk_event_controller_get_widget (focus);
  if (gtk_widget_get_mapped (control) && !gtk_widget_has_css_class (control, "error"))
    apply (control, document);
}

static void
bind (GtkWidget *control, EgSettingId id, EgDocument *document)
{
  if (!ADW_IS_COMBO_ROW (control)) /* where it would cover the open list */
    gtk_widget_set_tooltip_text (control, _ (eg_setting (id)->help));
  if (id == EG_SET_BACKGROUND)
    eg_file_row_take_several (EG_FILE_ROW (control));
  if (!ADW_IS_ENTRY_ROW (control)) {
    const char *signal = GTK_IS_SWITCH (control) ? "notify::active" : "notify::selected";
    g_signal_connect_object (control, EG_IS_FILE_ROW (control) ? "notify::path" : signal,
                             G_CALLBACK (on_notify), document, 0);
    return;
  }
  adw_entry_row_set_show_apply_button (ADW_ENTRY_ROW (control), TRUE);
  g_signal_connect_object (control, "apply", G_CALLBACK (apply), document, 0);
  GtkEventController *focus = gtk_event_controller_focus_new ();
  g_signal_connect_object (focus, "leave", G_CALLBACK (on_leave), document, 0);
  gtk_widget_add_controller (control, focus);
}

/* An entry is left alone until its setting changes, since the user may be typing in it. */
static void
show (GtkWidget *control, EgSettingId id, EgDocument *document)
{
  const EgSettings *settings = eg_document_settings (document);
  if (ADW_IS_COMBO_ROW (control)) {
    adw_combo_row_set_selected (ADW_COMBO_ROW (control), combo_item (settings, id));
  } else if (id == EG_SET_BACKGROUND) {
    eg_file_row_set_paths (EG_FILE_ROW (control), eg_settings_texts (settings, id));
  } else if (EG_IS_FILE_ROW (control)) {
    eg_file_row_set_path (EG_FILE_ROW (control), file_path (settings, id));
  } else if (GTK_IS_SWITCH (control)) {
    gtk_switch_set_active (GTK_SWITCH (control), eg_settings_flag (settings, id));
  } else if (g_strcmp0 (g_object_get_data (G_OBJECT (control), "shown"),
                        entry_text (settings, id)) != 0) {
    g_object_set_data_full (G_OBJECT (control), "shown", g_strdup (entry_text (settings, id)),
                            g_free);
    if (!g_str_equal (gtk_editable_get_text (GTK_EDITABLE (control)), entry_text (settings, id)))
      gtk_editable_set_text (GTK_EDITABLE (control), entry_text (settings, id));
    gtk_widget_remove_css_class (control, "error");
  }
}

static bool
holds_refusal (GtkWidget *widget)
{
  bool does = ADW_IS_ENTRY_ROW (widget) && gtk_widget_has_css_class (widget, "error");
  if (does)
    eg_tell (widget, _ ("Mend or clear the red field first"));
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child && !does;
       child = gtk_widget_get_next_sibling (child))
    does = gtk_widget_get_mapped (child) && holds_refusal (child);
  return does;
}

void
eg_setting_rows_bind (GtkWidget *root, EgDocument *document)
{
  visit_controls (root, show, document);
  visit_controls (root, bind, document);
}

void
eg_setting_rows_show (GtkWidget *root, EgDocument *document)
{
  visit_controls (root, show, document);
}

bool
eg_setting_rows_apply (GtkWidget *root, EgDocument *document)
{
  GtkWidget *focus = gtk_root_get_focus (gtk_widget_get_root (root));
  GtkWidget *row = focus ? gtk_widget_get_ancestor (focus, ADW_TYPE_ENTRY_ROW) : NULL;
  if (row && eg_setting_find (gtk_widget_get_name (row)) != EG_SETTINGS)
    apply (row, document);
  return !holds_refusal (root);
}
