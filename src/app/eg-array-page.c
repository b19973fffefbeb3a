#include "eg-array-page.h"

#include "eg-array-drawing.h"
#include "eg-array-import.h"
#include "eg-array-words.h"
#include "eg-filter-dialog.h"
#include "eg-order-view.h"
#include "eg-wording.h"

struct _EgArrayPage {
  AdwBin parent;
  EgDocument *document;
  EgArrayWatch *watch;
  GtkLabel *title;
  GtkLabel *description;
  GtkWidget *verdict;
  GtkImage *icon;
  GtkSpinner *spinner;
  GtkLabel *headline;
  GtkLabel *finding;
  GtkButton *remedy;
  GtkWidget *capsules;
  GtkLabel *blind_spots;
  EgOrderView *orders;
};

G_DEFINE_FINAL_TYPE (EgArrayPage, eg_array_page, ADW_TYPE_BIN)

static const struct {
  const char *icon;
  const char *style;
} LOOKS[] = {
  [EG_FIT_NO_ARRAY] = { "dialog-information-symbolic", "neutral" },
  [EG_FIT_GOOD] = { "object-select-symbolic", "good" },
  [EG_FIT_UNKNOWN] = { "dialog-question-symbolic", "neutral" },
  [EG_FIT_BAD] = { "dialog-warning-symbolic", "bad" },
};

static void
draw (G_GNUC_UNUSED GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer user_data)
{
  const EgArrayPage *self = user_data;
  const EgArrayCheck *check = self->watch ? eg_array_watch_check (self->watch) : NULL;
  if (!check || !check->array)
    return;
  bool is_blamed[EG_MAX_CHANNELS];
  for (int i = 0; i < check->array->count; i++)
    is_blamed[i] = eg_array_check_blames (check, i);
  const EgArrayInks inks =
      eg_array_inks (adw_style_manager_get_dark (adw_style_manager_get_default ()));
  eg_draw_capsules (cr, (EgExtent){ width, height }, &inks, check->array, is_blamed);
}

static void
show_text (GtkLabel *label, const char *text)
{
  g_autofree char *worded = text ? eg_reword (GTK_WIDGET (label), text, NULL) : NULL;
  gtk_label_set_text (label, worded ? worded : "");
  gtk_widget_set_visible (GTK_WIDGET (label), worded != NULL);
}

static void
show_verdict (EgArrayPage *self, EgFitVerdict verdict, const char *headline, const char *finding)
{
  gtk_widget_set_css_classes (self->verdict,
                              (const char *[]){ "verdict", LOOKS[verdict].style, NULL });
  gtk_image_set_from_icon_name (self->icon, LOOKS[verdict].icon);
  show_text (self->headline, headline);
  show_text (self->finding, finding);
}

static void
show_finding (EgArrayPage *self, const EgArrayCheck *check, const GError *failure)
{
  if (check && check->array) {
    g_autofree char *finding = eg_array_check_explain (check);
    show_verdict (self, check->verdict, eg_array_check_headline (check), finding);
  } else if (check && eg_settings_has (eg_document_settings (self->document), EG_SET_FILTERS)) {
    show_verdict (
        self, EG_FIT_NO_ARRAY, _ ("A filter matrix encodes these channels"),
        _ ("It does not say where the capsules are, so there is no geometry to show or check."));
  } else if (check) {
    show_verdict (self, EG_FIT_NO_ARRAY, _ ("These channels are read as Ambisonics or SPS"),
                  _ ("They are already encoded, so there are no capsules to show or check. If they "
                     "are raw capsules after all, choose their --array or import yours."));
  } else if (g_error_matches (failure, EG_ERROR, EG_ERROR_ARRAY_NEEDED)) {
    show_verdict (
        self, EG_FIT_NO_ARRAY, _ ("No array is chosen"),
        _ ("Choose an --array, or import yours. A geometry table has a row for each channel, and "
           "the columns x, y and z in metres: to the front, to the left and up."));
  } else if (failure) {
    show_verdict (self, EG_FIT_BAD, _ ("The array cannot be checked"), failure->message);
  } else {
    show_verdict (self, EG_FIT_UNKNOWN, _ ("Checking the array…"), NULL);
  }
  gtk_widget_set_visible (GTK_WIDGET (self->icon), check || failure);
  gtk_widget_set_visible (GTK_WIDGET (self->spinner), !check && !failure);
}

static char *
describe (const EgArrayCheck *check, const EgSettings *settings)
{
  g_autofree char *kind = eg_array_describe (check->array);
  const char *channels = eg_settings_text (settings, EG_SET_CHANNELS);
  return channels ? g_strdup_printf (_ ("%s, on channels %s"), kind, channels)
                  : g_steal_pointer (&kind);
}

static void
show_design (EgArrayPage *self)
{
  g_autoptr (EgSettings) design = eg_array_watch_design (self->watch);
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "array.export",
                                 design && !eg_document_running_export (self->document));
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    eg_order_view_show (self->orders, g_steal_pointer (&design));
}

static void
show_check (EgArrayPage *self)
{
  const EgArrayCheck *check = eg_array_watch_check (self->watch);
  const bool has_array = check && check->array;
  g_autofree char *description =
      has_array ? describe (check, eg_document_settings (self->document)) : NULL;
  g_autofree char *blind_spots =
      has_array && check->finding != EG_FINDING_COUNT ? eg_array_check_blind_spots (check) : NULL;
  g_autofree char *title = g_utf8_make_valid (check ? check->label : _ ("Array"), -1);
  gtk_label_set_text (self->title, title);
  show_text (self->description, description);
  show_text (self->blind_spots, blind_spots);
  show_finding (self, check, eg_array_watch_failure (self->watch));
  gtk_widget_set_visible (GTK_WIDGET (self->remedy), check && check->remedy_text);
  gtk_widget_set_visible (self->capsules, has_array);
  gtk_widget_queue_draw (self->capsules);
  show_design (self);
}

static void
on_remedy (EgArrayPage *self)
{
  const EgArrayCheck *check = eg_array_watch_check (self->watch);
  if (!check || !check->remedy_text)
    return;
  g_autoptr (EgSettings) change = eg_settings_new ();
  EgSettings *settings = eg_settings_copy (eg_document_settings (self->document));
  eg_settings_set (change, check->remedy, check->remedy_text, NULL);
  eg_settings_override (settings, change);
  eg_document_edit (self->document, settings);
}

static void
import (GtkWidget *page, G_GNUC_UNUSED const char *action, GVariant *kind)
{
  eg_import_array (page, EG_ARRAY_PAGE (page)->document, g_variant_get_int32 (kind));
}

static void export(GtkWidget *page, G_GNUC_UNUSED const char *action,
                   G_GNUC_UNUSED GVariant *unused)
{
  const EgArrayPage *self = EG_ARRAY_PAGE (page);
  g_autoptr (EgSettings) design = eg_array_watch_design (self->watch);
  gtk_window_present (
      eg_filter_dialog_new (GTK_WINDOW (gtk_widget_get_root (page)), self->document, design));
}

void
eg_array_page_set_parts (EgArrayPage *self, EgDocument *document, EgArrayWatch *watch)
{
  self->document = document;
  self->watch = watch;
  g_signal_connect_object (watch, "changed", G_CALLBACK (show_check), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (document, "changed", G_CALLBACK (show_design), self, G_CONNECT_SWAPPED);
}

static void
map (GtkWidget *widget)
{
  EgArrayPage *self = EG_ARRAY_PAGE (widget);
  GTK_WIDGET_CLASS (eg_array_page_parent_class)->map (widget);
  eg_array_watch_follow_seconds (self->watch, true);
  show_check (self);
}

static void
unmap (GtkWidget *widget)
{
  eg_array_watch_follow_seconds (EG_ARRAY_PAGE (widget)->watch, false);
  GTK_WIDGET_CLASS (eg_array_page_parent_class)->unmap (widget);
}

static void
eg_array_page_class_init (EgArrayPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  widget_class->map = map;
  widget_class->unmap = unmap;
  g_type_ensure (EG_TYPE_ORDER_VIEW);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/array-page.ui");
  gtk_widget_class_bind_template_child (widget_class, EgArrayPage, title);
  gtk_widget_class_bind_template_child (widget_class, EgArrayPage, description);
  gtk_widget_class_bind_template_child (widget_class, EgArrayPage, verdict);
  gtk_widget_class_bind_template_child (widget_class, EgArrayPage, icon);
  gtk_widget_class_bind_template_child (widget_class, EgArrayPage, spinner);
  gtk_widget_class_bind_template_child (widget_class, EgArrayPage, headline);
  gtk_widget_class_bind_template_child (widget_class, EgArrayPage, finding);
  gtk_widget_class_bind_template_child (widget_class, EgArrayPage, remedy);
  gtk_widget_class_bind_template_child (widget_class, EgArrayPage, capsules);
  gtk_widget_class_bind_template_child (widget_class, EgArrayPage, blind_spots);
  gtk_widget_class_bind_template_child (widget_class, EgArrayPage, orders);
  gtk_widget_class_bind_template_callback (widget_class, on_remedy);
  gtk_widget_class_install_action (widget_class, "array.import", "i", import);
  gtk_widget_class_install_action (widget_class, "array.export", NULL, export);
}

static void
eg_array_page_init (EgArrayPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self->capsules), draw, self, NULL);
}
