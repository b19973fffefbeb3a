#include "eg-wording.h"

#include <string.h>

#include "eg-error.h"

enum {
  UNFOLDING_MS = 300
};

/* Of two, one that the medium hides comes last. */
static GtkWidget *
named_inside (GtkWidget *widget, const char *name)
{
  GtkWidget *found = g_str_equal (gtk_widget_get_name (widget), name) ? widget : NULL;
  for (GtkWidget *child = gtk_widget_get_first_child (widget);
       child && !(found && gtk_widget_get_visible (found));
       child = gtk_widget_get_next_sibling (child)) {
    GtkWidget *inner = named_inside (child, name);
    found = inner ? inner : found;
  }
  return found;
}

/* Some settings are made through a list of choices. */
static const char *
control_name (EgSettingId id)
{
  switch (id) {
  case EG_SET_ARRAY:
  case EG_SET_INPUT:
    return "content-choice";
  case EG_SET_BAND:
  case EG_SET_OCTAVE:
    return "band-choice";
  case EG_SET_RIG:
    return "rig-choice";
  default:
    return eg_setting_key (id);
  }
}

/* In the widget's window, or in the one that this belongs to. */
static GtkWidget *
row_named (GtkWidget *widget, const char *name)
{
  for (GtkWindow *window = GTK_WINDOW (gtk_widget_get_root (widget)); window;
       window = gtk_window_get_transient_for (window)) {
    GtkWidget *control = named_inside (GTK_WIDGET (window), name);
    if (control)
      return gtk_widget_get_ancestor (control, ADW_TYPE_PREFERENCES_ROW);
  }
  return NULL;
}

static GtkWidget *
row_of (GtkWidget *widget, EgSettingId id)
{
  return row_named (widget, control_name (id));
}

/* Without the unit or the example that follows it. */
static char *
short_title (GtkWidget *row)
{
  const char *title = adw_preferences_row_get_title (ADW_PREFERENCES_ROW (row));
  return g_strndup (title, strcspn (title, ",:;"));
}

typedef struct {
  GtkWidget *widget;
  EgSettingId first;
} Rewording;

static gboolean
name_control (const GMatchInfo *match, GString *text, gpointer user_data)
{
  Rewording *rewording = user_data;
  g_autofree char *option = g_match_info_fetch (match, 0);
  const EgSettingId id = eg_setting_find (option + strlen ("--"));
  GtkWidget *own = id == EG_SETTINGS ? NULL : row_of (rewording->widget, id);
  GtkWidget *row = own ? own : row_named (rewording->widget, option);
  g_autofree char *title = row ? short_title (row) : NULL;
  if (row)
    g_string_append_printf (text, _ ("“%s”"), title);
  else
    g_string_append (text, option);
  if (own && rewording->first == EG_SETTINGS)
    rewording->first = id;
  return FALSE;
}

char *
eg_reword (GtkWidget *widget, const char *message, EgSettingId *mend)
{
  g_autoptr (GRegex) option = g_regex_new ("(?<![^ (])--[a-z]+(-[a-z]+)*", 0, 0, NULL);
  g_autofree char *valid = g_utf8_make_valid (message, -1);
  Rewording rewording = { widget, EG_SETTINGS };
  char *text = g_regex_replace_eval (option, valid, -1, 0, 0, name_control, &rewording, NULL);
  if (mend)
    *mend = rewording.first;
  return text;
}

void
eg_offer_mending (GtkButton *button, EgSettingId id)
{
  gtk_widget_set_visible (GTK_WIDGET (button), id != EG_SETTINGS);
  if (id == EG_SETTINGS)
    return;
  g_autofree char *title = short_title (row_of (GTK_WIDGET (button), id));
  g_autofree char *label = g_strdup_printf (_ ("Change “%s”"), title);
  gtk_button_set_label (button, _ ("Change…"));
  gtk_widget_set_tooltip_text (GTK_WIDGET (button), label);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "i", id);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "view.reveal");
}

static void
focus_row (gpointer row)
{
  if (gtk_widget_get_mapped (row)) {
    gtk_widget_grab_focus (row);
    gtk_window_set_focus_visible (GTK_WINDOW (gtk_widget_get_root (row)), TRUE);
  }
  g_object_unref (row);
}

/* The sidebar scrolls to the focus, so the row must have its place first. */
void
eg_reveal_control (GtkWidget *widget, EgSettingId id)
{
  GtkWidget *row = row_of (widget, id);
  for (GtkWidget *outer = row; outer; outer = gtk_widget_get_parent (outer))
    if (ADW_IS_EXPANDER_ROW (outer))
      adw_expander_row_set_expanded (ADW_EXPANDER_ROW (outer), TRUE);
    else if (GTK_IS_MENU_BUTTON (outer))
      gtk_menu_button_popup (GTK_MENU_BUTTON (outer));
  if (row)
    g_timeout_add_once (UNFOLDING_MS, focus_row, g_object_ref (row));
}
