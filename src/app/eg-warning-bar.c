#include "eg-warning-bar.h"

#include "eg-wording.h"

struct _EgWarningBar {
  AdwBin parent;
  GtkScrolledWindow *scroller;
  GtkBox *lines;
  char *shown; /* all of them, joined */
};

G_DEFINE_FINAL_TYPE (EgWarningBar, eg_warning_bar, ADW_TYPE_BIN)

/* Returns its button. */
static GtkButton *
add_line (EgWarningBar *self, const char *text)
{
  GtkBox *line = GTK_BOX (gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 12));
  GtkWidget *button = g_object_new (GTK_TYPE_BUTTON, "valign", GTK_ALIGN_CENTER, NULL);
  gtk_box_append (line, g_object_new (GTK_TYPE_LABEL, "label", text, "wrap", TRUE, "wrap-mode",
                                      PANGO_WRAP_WORD_CHAR, "xalign", 0.0, "hexpand", TRUE, NULL));
  gtk_box_append (line, button);
  gtk_box_append (self->lines, GTK_WIDGET (line));
  return GTK_BUTTON (button);
}

static void
add_warning (EgWarningBar *self, const char *warning)
{
  EgSettingId mend = EG_SETTINGS;
  g_autofree char *text = eg_reword (GTK_WIDGET (self), warning, &mend);
  eg_offer_mending (add_line (self, text), mend);
}

static void
add_misfit (EgWarningBar *self, const char *misfit)
{
  g_autofree char *text = g_utf8_make_valid (misfit, -1);
  GtkButton *button = add_line (self, text);
  gtk_button_set_label (button, _ ("Show the Array"));
  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "s", "array");
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "view.mode");
}

/* A scrolled window asks for the height that its lines would have unwrapped. */
static gboolean
fit_lines (GtkWidget *widget, G_GNUC_UNUSED GdkFrameClock *clock, G_GNUC_UNUSED gpointer unused)
{
  const EgWarningBar *self = EG_WARNING_BAR (widget);
  const int width = gtk_widget_get_width (GTK_WIDGET (self->lines));
  int least_width = 0, height = 0;
  gtk_widget_measure (GTK_WIDGET (self->lines), GTK_ORIENTATION_HORIZONTAL, -1, &least_width, NULL,
                      NULL, NULL);
  if (width > 0)
    gtk_widget_measure (GTK_WIDGET (self->lines), GTK_ORIENTATION_VERTICAL,
                        MAX (width, least_width), &height, NULL, NULL, NULL);
  gtk_scrolled_window_set_min_content_height (
      self->scroller, MIN (height, gtk_scrolled_window_get_max_content_height (self->scroller)));
  return G_SOURCE_REMOVE;
}

static void
fit_soon (GtkWidget *self)
{
  gtk_widget_add_tick_callback (self, fit_lines, NULL, NULL);
}

void
eg_warning_bar_show (EgWarningBar *self, const char *misfit, const GPtrArray *warnings)
{
  g_autoptr (GString) all = g_string_new (misfit);
  for (guint i = 0; warnings && i < warnings->len; i++)
    g_string_append (all, warnings->pdata[i]);
  if (g_strcmp0 (all->str, self->shown) == 0)
    return;
  g_free (self->shown);
  self->shown = g_strdup (all->str);
  for (GtkWidget *line; (line = gtk_widget_get_first_child (GTK_WIDGET (self->lines)));)
    gtk_box_remove (self->lines, line);
  if (misfit)
    add_misfit (self, misfit);
  for (guint i = 0; warnings && i < warnings->len; i++)
    add_warning (self, warnings->pdata[i]);
  gtk_widget_set_visible (GTK_WIDGET (self), all->len > 0);
  fit_soon (GTK_WIDGET (self));
}

static void
on_close (GtkWidget *self)
{
  gtk_widget_set_visible (self, FALSE);
}

static void
finalize (GObject *object)
{
  g_free (EG_WARNING_BAR (object)->shown);
  G_OBJECT_CLASS (eg_warning_bar_parent_class)->finalize (object);
}

static void
eg_warning_bar_class_init (EgWarningBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->finalize = finalize;
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/warning-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, EgWarningBar, scroller);
  gtk_widget_class_bind_template_child (widget_class, EgWarningBar, lines);
  gtk_widget_class_bind_template_callback (widget_class, on_close);
}

static void
eg_warning_bar_init (EgWarningBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  g_signal_connect_object (gtk_scrolled_window_get_hadjustment (self->scroller), "changed",
                           G_CALLBACK (fit_soon), self, G_CONNECT_SWAPPED);
}
