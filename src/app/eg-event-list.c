#include "eg-event-list.h"

#include "eg-legend.h"

struct _EgEventList {
  AdwBin parent;
  EgReview *review;
  GtkSingleSelection *selection;
  GtkWidget *view;
  GPtrArray *bound; /* of GtkListItem, borrowed */
  bool is_showing;  /* so that the selection's changes are not the user's */
};

G_DEFINE_FINAL_TYPE (EgEventList, eg_event_list, ADW_TYPE_BIN)

static const struct {
  const char *icon;
  const char *style;
  const char *word;
} LOOKS[EG_VERDICTS] = {
  [EG_UNDECIDED] = { "media-record-symbolic", "undecided", N_ ("undecided") },
  [EG_KEPT] = { "object-select-symbolic", "kept", N_ ("kept") },
  [EG_REJECTED] = { "window-close-symbolic", "rejected", N_ ("rejected") },
};

static char *
describe_start (double time_s)
{
  const gint64 tenths = llround (10 * fmax (0, time_s)), seconds = tenths / 10;
  if (seconds < 3600)
    return g_strdup_printf ("%d:%02d.%d", (int) (seconds / 60), (int) (seconds % 60),
                            (int) (tenths % 10));
  return g_strdup_printf ("%d:%02d:%02d", (int) (seconds / 3600), (int) (seconds / 60 % 60),
                          (int) (seconds % 60));
}

static char *
describe_sound (const EgAnnotation *event)
{
  GString *text = g_string_new (eg_lettering_short_number (event->end_s - event->begin_s).text);
  g_string_append (text, " s");
  if (event->band.high_hz > 0)
    g_string_append_printf (text, " · %s–%s Hz", eg_number_fixed (event->band.low_hz, 0).text,
                            eg_number_fixed (event->band.high_hz, 0).text);
  if (event->waypoint_count > 0) {
    const EgVector direction = event->waypoints[0].direction;
    g_autofree char *azimuth = eg_legend_angle_text (eg_azimuth_deg (direction), 0);
    g_autofree char *elevation = eg_legend_angle_text (eg_elevation_deg (direction), 0);
    g_string_append (text, " · ");
    g_string_append_printf (text, _ ("az %s, el %s"), azimuth, elevation);
  }
  return g_string_free (text, FALSE);
}

static void
set_text (GtkGrid *row, int column, int line, const char *text)
{
  GtkLabel *label = GTK_LABEL (gtk_grid_get_child_at (row, column, line));
  if (!g_str_equal (gtk_label_get_text (label), text))
    gtk_label_set_text (label, text);
}

static void
fill_row (EgEventList *self, GtkListItem *item)
{
  const EgAnnotations *table = eg_review_table (self->review);
  const guint place = gtk_list_item_get_position (item);
  if (place >= (guint) eg_annotations_count (table))
    return;
  const EgAnnotation *event =
      &eg_annotations_items (table)[eg_review_index (self->review, (int) place)];
  GtkGrid *row = GTK_GRID (gtk_list_item_get_child (item));
  g_autofree char *start = describe_start (event->begin_s);
  g_autofree char *sound = describe_sound (event);
  set_text (row, 1, 0, event->text);
  set_text (row, 2, 0, start);
  set_text (row, 1, 1, sound);
  if (gtk_widget_has_css_class (GTK_WIDGET (row), LOOKS[event->verdict].style))
    return;
  for (EgVerdict verdict = 0; verdict < EG_VERDICTS; verdict++)
    gtk_widget_remove_css_class (GTK_WIDGET (row), LOOKS[verdict].style);
  gtk_widget_add_css_class (GTK_WIDGET (row), LOOKS[event->verdict].style);
  GtkWidget *icon = gtk_grid_get_child_at (row, 0, 0);
  gtk_image_set_from_icon_name (GTK_IMAGE (icon), LOOKS[event->verdict].icon);
  gtk_accessible_update_property (GTK_ACCESSIBLE (icon), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ (LOOKS[event->verdict].word), -1);
}

static GtkWidget *
label_new (bool is_wide, const char *style, const char *other_style)
{
  return g_object_new (GTK_TYPE_LABEL, "xalign", 0.0, "hexpand", is_wide, "ellipsize",
                       is_wide ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE, "single-line-mode",
                       TRUE, "css-classes", (const char *[]){ style, other_style, NULL }, NULL);
}

static void
on_setup (G_GNUC_UNUSED EgEventList *self, GtkListItem *item)
{
  GtkGrid *row = g_object_new (GTK_TYPE_GRID, "column-spacing", 10, NULL);
  gtk_grid_attach (row, gtk_image_new (), 0, 0, 1, 2);
  gtk_grid_attach (row, label_new (true, NULL, NULL), 1, 0, 1, 1);
  gtk_grid_attach (row, label_new (false, "numeric", NULL), 2, 0, 1, 1);
  gtk_grid_attach (row, label_new (true, "caption", "dim-label"), 1, 1, 2, 1);
  gtk_list_item_set_child (item, GTK_WIDGET (row));
}

static void
on_bind (EgEventList *self, GtkListItem *item)
{
  g_ptr_array_add (self->bound, item);
  fill_row (self, item);
}

static void
on_unbind (EgEventList *self, GtkListItem *item)
{
  g_ptr_array_remove_fast (self->bound, item);
}

/* The rows take no focus, so a screen reader learns of the event from the list itself. */
static void
announce (EgEventList *self, int place)
{
  const EgAnnotation *event =
      &eg_annotations_items (eg_review_table (self->review))[eg_review_index (self->review, place)];
  g_autofree char *start = describe_start (event->begin_s);
  g_autofree char *sound = describe_sound (event);
  g_autofree char *text =
      g_strjoin (", ", event->text, _ (LOOKS[event->verdict].word), start, sound, NULL);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, text,
                                  -1);
}

static void
show_review (EgEventList *self)
{
  const int place = eg_review_place (self->review);
  const guint position = place == EG_NO_PLACE ? GTK_INVALID_LIST_POSITION : (guint) place;
  const bool has_moved = position != gtk_single_selection_get_selected (self->selection);
  self->is_showing = true;
  gtk_single_selection_set_selected (self->selection, position);
  self->is_showing = false;
  if (place != EG_NO_PLACE && has_moved)
    gtk_widget_activate_action (self->view, "list.scroll-to-item", "u", position);
  if (place != EG_NO_PLACE)
    announce (self, place);
  for (guint i = 0; i < self->bound->len; i++)
    fill_row (self, self->bound->pdata[i]);
}

static void
on_selected (EgEventList *self)
{
  const guint position = gtk_single_selection_get_selected (self->selection);
  if (self->is_showing || position == GTK_INVALID_LIST_POSITION)
    return;
  gtk_widget_grab_focus (GTK_WIDGET (self));
  eg_review_go (self->review, (int) position);
}

void
eg_event_list_set_review (EgEventList *self, EgReview *review)
{
  self->review = review;
  gtk_single_selection_set_model (self->selection, G_LIST_MODEL (review));
  g_signal_connect_object (review, "changed", G_CALLBACK (show_review), self, G_CONNECT_SWAPPED);
}

static void
finalize (GObject *object)
{
  g_ptr_array_unref (EG_EVENT_LIST (object)->bound);
  G_OBJECT_CLASS (eg_event_list_parent_class)->finalize (object);
}

static void
eg_event_list_class_init (EgEventListClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_GROUP);
}

static void
eg_event_list_init (EgEventList *self)
{
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new ();
  self->bound = g_ptr_array_new ();
  self->selection =
      g_object_new (GTK_TYPE_SINGLE_SELECTION, "autoselect", FALSE, "can-unselect", TRUE, NULL);
  g_signal_connect_swapped (factory, "setup", G_CALLBACK (on_setup), self);
  g_signal_connect_swapped (factory, "bind", G_CALLBACK (on_bind), self);
  g_signal_connect_swapped (factory, "unbind", G_CALLBACK (on_unbind), self);
  g_signal_connect_swapped (self->selection, "selection-changed", G_CALLBACK (on_selected), self);
  self->view = gtk_list_view_new (GTK_SELECTION_MODEL (self->selection), factory);
  adw_bin_set_child (ADW_BIN (self),
                     g_object_new (GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER,
                                   "can-focus", FALSE, "child", self->view, NULL));
  gtk_widget_set_focusable (GTK_WIDGET (self), TRUE);
  gtk_widget_add_css_class (GTK_WIDGET (self), "event-list");
}
