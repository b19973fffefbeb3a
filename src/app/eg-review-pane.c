#include "eg-review-pane.h"

#include "eg-annotation-edits.h"
#include "eg-chooser.h"
#include "eg-event-list.h"
#include "eg-notices.h"
#include "eg-search-dialog.h"
#include "eg-verdicts.h"

enum {
  NAME_CHARACTERS = 12 /* on a button */
};

struct _EgReviewPane {
  GtkBox parent;
  EgViewParts parts;
  EgReview *review;
  bool has_stepped; /* since it came on the screen */
  bool awaits_direction;
  GtkWidget *export;
  EgSearchBar *search_bar;
  GtkStack *pages;
  GtkLabel *counts;
  EgEventList *list;
  GtkLabel *details;
  GtkEditable *name;
  GtkFlowBox *names;
};

G_DEFINE_FINAL_TYPE (EgReviewPane, eg_review_pane, GTK_TYPE_BOX)

static void
show_names (EgReviewPane *self)
{
  for (int slot = 0; slot < EG_QUICK_NAMES; slot++) {
    const char *name = eg_review_quick_name (self->review, slot);
    GtkFlowBoxChild *child = gtk_flow_box_get_child_at_index (self->names, slot);
    GtkButton *button = GTK_BUTTON (gtk_flow_box_child_get_child (child));
    gtk_widget_set_visible (GTK_WIDGET (child), name != NULL);
    if (!name)
      continue;
    g_autofree char *markup = g_markup_printf_escaped ("<b>%d</b> %s", slot + 1, name);
    g_autofree char *meaning = g_strdup_printf (_ ("Keep as “%s”"), name);
    gtk_label_set_markup (GTK_LABEL (gtk_button_get_child (button)), markup);
    gtk_widget_set_tooltip_text (GTK_WIDGET (button), meaning);
    gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL, meaning,
                                    -1);
  }
}

/* "Level (dBFS)" and "-40" make "Level -40 dBFS", which no line break parts. */
static void
append_cell (GString *text, const char *title, const char *cell)
{
  const char *unit = g_str_has_suffix (title, ")") ? strstr (title, " (") : NULL;
  g_autoptr (GString) own = g_string_new_len (title, unit ? unit - title : -1);
  g_string_append_printf (own, " %s", cell);
  if (unit)
    g_string_append_printf (own, " %.*s", (int) strlen (unit) - 3, unit + 2);
  g_string_replace (own, " deg", "°", 0);
  g_string_replace (own, " ", "\u00a0", 0);
  g_string_replace (own, "-", "\u2011", 0);
  g_string_append_printf (text, "%s%s", text->len ? " · " : "", own->str);
}

/* The cells as the search wrote them, under their own titles; all of them in the tooltip. */
static void
show_details (EgReviewPane *self, const EgAnnotations *table, int place)
{
  static const char *const PREFIXES[] = { "UTC", "Bearing", "Level", "Flags" };
  g_autoptr (GString) some = g_string_new (NULL);
  g_autoptr (GString) all = g_string_new (NULL);
  for (int column = 0; place != EG_NO_PLACE && eg_annotations_title (table, column); column++) {
    const char *title = eg_annotations_title (table, column);
    const char *cell =
        eg_annotations_cell_at (table, eg_review_index (self->review, place), column);
    if (!*cell)
      continue;
    g_string_append_printf (all, "%s%s: %s", all->len ? "\n" : "", title, cell);
    for (size_t i = 0; i < G_N_ELEMENTS (PREFIXES); i++)
      if (g_str_has_prefix (title, PREFIXES[i]))
        append_cell (some, title, cell);
  }
  gtk_label_set_text (self->details,
                      place == EG_NO_PLACE
                          ? _ ("Click an event, or press Page Down, to see and hear it.")
                          : some->str);
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->details), all->len ? all->str : NULL);
}

static void
show_review (EgReviewPane *self)
{
  const EgAnnotations *table = eg_review_table (self->review);
  const int count = eg_annotations_count (table);
  const int kept = eg_annotations_count_verdict (table, EG_KEPT);
  const int rejected = eg_annotations_count_verdict (table, EG_REJECTED);
  g_autofree char *counts = g_strdup_printf (_ ("%d left · %d kept · %d rejected"),
                                             count - kept - rejected, kept, rejected);
  gtk_label_set_text (self->counts, counts);
  gtk_stack_set_visible_child_name (self->pages, count > 0 ? "events" : "none");
  gtk_widget_set_sensitive (self->export, kept > 0);
  show_names (self);
  show_details (self, table, eg_review_place (self->review));
}

/* One that has no direction in the table gets it with its map. */
static void
turn (EgReviewPane *self)
{
  const int place = eg_review_place (self->review);
  const bool is_ready = eg_document_state (self->parts.document) == EG_DOCUMENT_READY;
  const EgAnnotations *table =
      is_ready ? eg_shown_annotations (self->parts.document) : eg_review_table (self->review);
  if (!self->awaits_direction || place == EG_NO_PLACE || !table ||
      eg_review_index (self->review, place) >= eg_annotations_count (table))
    return;
  const EgAnnotation *event = &eg_annotations_items (table)[eg_review_index (self->review, place)];
  self->awaits_direction = event->waypoint_count == 0 && !is_ready;
  if (event->waypoint_count > 0)
    eg_map_view_turn_to (self->parts.map_view,
                         eg_annotation_direction (event, (event->begin_s + event->end_s) / 2));
}

static void
on_stepped (EgReviewPane *self)
{
  double from_s = 0, to_s = 0;
  eg_settings_span (eg_document_settings (self->parts.document), EG_SET_TRIM, &from_s, &to_s);
  if (!gtk_widget_get_mapped (GTK_WIDGET (self)))
    return;
  if (!self->has_stepped || !gtk_widget_get_mapped (GTK_WIDGET (self->parts.time_pane)))
    gtk_widget_activate_action (GTK_WIDGET (self), "view.mode", "s", "perspective");
  self->has_stepped = true;
  gtk_editable_set_text (self->name, "");
  gtk_widget_grab_focus (GTK_WIDGET (self->list));
  self->awaits_direction = true;
  turn (self);
  eg_time_pane_bring_into_sight (self->parts.time_pane, from_s, to_s);
  eg_player_rest (self->parts.player);
  eg_document_pick (self->parts.document, NULL); /* so that a beam finds this event's source */
  eg_player_set_playing (self->parts.player, true);
}

static void
decide (EgReviewPane *self, EgVerdict verdict, const char *name)
{
  g_autoptr (GError) error = NULL;
  if (!eg_review_decide (self->review, verdict, name, &error)) {
    eg_tell (GTK_WIDGET (self), error->message);
    return;
  }
  gtk_editable_set_text (self->name, "");
  gtk_widget_grab_focus (GTK_WIDGET (self->list));
}

/* With the name that has been typed, if any. */
static void
do_decide (GtkWidget *widget, G_GNUC_UNUSED const char *action, GVariant *verdict)
{
  EgReviewPane *self = EG_REVIEW_PANE (widget);
  g_autofree char *name = g_strstrip (g_strdup (gtk_editable_get_text (self->name)));
  decide (self, g_variant_get_int32 (verdict), *name ? name : NULL);
}

static void
on_name_entered (EgReviewPane *self)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "review.decide", "i", EG_KEPT);
}

static void
do_name (GtkWidget *widget, G_GNUC_UNUSED const char *action, GVariant *slot)
{
  EgReviewPane *self = EG_REVIEW_PANE (widget);
  g_autofree char *name =
      g_strdup (eg_review_quick_name (self->review, g_variant_get_int32 (slot)));
  if (name)
    decide (self, EG_KEPT, name);
}

static void
do_step (GtkWidget *widget, G_GNUC_UNUSED const char *action, GVariant *places)
{
  EgReview *review = EG_REVIEW_PANE (widget)->review;
  eg_review_go (review, eg_review_place (review) + g_variant_get_int32 (places));
}

static void
do_find (GtkWidget *widget, G_GNUC_UNUSED const char *action, G_GNUC_UNUSED GVariant *unused)
{
  const EgReviewPane *self = EG_REVIEW_PANE (widget);
  gtk_window_present (eg_search_dialog_new (self->search_bar, self->parts.document));
}

static void
on_table_chosen (GtkWidget *widget, const char *const *paths)
{
  eg_document_set (EG_REVIEW_PANE (widget)->parts.document, EG_SET_ANNOTATIONS, paths[0], NULL);
}

static void
on_open_table (EgReviewPane *self)
{
  const char *first = eg_settings_recording (eg_document_settings (self->parts.document))[0];
  eg_choose (GTK_WIDGET (self), (EgChoice){ _ ("Raven table"), "txt csv tsv", .beside = first },
             on_table_chosen);
}

static void
on_export (EgReviewPane *self)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "file.export-kind", "i", EG_EXPORT_KEPT_CLIPS);
}

bool
eg_review_pane_is_searching (EgReviewPane *self)
{
  return gtk_widget_get_visible (GTK_WIDGET (self->search_bar));
}

static void
show_document (EgReviewPane *self)
{
  const EgDocumentState state = eg_document_state (self->parts.document);
  gtk_widget_action_set_enabled (
      GTK_WIDGET (self), "review.find",
      eg_settings_recording (eg_document_settings (self->parts.document))[0] &&
          state != EG_DOCUMENT_ASKING && !eg_review_pane_is_searching (self));
  turn (self);
}

static bool
take_key (EgReviewPane *self, guint key, bool is_in_list)
{
  static const struct {
    guint key;
    const char *action;
    int argument;
    bool needs_list; /* since the picture and the buttons have other uses for it */
  } KEYS[] = {
    { GDK_KEY_k, "review.decide", EG_KEPT, false },
    { GDK_KEY_r, "review.decide", EG_REJECTED, false },
    { GDK_KEY_u, "review.decide", EG_UNDECIDED, false },
    { GDK_KEY_Page_Down, "review.step", 1, false },
    { GDK_KEY_Page_Up, "review.step", -1, false },
    { GDK_KEY_Down, "review.step", 1, true },
    { GDK_KEY_Up, "review.step", -1, true },
    { GDK_KEY_Return, "review.step", 0, true },
    { GDK_KEY_End, "review.step", G_MAXINT / 2, true },
    { GDK_KEY_Home, "review.step", -G_MAXINT / 2, true },
  };
  const int digit = g_unichar_digit_value (gdk_keyval_to_unicode (key));
  if (digit > 0)
    return gtk_widget_activate_action (GTK_WIDGET (self), "review.name", "i", digit - 1);
  if (key == GDK_KEY_n)
    return gtk_widget_grab_focus (GTK_WIDGET (self->name));
  for (size_t i = 0; i < G_N_ELEMENTS (KEYS); i++)
    if (KEYS[i].key == key && (is_in_list || !KEYS[i].needs_list))
      return gtk_widget_activate_action (GTK_WIDGET (self), KEYS[i].action, "i", KEYS[i].argument);
  return false;
}

static gboolean
on_key (EgReviewPane *self, guint key, G_GNUC_UNUSED guint code, GdkModifierType modifiers)
{
  GtkWidget *focus = gtk_window_get_focus (GTK_WINDOW (self->parts.window));
  if (!gtk_widget_get_mapped (GTK_WIDGET (self->list)) ||
      modifiers & (GDK_CONTROL_MASK | GDK_ALT_MASK) ||
      (focus && gtk_widget_get_ancestor (focus, GTK_TYPE_POPOVER)))
    return GDK_EVENT_PROPAGATE;
  if (!GTK_IS_EDITABLE (focus))
    return take_key (self, gdk_keyval_to_lower (key), focus == GTK_WIDGET (self->list));
  if (key != GDK_KEY_Escape || !gtk_widget_is_ancestor (focus, GTK_WIDGET (self)))
    return GDK_EVENT_PROPAGATE;
  gtk_editable_set_text (self->name, "");
  return gtk_widget_grab_focus (GTK_WIDGET (self->list));
}

static void
on_unmap (EgReviewPane *self)
{
  self->has_stepped = false;
}

void
eg_review_pane_set_parts (EgReviewPane *self, const EgViewParts *parts, EgReview *review)
{
  self->parts = *parts;
  self->review = review;
  eg_event_list_set_review (self->list, review);
  eg_search_bar_set_parts (self->search_bar, parts->document, review);
  g_signal_connect_object (review, "changed", G_CALLBACK (show_review), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (review, "stepped", G_CALLBACK (on_stepped), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (parts->document, "changed", G_CALLBACK (show_document), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_swapped (self->search_bar, "notify::visible", G_CALLBACK (show_document), self);
  GtkEventController *keys = gtk_event_controller_key_new ();
  gtk_event_controller_set_propagation_phase (keys, GTK_PHASE_CAPTURE);
  g_signal_connect_object (keys, "key-pressed", G_CALLBACK (on_key), self, G_CONNECT_SWAPPED);
  gtk_widget_add_controller (parts->window, keys);
  show_review (self);
}

static void
eg_review_pane_class_init (EgReviewPaneClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  g_type_ensure (EG_TYPE_EVENT_LIST);
  g_type_ensure (EG_TYPE_SEARCH_BAR);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/review-pane.ui");
  gtk_widget_class_bind_template_child (widget_class, EgReviewPane, export);
  gtk_widget_class_bind_template_child (widget_class, EgReviewPane, search_bar);
  gtk_widget_class_bind_template_child (widget_class, EgReviewPane, pages);
  gtk_widget_class_bind_template_child (widget_class, EgReviewPane, counts);
  gtk_widget_class_bind_template_child (widget_class, EgReviewPane, list);
  gtk_widget_class_bind_template_child (widget_class, EgReviewPane, details);
  gtk_widget_class_bind_template_child (widget_class, EgReviewPane, name);
  gtk_widget_class_bind_template_child (widget_class, EgReviewPane, names);
  gtk_widget_class_bind_template_callback (widget_class, on_export);
  gtk_widget_class_bind_template_callback (widget_class, on_name_entered);
  gtk_widget_class_bind_template_callback (widget_class, on_open_table);
  gtk_widget_class_bind_template_callback (widget_class, on_unmap);
  gtk_widget_class_install_action (widget_class, "review.decide", "i", do_decide);
  gtk_widget_class_install_action (widget_class, "review.find", NULL, do_find);
  gtk_widget_class_install_action (widget_class, "review.name", "i", do_name);
  gtk_widget_class_install_action (widget_class, "review.step", "i", do_step);
}

static void
eg_review_pane_init (EgReviewPane *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  for (int slot = 0; slot < EG_QUICK_NAMES; slot++) {
    GtkWidget *label = g_object_new (GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, "xalign",
                                     0.0, "max-width-chars", NAME_CHARACTERS, NULL);
    GtkWidget *button =
        g_object_new (GTK_TYPE_BUTTON, "child", label, "action-target", g_variant_new_int32 (slot),
                      "action-name", "review.name", NULL);
    gtk_flow_box_append (self->names, g_object_new (GTK_TYPE_FLOW_BOX_CHILD, "child", button,
                                                    "focusable", FALSE, NULL));
  }
}
