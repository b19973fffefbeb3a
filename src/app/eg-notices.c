#include "eg-notices.h"

#include "eg-error.h"
#include "eg-wording.h"

enum {
  TOAST_CHARACTERS = 44 /* in a line, which the narrowest dialog holds */
};

static GtkWidget *
overlay_inside (GtkWidget *widget)
{
  GtkWidget *found = ADW_IS_TOAST_OVERLAY (widget) ? widget : NULL;
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child && !found;
       child = gtk_widget_get_next_sibling (child))
    found = overlay_inside (child);
  return found;
}

void
eg_tell (GtkWidget *widget, const char *text)
{
  GtkRoot *root = gtk_widget_get_root (widget);
  GtkWidget *overlay = root ? overlay_inside (GTK_WIDGET (root)) : NULL;
  if (!overlay)
    return;
  g_autofree char *worded = eg_reword (widget, text, NULL);
  GtkWidget *label = g_object_new (GTK_TYPE_LABEL, "label", worded, "wrap", TRUE, "width-chars",
                                   (int) MIN (g_utf8_strlen (worded, -1), TOAST_CHARACTERS), NULL);
  adw_toast_overlay_add_toast (ADW_TOAST_OVERLAY (overlay),
                               g_object_new (ADW_TYPE_TOAST, "custom-title", label, NULL));
}

void
eg_append_fresh_warnings (GString *text, const GPtrArray *warnings, const GPtrArray *shown)
{
  for (guint i = 0; i < warnings->len; i++)
    if (!shown || !g_ptr_array_find_with_equal_func ((GPtrArray *) shown, warnings->pdata[i],
                                                     g_str_equal, NULL))
      g_string_append_printf (text, "%s%s", text->len ? "\n\n" : "",
                              (const char *) warnings->pdata[i]);
}

void
eg_alert (GtkWidget *widget, const char *heading, const char *text)
{
  g_autofree char *worded = eg_reword (widget, text, NULL);
  GtkWidget *dialog =
      adw_message_dialog_new (GTK_WINDOW (gtk_widget_get_root (widget)), heading, worded);
  adw_message_dialog_add_response (ADW_MESSAGE_DIALOG (dialog), "close", _ ("_Close"));
  adw_message_dialog_set_default_response (ADW_MESSAGE_DIALOG (dialog), "close");
  gtk_window_present (GTK_WINDOW (dialog));
}
