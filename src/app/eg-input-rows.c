#include "eg-input-rows.h"

enum {
  SETTLING_MS = 400 /* so that stepping through the numbers opens the device once */
};

struct _EgInputRows {
  AdwPreferencesGroup parent;
  EgDesk *desk;
  bool is_showing; /* so that the rows' changes are not the user's */
  guint settling;
  AdwComboRow *device_row; /* none, the desk's devices, and last a wanted one that is not there */
  GtkWidget *inputs_row;
  GtkSpinButton *inputs;
  AdwComboRow *rate_row;
};

G_DEFINE_FINAL_TYPE (EgInputRows, eg_input_rows, ADW_TYPE_PREFERENCES_GROUP)

/* NULL if it is not there. */
static const EgSoundDevice *
wanted_device (EgInputRows *self)
{
  const GArray *devices = eg_desk_sound_devices (self->desk);
  for (guint i = 0; i < devices->len; i++) {
    g_autofree char *label = eg_sound_device_label (&g_array_index (devices, EgSoundDevice, i));
    if (g_strcmp0 (label, eg_desk_wanted (self->desk).device) == 0)
      return &g_array_index (devices, EgSoundDevice, i);
  }
  return NULL;
}

/* An open list would close if its items were replaced by the same. */
static void
show_items (AdwComboRow *row, GStrvBuilder *items, guint selected)
{
  GtkStringList *list = GTK_STRING_LIST (adw_combo_row_get_model (row));
  g_auto (GStrv) texts = g_strv_builder_end (items);
  const guint count = g_list_model_get_n_items (G_LIST_MODEL (list));
  bool is_same = count == g_strv_length (texts);
  for (guint i = 0; is_same && i < count; i++)
    is_same = g_str_equal (texts[i], gtk_string_list_get_string (list, i));
  if (!is_same)
    gtk_string_list_splice (list, 0, count, (const char *const *) texts);
  adw_combo_row_set_selected (row, selected);
}

static void
show_devices (EgInputRows *self, const EgSoundDevice *device)
{
  const GArray *devices = eg_desk_sound_devices (self->desk);
  const char *wanted = eg_desk_wanted (self->desk).device;
  g_autoptr (GStrvBuilder) items = g_strv_builder_new ();
  g_strv_builder_add (items, _ ("None"));
  guint selected = wanted ? 1 + devices->len : 0;
  for (guint i = 0; i < devices->len; i++) {
    g_autofree char *label = eg_sound_device_label (&g_array_index (devices, EgSoundDevice, i));
    g_strv_builder_add (items, label);
    selected = device == &g_array_index (devices, EgSoundDevice, i) ? 1 + i : selected;
  }
  if (wanted && !device)
    g_strv_builder_add (items, wanted);
  show_items (self->device_row, items, selected);
}

static void
show_mode (EgInputRows *self, const EgSoundDevice *device)
{
  const EgSoundInputParams wanted = eg_desk_wanted (self->desk);
  const int rate_hz = wanted.rate_hz > 0 ? wanted.rate_hz : eg_sound_device_rate_hz (device);
  g_autoptr (GStrvBuilder) items = g_strv_builder_new ();
  guint selected = 0;
  for (guint i = 0; device->rates_hz[i]; i++) {
    g_autofree char *text = g_strdup_printf (_ ("%d Hz"), device->rates_hz[i]);
    g_strv_builder_add (items, text);
    selected = device->rates_hz[i] == rate_hz ? i : selected;
  }
  show_items (self->rate_row, items, selected);
  const int most = CLAMP (device->inputs, 1, EG_MAX_INPUTS);
  gtk_spin_button_set_range (self->inputs, 1, most);
  if (!self->settling)
    gtk_spin_button_set_value (self->inputs, wanted.inputs > 0 ? wanted.inputs : most);
}

static void
show_desk (EgInputRows *self)
{
  const EgSoundDevice *device = wanted_device (self);
  self->is_showing = true;
  show_devices (self, device);
  if (device)
    show_mode (self, device);
  self->is_showing = false;
  gtk_widget_set_visible (self->inputs_row, device != NULL);
  gtk_widget_set_visible (GTK_WIDGET (self->rate_row), device != NULL);
}

static void
on_device_chosen (EgInputRows *self)
{
  const guint item = adw_combo_row_get_selected (self->device_row);
  if (self->is_showing || !self->desk || item == GTK_INVALID_LIST_POSITION)
    return;
  GtkStringList *items = GTK_STRING_LIST (adw_combo_row_get_model (self->device_row));
  g_clear_handle_id (&self->settling, g_source_remove);
  eg_desk_want (self->desk,
                &(EgSoundInputParams){ .device = item > 0 ? gtk_string_list_get_string (items, item)
                                                          : NULL });
}

static void
want_mode (EgInputRows *self)
{
  const EgSoundDevice *device = wanted_device (self);
  const guint item = adw_combo_row_get_selected (self->rate_row);
  if (!self->is_showing && device && item < EG_MOST_RATES)
    eg_desk_want (self->desk,
                  &(EgSoundInputParams){ eg_desk_wanted (self->desk).device,
                                         gtk_spin_button_get_value_as_int (self->inputs),
                                         device->rates_hz[item] });
}

static void
on_settled (gpointer data)
{
  EgInputRows *self = data;
  self->settling = 0;
  if (gtk_widget_is_sensitive (GTK_WIDGET (self)))
    want_mode (self);
  else
    show_desk (self);
}

static void
on_inputs_changed (EgInputRows *self)
{
  if (self->is_showing)
    return;
  g_clear_handle_id (&self->settling, g_source_remove);
  self->settling = g_timeout_add_once (SETTLING_MS, on_settled, self);
}

static void
on_search (EgInputRows *self)
{
  eg_desk_search (self->desk);
}

void
eg_input_rows_set_desk (EgInputRows *self, EgDesk *desk)
{
  self->desk = desk;
  g_signal_connect_object (desk, "changed", G_CALLBACK (show_desk), self, G_CONNECT_SWAPPED);
  show_desk (self);
}

static void
dispose (GObject *object)
{
  EgInputRows *self = EG_INPUT_ROWS (object);
  self->is_showing = true;
  g_clear_handle_id (&self->settling, g_source_remove);
  G_OBJECT_CLASS (eg_input_rows_parent_class)->dispose (object);
}

static void
eg_input_rows_class_init (EgInputRowsClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->dispose = dispose;
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/input-rows.ui");
  gtk_widget_class_bind_template_child (widget_class, EgInputRows, device_row);
  gtk_widget_class_bind_template_child (widget_class, EgInputRows, inputs_row);
  gtk_widget_class_bind_template_child (widget_class, EgInputRows, inputs);
  gtk_widget_class_bind_template_child (widget_class, EgInputRows, rate_row);
  gtk_widget_class_bind_template_callback (widget_class, on_device_chosen);
  gtk_widget_class_bind_template_callback (widget_class, on_inputs_changed);
  gtk_widget_class_bind_template_callback (widget_class, want_mode);
  gtk_widget_class_bind_template_callback (widget_class, on_search);
}

static void
eg_input_rows_init (EgInputRows *self)
{
  self->is_showing = true;
  gtk_widget_init_template (GTK_WIDGET (self));
}
