#include "eg-annotation-lane.h"

#include "eg-annotation-dialog.h"
#include "eg-annotation-edits.h"
#include "eg-notices.h"
#include "eg-page.h"

enum {
  ROW_HEIGHT = 19,
  MOST_ROWS = 4,
  LEAST_BAR_WIDTH = 6,
  GRIP = 6, /* at each end of a bar */
  LEAST_DRAG = 4,
  LEAST_TEXT_WIDTH = 24,
};

static const guint32 BAR_PAPERS[EG_VERDICTS] = {
  [EG_UNDECIDED] = 0xfff3c4, [EG_KEPT] = 0xb5ecb0, [EG_REJECTED] = 0x80868e
};

struct _EgAnnotationLane {
  GtkDrawingArea parent;
  EgDocument *document;
  double from_s;
  double to_s;
  GByteArray *rows; /* each annotation's */
  int held;         /* the index of the annotation that is pressed, or −1 */
  bool holds_ends[2];
  double drag_pixels;
  EgAnnotation clicked; /* its seconds and band */
  guint click_source;   /* runs while the click may become a double one */
};

G_DEFINE_FINAL_TYPE (EgAnnotationLane, eg_annotation_lane, GTK_TYPE_DRAWING_AREA)

static double
pixels_per_s (EgAnnotationLane *self)
{
  return gtk_widget_get_width (GTK_WIDGET (self)) / (self->to_s - self->from_s);
}

/* As it would be if it were let go now. */
static EgAnnotation
dragged (EgAnnotationLane *self, const EgAnnotations *annotations, int index)
{
  EgAnnotation item = eg_annotations_items (annotations)[index];
  if (index != self->held || self->drag_pixels == 0)
    return item;
  const int decimals = (int) fmax (0, ceil (log10 (pixels_per_s (self))));
  double shift_s = self->drag_pixels / pixels_per_s (self);
  if (self->holds_ends[0])
    shift_s = fmax (shift_s, -item.begin_s);
  if (self->holds_ends[0])
    item.begin_s = fmin (eg_round_to (item.begin_s + shift_s, decimals),
                         self->holds_ends[1] ? INFINITY : item.end_s);
  if (self->holds_ends[1])
    item.end_s = fmax (eg_round_to (item.end_s + shift_s, decimals), item.begin_s);
  return item;
}

/* Cut to a little more than is in sight. */
static EgBox
bar_of (EgAnnotationLane *self, const EgAnnotation *item, int index)
{
  const double beyond = 4 * GRIP, width = gtk_widget_get_width (GTK_WIDGET (self));
  const double left =
      CLAMP ((item->begin_s - self->from_s) * pixels_per_s (self), -beyond, width + beyond);
  const double right =
      CLAMP ((item->end_s - self->from_s) * pixels_per_s (self), -beyond, width + beyond);
  return (EgBox){ { (left + right) / 2, (self->rows->data[index] + 0.5) * ROW_HEIGHT },
                  fmax (right - left, LEAST_BAR_WIDTH),
                  ROW_HEIGHT - 2 };
}

static void
draw_bar (EgBox bar, const EgAnnotation *item, cairo_t *cr)
{
  const double left = fmax (0, bar.centre.x - bar.width / 2) + 4,
               room = bar.centre.x + bar.width / 2 - left - 2;
  eg_trace_rounded (cr, bar, 3);
  eg_set_source_colour (cr, BAR_PAPERS[item->verdict], 1);
  cairo_fill_preserve (cr);
  eg_stroke (cr, EG_INK, 1);
  if (room >= LEAST_TEXT_WIDTH)
    eg_lettering_draw (cr, &(EgFont){ 11, EG_INK, .max_width = room }, left, bar.centre.y,
                       item->text);
}

/* Thousands may share a pixel, and only one of those is drawn. */
static void
draw (GtkDrawingArea *area, cairo_t *cr, int width, G_GNUC_UNUSED int height,
      G_GNUC_UNUSED gpointer unused)
{
  EgAnnotationLane *self = EG_ANNOTATION_LANE (area);
  const EgViewJob *view = eg_document_view (self->document);
  eg_set_source_colour (cr, EG_INK, 1);
  cairo_paint (cr);
  g_autofree guint8 *taken_rows = g_new0 (guint8, width / 2 + 1);
  for (int i = 0; view && self->to_s > self->from_s && i < (int) self->rows->len; i++) {
    const EgAnnotation item = dragged (self, view->annotations, i);
    if (!eg_annotation_overlaps (&item, self->from_s, self->to_s))
      continue;
    const EgBox bar = bar_of (self, &item, i);
    guint8 *taken = &taken_rows[(int) CLAMP (bar.centre.x, 0, width) / 2];
    const guint8 own = bar.width < LEAST_TEXT_WIDTH ? 1 << self->rows->data[i] : 0;
    if (*taken & own)
      continue;
    *taken |= own;
    draw_bar (bar, &item, cr);
  }
}

/* The one on top, or −1. */
static int
index_at (EgAnnotationLane *self, EgSpot place)
{
  const EgAnnotations *annotations = eg_shown_annotations (self->document);
  for (int i = (int) self->rows->len - 1; annotations && i >= 0; i--)
    if (eg_boxes_within (bar_of (self, &eg_annotations_items (annotations)[i], i),
                         (EgBox){ place, 0, 0 }, 1))
      return i;
  return -1;
}

static void
find_ends (EgAnnotationLane *self, int index, double x, bool holds_ends[2])
{
  const EgBox bar =
      bar_of (self, &eg_annotations_items (eg_shown_annotations (self->document))[index], index);
  const double inside = bar.width < 3 * GRIP ? INFINITY : bar.width / 2 - GRIP;
  holds_ends[0] = x < bar.centre.x + inside;
  holds_ends[1] = x > bar.centre.x - inside;
}

static void
on_motion (EgAnnotationLane *self, double x, double y)
{
  const int index = index_at (self, (EgSpot){ x, y });
  bool holds_ends[2] = { false };
  if (index >= 0)
    find_ends (self, index, x, holds_ends);
  gtk_widget_set_cursor_from_name (GTK_WIDGET (self), index < 0 ? NULL
                                                      : holds_ends[0] == holds_ends[1]
                                                          ? "pointer"
                                                          : "ew-resize");
  gtk_widget_set_tooltip_text (
      GTK_WIDGET (self),
      index < 0 ? NULL : eg_annotations_items (eg_shown_annotations (self->document))[index].text);
}

static void
on_drag_begin (EgAnnotationLane *self, double x, double y)
{
  g_clear_handle_id (&self->click_source, g_source_remove);
  self->held = index_at (self, (EgSpot){ x, y });
  self->drag_pixels = 0;
  if (self->held >= 0)
    find_ends (self, self->held, x, self->holds_ends);
}

static void
on_drag_update (EgAnnotationLane *self, double across)
{
  if (self->drag_pixels != 0 || fabs (across) >= LEAST_DRAG)
    self->drag_pixels = across;
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
choose_box (gpointer data)
{
  EgAnnotationLane *self = data;
  EgDocument *document = self->document;
  const EgAnnotation *item = &self->clicked;
  self->click_source = 0;
  EgSettings *settings = eg_settings_copy (eg_document_settings (document));
  eg_settings_set_numbers (settings, EG_SET_TRIM,
                           (EgVector){ fmax (0, item->begin_s), item->end_s, 0 }, 6);
  eg_settings_set_numbers (settings, EG_SET_BAND,
                           (EgVector){ item->band.low_hz, item->band.high_hz, 0 }, 3);
  eg_document_edit (document, settings);
}

static void
on_drag_end (EgAnnotationLane *self, double across)
{
  const EgAnnotations *annotations = eg_shown_annotations (self->document);
  on_drag_update (self, across);
  const int index = self->held;
  if (!annotations || index < 0 || index >= eg_annotations_count (annotations))
    return;
  const EgAnnotation item = dragged (self, annotations, index);
  g_autoptr (GError) error = NULL;
  self->held = -1;
  if (self->drag_pixels != 0 && !eg_put_annotation (self->document, index, &item, false, &error))
    eg_tell (GTK_WIDGET (self), error->message);
}

static void
on_released (EgAnnotationLane *self, int presses, double x, double y)
{
  const int index = index_at (self, (EgSpot){ x, y });
  if (index < 0 || self->drag_pixels != 0)
    return;
  int double_click_ms = 0;
  g_object_get (gtk_widget_get_settings (GTK_WIDGET (self)), "gtk-double-click-time",
                &double_click_ms, NULL);
  self->clicked = eg_annotations_items (eg_shown_annotations (self->document))[index];
  if (presses == 1)
    self->click_source = g_timeout_add_once (double_click_ms, choose_box, self);
  else if (presses == 2)
    eg_ask_to_change_annotation (GTK_WIDGET (self), self->document, index);
}

static int
by_begin (gconstpointer a, gconstpointer b)
{
  const EgAnnotation *one = *(const EgAnnotation *const *) a,
                     *other = *(const EgAnnotation *const *) b;
  return (one->begin_s > other->begin_s) - (one->begin_s < other->begin_s);
}

/* Each takes the first row that is free, or else the last. Returns how many rows are used. */
static int
assign_rows (GByteArray *rows, const EgAnnotation *items)
{
  g_autoptr (GPtrArray) sorted = g_ptr_array_sized_new (rows->len);
  for (guint i = 0; i < rows->len; i++)
    g_ptr_array_add (sorted, (gpointer) &items[i]);
  g_ptr_array_sort (sorted, by_begin);
  double ends_s[MOST_ROWS] = { 0 };
  int used = 0;
  for (guint i = 0; i < sorted->len; i++) {
    const EgAnnotation *item = sorted->pdata[i];
    int row = 0;
    while (row < MIN (used, MOST_ROWS - 1) && ends_s[row] > item->begin_s)
      row++;
    rows->data[item - items] = row;
    ends_s[row] = item->end_s;
    used = MAX (used, row + 1);
  }
  return used;
}

static void
show_document (EgAnnotationLane *self)
{
  const EgViewJob *view = eg_document_view (self->document);
  g_byte_array_set_size (self->rows, view ? eg_annotations_count (view->annotations) : 0);
  const int rows = view ? assign_rows (self->rows, eg_annotations_items (view->annotations)) : 0;
  gtk_drawing_area_set_content_height (GTK_DRAWING_AREA (self), rows * ROW_HEIGHT);
  gtk_widget_set_visible (GTK_WIDGET (self), rows > 0);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

void
eg_annotation_lane_set_document (EgAnnotationLane *self, EgDocument *document)
{
  self->document = document;
  g_signal_connect_object (document, "changed", G_CALLBACK (show_document), self,
                           G_CONNECT_SWAPPED);
  show_document (self);
}

void
eg_annotation_lane_set_span (EgAnnotationLane *self, double from_s, double to_s)
{
  self->from_s = from_s;
  self->to_s = to_s;
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
unroot (GtkWidget *widget)
{
  g_clear_handle_id (&EG_ANNOTATION_LANE (widget)->click_source, g_source_remove);
  GTK_WIDGET_CLASS (eg_annotation_lane_parent_class)->unroot (widget);
}

static void
finalize (GObject *object)
{
  g_byte_array_unref (EG_ANNOTATION_LANE (object)->rows);
  G_OBJECT_CLASS (eg_annotation_lane_parent_class)->finalize (object);
}

static void
eg_annotation_lane_class_init (EgAnnotationLaneClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  GTK_WIDGET_CLASS (klass)->unroot = unroot;
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_IMG);
}

static void
eg_annotation_lane_init (EgAnnotationLane *self)
{
  GtkEventController *drag = GTK_EVENT_CONTROLLER (gtk_gesture_drag_new ()),
                     *click = GTK_EVENT_CONTROLLER (gtk_gesture_click_new ()),
                     *motion = gtk_event_controller_motion_new ();
  g_signal_connect_swapped (drag, "drag-begin", G_CALLBACK (on_drag_begin), self);
  g_signal_connect_swapped (drag, "drag-update", G_CALLBACK (on_drag_update), self);
  g_signal_connect_swapped (drag, "drag-end", G_CALLBACK (on_drag_end), self);
  g_signal_connect_swapped (click, "released", G_CALLBACK (on_released), self);
  g_signal_connect_swapped (motion, "motion", G_CALLBACK (on_motion), self);
  gtk_widget_add_controller (GTK_WIDGET (self), drag);
  gtk_widget_add_controller (GTK_WIDGET (self), click);
  gtk_widget_add_controller (GTK_WIDGET (self), motion);
  self->held = -1;
  self->rows = g_byte_array_new ();
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self), draw, NULL, NULL);
}
