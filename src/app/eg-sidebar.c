#include "eg-sidebar.h"

#include "eg-background.h"
#include "eg-file-row.h"
#include "eg-finding-lists.h"
#include "eg-geometry.h"
#include "eg-number.h"
#include "eg-setting-rows.h"

/* The array row's items, after which come the presets and last a geometry file. */
enum {
  ITEM_AS_TAGGED,
  ITEM_FIRST_CONVENTION,
  ITEM_FIRST_PRESET = ITEM_FIRST_CONVENTION + EG_FUMA + 1,
};

/* The band row has the default band, these octaves and last a band of the user's own. */
static const char *const OCTAVES_HZ[] = { "31.5", "63",   "125",  "250",  "500",
                                          "1000", "2000", "4000", "8000", "16000" };

struct _EgSidebar {
  AdwBin parent;
  EgDocument *document;
  bool is_showing; /* so that the rows' changes are not the user's */
  AdwComboRow *array_row;
  AdwComboRow *band_row;
  EgFileRow *geometry_row;
  AdwExpanderRow *calibration_row;
  EgFileRow *table_row;
  GtkWidget *part_row;
  AdwComboRow *rig_row; /* none, the presets and last a file */
  EgFileRow *rig_file_row;
  GtkWidget *stitching_row;
  EgFindingLists lists;
};

G_DEFINE_FINAL_TYPE (EgSidebar, eg_sidebar, ADW_TYPE_BIN)

static guint
last_item (AdwComboRow *row)
{
  return g_list_model_get_n_items (adw_combo_row_get_model (row)) - 1;
}

static guint
array_item (EgSidebar *self, const EgSettings *settings)
{
  const char *name = eg_settings_text (settings, EG_SET_ARRAY);
  if (!name)
    return ITEM_FIRST_CONVENTION + eg_settings_choice (settings, EG_SET_INPUT);
  const EgPreset *preset = eg_preset_find (name);
  return preset ? ITEM_FIRST_PRESET + (guint) (preset - eg_presets ())
                : last_item (self->array_row);
}

static guint
band_item (EgSidebar *self, const EgSettings *settings)
{
  for (guint i = 0; i < G_N_ELEMENTS (OCTAVES_HZ); i++)
    if (g_strcmp0 (eg_settings_text (settings, EG_SET_OCTAVE), OCTAVES_HZ[i]) == 0)
      return 1 + i;
  for (EgSettingId id = EG_SET_BAND; id <= EG_SET_THIRD; id++)
    if (eg_settings_has (settings, id))
      return last_item (self->band_row);
  return 0;
}

static guint
rig_item (EgSidebar *self, const EgSettings *settings)
{
  if (!eg_background_has_rig (settings))
    return 0;
  const EgRigPreset *preset = eg_rig_preset_find (eg_settings_text (settings, EG_SET_RIG));
  return preset ? 1 + (guint) (preset - eg_rig_presets ()) : last_item (self->rig_row);
}

static void
show_document (EgSidebar *self)
{
  const EgSettings *settings = eg_document_settings (self->document);
  self->is_showing = true;
  adw_combo_row_set_selected (self->array_row, array_item (self, settings));
  adw_combo_row_set_selected (self->band_row, band_item (self, settings));
  adw_combo_row_set_selected (self->rig_row, rig_item (self, settings));
  gtk_widget_set_visible (GTK_WIDGET (self->rig_file_row),
                          eg_settings_is_path (settings, EG_SET_RIG));
  gtk_widget_set_visible (self->stitching_row, eg_background_has_rig (settings));
  const bool has_table = eg_settings_is_path (settings, EG_SET_ARRAY);
  eg_file_row_set_path (self->geometry_row,
                        has_table ? eg_settings_text (settings, EG_SET_ARRAY) : NULL);
  self->is_showing = false;
  eg_setting_rows_show (GTK_WIDGET (self), self->document);
  gtk_widget_set_visible (GTK_WIDGET (self->geometry_row), has_table);
  const EgMapResult *result = eg_document_result (self->document);
  g_autofree char *part = g_markup_escape_text (result && result->part ? result->part : "", -1);
  adw_expander_row_set_subtitle (ADW_EXPANDER_ROW (self->part_row), part);
  gtk_widget_set_sensitive (GTK_WIDGET (self), eg_settings_recording (settings)[0] != NULL);
  const bool has_levels = eg_settings_has (settings, EG_SET_FULL_SCALE) ||
                          eg_settings_has (settings, EG_SET_CALIBRATION);
  adw_expander_row_set_subtitle (self->calibration_row,
                                 has_levels ? "" : _ ("None, so levels are dBFS"));
  g_object_set (self->table_row, "placeholder",
                eg_settings_has (settings, EG_SET_ANNOTATION_TEXT) ? _ ("The project’s own")
                                                                   : _ ("None"),
                NULL);
  eg_show_findings (&self->lists, self->document);
}

static void
on_geometry_chosen (EgSidebar *self)
{
  if (!self->is_showing && self->document)
    eg_document_set_content (self->document, EG_SET_ARRAY, eg_file_row_path (self->geometry_row));
}

void
eg_sidebar_choose_geometry (EgSidebar *self)
{
  eg_file_row_choose (self->geometry_row);
}

static void
on_array_chosen (EgSidebar *self)
{
  const guint item = adw_combo_row_get_selected (self->array_row);
  if (self->is_showing || !self->document)
    return;
  if (item == last_item (self->array_row)) {
    show_document (self);
    eg_sidebar_choose_geometry (self);
  } else if (item >= ITEM_FIRST_PRESET) {
    eg_document_set_content (self->document, EG_SET_ARRAY,
                             eg_presets ()[item - ITEM_FIRST_PRESET].name);
  } else {
    eg_document_set_content (
        self->document, EG_SET_INPUT,
        item == ITEM_AS_TAGGED ? NULL : eg_convention_word (item - ITEM_FIRST_CONVENTION));
  }
}

static void
on_band_chosen (EgSidebar *self)
{
  const guint item = adw_combo_row_get_selected (self->band_row);
  if (self->is_showing || !self->document)
    return;
  if (item == last_item (self->band_row)) {
    const EgMapResult *result = eg_document_result (self->document);
    const EgBand band = result ? result->band : (EgBand){ 100, 1000 };
    g_autofree char *span = g_strdup_printf ("%s:%s", eg_number (floor (band.low_hz)).text,
                                             eg_number (ceil (band.high_hz)).text);
    eg_document_set (self->document, EG_SET_BAND, span, NULL);
  } else {
    eg_document_set (self->document, EG_SET_OCTAVE, item > 0 ? OCTAVES_HZ[item - 1] : NULL, NULL);
  }
}

static void
on_rig_chosen (EgSidebar *self)
{
  const guint item = adw_combo_row_get_selected (self->rig_row);
  if (self->is_showing || !self->document)
    return;
  if (item == last_item (self->rig_row)) {
    show_document (self);
    eg_file_row_choose (self->rig_file_row);
  } else {
    eg_document_set (self->document, EG_SET_RIG, item > 0 ? eg_rig_presets ()[item - 1].name : NULL,
                     NULL);
  }
}

void
eg_sidebar_set_document (EgSidebar *self, EgDocument *document)
{
  self->document = g_object_ref (document);
  eg_setting_rows_bind (GTK_WIDGET (self), document);
  g_signal_connect_object (document, "changed", G_CALLBACK (show_document), self,
                           G_CONNECT_SWAPPED);
  show_document (self);
}

static void
eg_sidebar_dispose (GObject *object)
{
  EgSidebar *self = EG_SIDEBAR (object);
  if (self->document)
    g_signal_handlers_disconnect_by_data (self->document, self);
  g_clear_object (&self->document);
  G_OBJECT_CLASS (eg_sidebar_parent_class)->dispose (object);
}

static void
eg_sidebar_class_init (EgSidebarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->dispose = eg_sidebar_dispose;
  g_type_ensure (EG_TYPE_FILE_ROW);
  gtk_widget_class_set_template_from_resource (widget_class, "/app/earglobe/Earglobe/sidebar.ui");
  gtk_widget_class_bind_template_child (widget_class, EgSidebar, array_row);
  gtk_widget_class_bind_template_child (widget_class, EgSidebar, band_row);
  gtk_widget_class_bind_template_child (widget_class, EgSidebar, geometry_row);
  gtk_widget_class_bind_template_child (widget_class, EgSidebar, calibration_row);
  gtk_widget_class_bind_template_child (widget_class, EgSidebar, table_row);
  gtk_widget_class_bind_template_child (widget_class, EgSidebar, part_row);
  gtk_widget_class_bind_template_child (widget_class, EgSidebar, rig_row);
  gtk_widget_class_bind_template_child (widget_class, EgSidebar, rig_file_row);
  gtk_widget_class_bind_template_child (widget_class, EgSidebar, stitching_row);
  gtk_widget_class_bind_template_child_full (widget_class, "ranks_group", FALSE,
                                             G_STRUCT_OFFSET (EgSidebar, lists.ranks.group));
  gtk_widget_class_bind_template_child_full (widget_class, "ranks", FALSE,
                                             G_STRUCT_OFFSET (EgSidebar, lists.ranks.rows));
  gtk_widget_class_bind_template_child_full (widget_class, "sources_group", FALSE,
                                             G_STRUCT_OFFSET (EgSidebar, lists.sources.group));
  gtk_widget_class_bind_template_child_full (widget_class, "sources", FALSE,
                                             G_STRUCT_OFFSET (EgSidebar, lists.sources.rows));
  gtk_widget_class_bind_template_child_full (widget_class, "annotations_group", FALSE,
                                             G_STRUCT_OFFSET (EgSidebar, lists.annotations.group));
  gtk_widget_class_bind_template_child_full (widget_class, "annotations", FALSE,
                                             G_STRUCT_OFFSET (EgSidebar, lists.annotations.rows));
  gtk_widget_class_bind_template_callback (widget_class, on_array_chosen);
  gtk_widget_class_bind_template_callback (widget_class, on_band_chosen);
  gtk_widget_class_bind_template_callback (widget_class, on_geometry_chosen);
  gtk_widget_class_bind_template_callback (widget_class, on_rig_chosen);
}

static void
eg_sidebar_init (EgSidebar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));

  g_autoptr (GtkStringList) arrays = gtk_string_list_new (NULL);
  gtk_string_list_append (arrays, _ ("As the file says"));
  for (EgConvention convention = 0; convention <= EG_FUMA; convention++)
    gtk_string_list_append (arrays, eg_convention_label (convention));
  for (const EgPreset *preset = eg_presets (); preset->name; preset++)
    gtk_string_list_append (arrays, _ (preset->label));
  gtk_string_list_append (arrays, _ ("Geometry file…"));
  adw_combo_row_set_model (self->array_row, G_LIST_MODEL (arrays));

  g_autoptr (GtkStringList) bands = gtk_string_list_new (NULL);
  gtk_string_list_append (bands, _ ("20 Hz to 20 kHz"));
  for (size_t i = 0; i < G_N_ELEMENTS (OCTAVES_HZ); i++)
    gtk_string_list_take (bands, g_strdup_printf (_ ("%s Hz octave"), OCTAVES_HZ[i]));
  gtk_string_list_append (bands, _ ("Custom"));
  adw_combo_row_set_model (self->band_row, G_LIST_MODEL (bands));

  g_autoptr (GtkStringList) rigs = gtk_string_list_new (NULL);
  gtk_string_list_append (rigs, _ ("Already stitched"));
  for (const EgRigPreset *preset = eg_rig_presets (); preset->name; preset++)
    gtk_string_list_append (rigs, _ (preset->label));
  gtk_string_list_append (rigs, _ ("Rig file…"));
  adw_combo_row_set_model (self->rig_row, G_LIST_MODEL (rigs));
}
