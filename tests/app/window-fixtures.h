/* The real window on an X server, worked through its widgets. GTK's warnings are fatal. */
#pragma once

#include "../media/box-fixtures.h"
#include "eg-takes.h"
#include "eg-window.h"

/* A test that waits in vain fails, rather than hangs. */
#define wait_until(condition)                                                                      \
  for (const gint64 end_us_ = g_get_monotonic_time () + 120 * G_TIME_SPAN_SECOND; !(condition);) { \
    g_assert_cmpint (g_get_monotonic_time (), <, end_us_);                                         \
    if (!g_main_context_iteration (NULL, FALSE))                                                   \
      g_usleep (1000);                                                                             \
  }

static const EgWave WAVES[] = { { 78, -14, 80, { 800, 1250 }, 1 },
                                { -100, 30, 74, { 3200, 5000 }, 2 } };

static inline GtkWidget *
find (GtkWidget *widget, GType type, const char *property, const char *value)
{
  if (G_TYPE_CHECK_INSTANCE_TYPE (widget, type)) {
    g_autofree char *own = NULL;
    g_object_get (widget, property, &own, NULL);
    if (own && g_strrstr (own, value))
      return widget;
  }
  GtkWidget *found = NULL;
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child && !found;
       child = gtk_widget_get_next_sibling (child))
    found = find (child, type, property, value);
  return found;
}

static inline GtkWidget *
row (EgWindow *window, const char *title)
{
  GtkWidget *found = find (GTK_WIDGET (window), ADW_TYPE_PREFERENCES_ROW, "title", title);
  g_assert_nonnull (found);
  return found;
}

static inline bool
says (EgWindow *window, const char *text)
{
  return find (GTK_WIDGET (window), GTK_TYPE_LABEL, "label", text) != NULL;
}

static inline void
type_in (EgWindow *window, const char *title, const char *text)
{
  gtk_editable_set_text (GTK_EDITABLE (row (window, title)), text);
  g_signal_emit_by_name (row (window, title), "apply");
}

static inline EgDocumentState
settle (EgWindow *window)
{
  while (eg_document_state (eg_window_document (window)) == EG_DOCUMENT_BUSY)
    g_main_context_iteration (NULL, TRUE);
  for (int i = 0; i < 20; i++)
    g_main_context_iteration (NULL, FALSE);
  return eg_document_state (eg_window_document (window));
}

static inline const EgMapResult *
shown (EgWindow *window)
{
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_READY);
  return eg_document_result (eg_window_document (window));
}

static inline void
open_file (EgWindow *window, const char *path)
{
  g_assert_true (eg_document_open (eg_window_document (window), PATHS (path), NULL));
}

static inline EgWindow *
window_with (const char *path)
{
  EgWindow *window = eg_window_new (GTK_APPLICATION (g_application_get_default ()));
  gtk_window_present (GTK_WINDOW (window));
  open_file (window, path);
  return window;
}

static inline void
write_file (EgWindow *window, EgExportKind kind, const char *other, const char *path)
{
  EgDocument *document = eg_window_document (window);
  eg_document_export (document, eg_export_new (kind, eg_document_settings (document), other, path));
  while (eg_document_running_export (document))
    g_main_context_iteration (NULL, TRUE);
}

static inline void
set (EgWindow *window, EgSettingId id, const char *text)
{
  g_assert_true (eg_document_set (eg_window_document (window), id, text, NULL));
}

/* `parameter` is the text of a GVariant, or NULL. */
static inline void
act (EgWindow *window, const char *action, const char *parameter)
{
  g_assert_true (gtk_widget_activate_action_variant (
      GTK_WIDGET (window), action, parameter ? g_variant_new_parsed (parameter) : NULL));
}

/* Once the document's map is on the screen. */
static inline const EgFigureContent *
staged (EgWindow *window)
{
  shown (window);
  const EgFigureContent *content = eg_document_view (eg_window_document (window))->content;
  wait_until (eg_stage_content (eg_window_stage (window)) == content);
  return content;
}

/* It lasts as long as the process. */
static inline void
start_application (int *argc, char ***argv)
{
  eg_test_init (argc, argv);
  g_autofree char *folder = g_get_current_dir ();
  g_setenv ("XDG_CACHE_HOME", folder, TRUE);
  g_setenv ("XDG_STATE_HOME", folder, TRUE);
  AdwApplication *application = adw_application_new (NULL, G_APPLICATION_NON_UNIQUE);
  g_application_set_resource_base_path (G_APPLICATION (application), "/app/earglobe/Earglobe");
  g_assert_true (g_application_register (G_APPLICATION (application), NULL, NULL));
}
