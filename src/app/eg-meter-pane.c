#include "eg-meter-pane.h"

#include "eg-meter-drawing.h"

static const double READ_OUT_S = 0.25; /* faster figures cannot be read */

struct _EgMeterPane {
  GtkBox parent;
  EgRecorder *recorder;
  GArray *lines;
  EgLevelMeter meters[EG_MAX_INPUTS];
  int pointed; /* or −1 */
  double read_out_s;

  EgTap tap;    /* the latest */
  bool has_tap; /* since the test began */
  bool is_tapped[EG_MAX_INPUTS];

  GtkWidget *bars;
  GtkWidget *labels;
  GtkLabel *read_out;
  GtkWidget *clear;
  GtkToggleButton *tap_test;
};

G_DEFINE_FINAL_TYPE (EgMeterPane, eg_meter_pane, GTK_TYPE_BOX)

static EgMeterRow
row_of (EgMeterPane *self)
{
  const bool tests = gtk_toggle_button_get_active (self->tap_test);
  return (EgMeterRow){ self->recorder ? eg_recorder_input (self->recorder)->inputs : 0,
                       self->meters,
                       self->lines ? &g_array_index (self->lines, EgInputLine, 0) : NULL,
                       tests ? self->is_tapped : NULL,
                       tests && self->has_tap ? self->tap.channel : self->pointed,
                       gtk_widget_get_width (self->bars),
                       gtk_widget_get_height (self->bars) };
}

static void
draw (GtkDrawingArea *area, cairo_t *cr, G_GNUC_UNUSED int width, G_GNUC_UNUSED int height,
      gpointer user_data)
{
  EgMeterPane *self = user_data;
  const EgMeterRow row = row_of (self);
  if (GTK_WIDGET (area) == self->bars)
    eg_meter_row_draw_bars (&row, cr);
  else
    eg_meter_row_draw_labels (&row, cr);
}

static char *
name_input (const EgMeterRow *row, int input)
{
  return row->lines && row->lines[input].role != EG_LINE_OTHER
             ? g_strdup_printf (_ ("%s on input %d"), row->lines[input].name, input + 1)
             : g_strdup_printf (_ ("Input %d"), input + 1);
}

static char *
describe_tap (EgMeterPane *self, const EgMeterRow *row)
{
  bool is_water = false;
  for (int input = 0; row->lines && input < row->count; input++)
    is_water |= row->lines[input].is_hydrophone;
  if (!self->has_tap)
    return g_strdup (
        is_water ? _ ("Tap one hydrophone lightly, and see whether it is the one named here")
                 : _ ("Tap one capsule lightly, and see whether it is the one named here"));
  if (row->chosen < 0)
    return g_strdup (
        is_water ? _ ("Several inputs heard that alike; tap more lightly, with the probe out of "
                      "the water")
                 : _ ("Several inputs heard that alike; tap more lightly, right on the capsule"));
  int tapped = 0;
  for (int input = 0; input < row->count; input++)
    tapped += self->is_tapped[input];
  g_autofree char *name = name_input (row, row->chosen);
  const char *place = row->lines ? row->lines[row->chosen].place : NULL;
  return g_strdup_printf (_ ("%s%s%s (%d of %d tapped)"), name, place ? ": " : "",
                          place ? place : "", tapped, row->count);
}

static char *
describe_level (const EgMeterRow *row, int input, const char *lead)
{
  const EgLevelMeter *meter = &row->meters[input];
  g_autofree char *name = name_input (row, input);
  g_autofree char *level = eg_input_line_level (
      row->lines ? &row->lines[input] : &(const EgInputLine){ 0 }, meter->mean_square);
  return g_strconcat (lead, name, ": ", level, meter->has_clipped ? _ (", has clipped") : "", NULL);
}

static char *
describe (EgMeterPane *self)
{
  const EgMeterRow row = row_of (self);
  if (row.count == 0)
    return g_strdup ("");
  if (row.is_tapped)
    return describe_tap (self, &row);
  if (row.chosen >= 0)
    return describe_level (&row, row.chosen, "");
  int loudest = 0;
  for (int input = 1; input < row.count; input++)
    loudest = self->meters[input].mean_square > self->meters[loudest].mean_square ? input : loudest;
  return self->meters[loudest].peak > 0 ? describe_level (&row, loudest, _ ("Loudest: "))
                                        : g_strdup (_ ("Every input is silent"));
}

static void
show_read_out (EgMeterPane *self)
{
  g_autofree char *text = describe (self);
  gtk_label_set_text (self->read_out, text);
  self->read_out_s = eg_monotonic_s ();
}

void
eg_meter_pane_tick (EgMeterPane *self)
{
  if (!self->recorder)
    return;
  const EgTap tap = eg_recorder_read_meters (self->recorder, self->meters);
  const bool is_new = tap.number != self->tap.number;
  self->tap = tap;
  self->has_tap |= is_new;
  if (is_new && tap.channel >= 0)
    self->is_tapped[tap.channel] = true;
  bool has_clipped = false;
  for (int input = 0; input < eg_recorder_input (self->recorder)->inputs; input++)
    has_clipped |= self->meters[input].has_clipped;
  gtk_widget_set_sensitive (self->clear, has_clipped);
  if (is_new || eg_monotonic_s () > self->read_out_s + READ_OUT_S)
    show_read_out (self);
  gtk_widget_queue_draw (self->bars);
}

static void
begin_test (EgMeterPane *self)
{
  self->has_tap = false;
  memset (self->is_tapped, 0, sizeof self->is_tapped);
  show_read_out (self);
}

void
eg_meter_pane_set (EgMeterPane *self, EgRecorder *recorder, GArray *lines)
{
  const bool is_other = recorder != self->recorder;
  self->recorder = recorder;
  g_clear_pointer (&self->lines, g_array_unref);
  self->lines = lines ? g_array_ref (lines) : NULL;
  if (is_other) {
    self->pointed = -1;
    self->tap = recorder ? eg_recorder_read_meters (recorder, self->meters) : (EgTap){ 0 };
    begin_test (self);
  }
  gtk_widget_set_sensitive (GTK_WIDGET (self), recorder != NULL);
  gtk_widget_queue_draw (self->bars);
  gtk_widget_queue_draw (self->labels);
}

static void
on_clear (EgMeterPane *self)
{
  eg_recorder_clear_clipping (self->recorder);
}

static void
on_motion (EgMeterPane *self, double x)
{
  const EgMeterRow row = row_of (self);
  self->pointed = eg_meter_row_input_at (&row, x);
  show_read_out (self);
}

static void
on_leave (EgMeterPane *self)
{
  on_motion (self, -1);
}

static gboolean
on_key (EgMeterPane *self, guint key)
{
  const int step = key == GDK_KEY_Right ? 1 : key == GDK_KEY_Left ? -1 : 0;
  self->pointed = CLAMP (self->pointed + step, -1, row_of (self).count - 1);
  show_read_out (self);
  return step != 0;
}

static void
finalize (GObject *object)
{
  g_clear_pointer (&EG_METER_PANE (object)->lines, g_array_unref);
  G_OBJECT_CLASS (eg_meter_pane_parent_class)->finalize (object);
}

static void
eg_meter_pane_class_init (EgMeterPaneClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->finalize = finalize;
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/meter-pane.ui");
  gtk_widget_class_bind_template_child (widget_class, EgMeterPane, bars);
  gtk_widget_class_bind_template_child (widget_class, EgMeterPane, labels);
  gtk_widget_class_bind_template_child (widget_class, EgMeterPane, read_out);
  gtk_widget_class_bind_template_child (widget_class, EgMeterPane, clear);
  gtk_widget_class_bind_template_child (widget_class, EgMeterPane, tap_test);
  gtk_widget_class_bind_template_callback (widget_class, begin_test);
  gtk_widget_class_bind_template_callback (widget_class, on_clear);
  gtk_widget_class_bind_template_callback (widget_class, on_motion);
  gtk_widget_class_bind_template_callback (widget_class, on_leave);
  gtk_widget_class_bind_template_callback (widget_class, on_key);
}

static void
eg_meter_pane_init (EgMeterPane *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->pointed = -1;
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self->bars), draw, self, NULL);
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self->labels), draw, self, NULL);
}
