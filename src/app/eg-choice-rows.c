#include "eg-choice-rows.h"

#include "eg-array-import.h"
#include "eg-background.h"
#include "eg-geometry.h"
#include "eg-number.h"

/* The array row's items, after which come the presets, a filter matrix and last a geometry file. */
enum {
  ITEM_UNSET,
  ITEM_FIRST_CONVENTION,
  ITEM_SPS = ITEM_FIRST_CONVENTION + EG_INPUT_SPS,
  ITEM_FIRST_PRESET,
};

/* The band row has the default band, these octaves and last a band of the user's own. */
static const char *const OCTAVES_HZ[] = { "31.5", "63",   "125",  "250",  "500",
                                          "1000", "2000", "4000", "8000", "16000" };

static const char KEY[] = "eg-choice";

typedef struct Choice Choice;

struct Choice {
  AdwComboRow *row;
  EgDocument *document;
  guint (*item_of) (const Choice *self, const EgSettings *settings);
  void (*choose) (const Choice *self, guint item);
  EgFileRow *file; /* for the last item, or NULL */
  EgSettingId file_id;
};

static guint
last_item (const Choice *self)
{
  return g_list_model_get_n_items (adw_combo_row_get_model (self->row)) - 1;
}

static const char *
file_path (const Choice *self)
{
  const EgSettings *settings = eg_document_settings (self->document);
  return eg_settings_is_path (settings, self->file_id) ? eg_settings_text (settings, self->file_id)
                                                       : NULL;
}

static void
show (GObject *row)
{
  const Choice *self = g_object_get_data (row, KEY);
  adw_combo_row_set_selected (self->row,
                              self->item_of (self, eg_document_settings (self->document)));
  if (!self->file)
    return;
  eg_file_row_set_path (self->file, file_path (self));
  gtk_widget_set_visible (GTK_WIDGET (self->file), file_path (self) != NULL);
}

static void
on_selected (GObject *row)
{
  const Choice *self = g_object_get_data (row, KEY);
  const guint item = adw_combo_row_get_selected (self->row);
  if (item == GTK_INVALID_LIST_POSITION ||
      item == self->item_of (self, eg_document_settings (self->document)))
    return;
  if (self->file && item == last_item (self)) {
    show (row);
    eg_file_row_choose (self->file);
  } else {
    self->choose (self, item);
  }
}

static void
choice_free (gpointer data)
{
  Choice *self = data;
  g_object_unref (self->document);
  g_free (self);
}

/* Takes over the items. */
static void
bind (Choice choice, GtkStringList *items)
{
  g_object_ref (choice.document);
  adw_combo_row_set_model (choice.row, G_LIST_MODEL (items));
  g_object_unref (items);
  g_object_set_data_full (G_OBJECT (choice.row), KEY, g_memdup2 (&choice, sizeof choice),
                          choice_free);
  show (G_OBJECT (choice.row));
  g_signal_connect (choice.row, "notify::selected", G_CALLBACK (on_selected), NULL);
  g_signal_connect_object (choice.document, "changed", G_CALLBACK (show), choice.row,
                           G_CONNECT_SWAPPED);
}

static guint
content_item (const Choice *self, const EgSettings *settings)
{
  const char *name = eg_settings_text (settings, EG_SET_ARRAY);
  if (!name && eg_settings_has (settings, EG_SET_FILTERS))
    return last_item (self) - 1;
  if (!name)
    return ITEM_FIRST_CONVENTION + eg_settings_choice (settings, EG_SET_INPUT);
  const EgPreset *preset = eg_preset_find (name);
  return preset ? ITEM_FIRST_PRESET + (guint) (preset - eg_presets ()) : last_item (self);
}

static void
choose_content (const Choice *self, guint item)
{
  if (item == last_item (self) - 1) {
    show (G_OBJECT (self->row));
    eg_import_array (GTK_WIDGET (self->row), self->document, EG_IMPORT_FILTERS);
  } else if (item >= ITEM_FIRST_PRESET) {
    eg_document_set_content (self->document, EG_SET_ARRAY,
                             eg_presets ()[item - ITEM_FIRST_PRESET].name);
  } else {
    const char *const *words = eg_setting (EG_SET_INPUT)->words;
    eg_document_set_content (self->document, EG_SET_INPUT,
                             item == ITEM_UNSET ? NULL : words[item - ITEM_FIRST_CONVENTION]);
  }
}

static void
on_geometry_chosen (GObject *row)
{
  const Choice *self = g_object_get_data (row, KEY);
  if (g_strcmp0 (eg_file_row_path (self->file), file_path (self)) != 0)
    eg_document_set_content (self->document, EG_SET_ARRAY, eg_file_row_path (self->file));
}

void
eg_content_rows_bind (AdwComboRow *row, EgFileRow *geometry, const char *unset,
                      EgDocument *document)
{
  GtkStringList *items = gtk_string_list_new ((const char *const[]){ unset, NULL });
  for (EgConvention convention = 0; convention <= EG_FUMA; convention++)
    gtk_string_list_append (items, eg_convention_label (convention));
  gtk_string_list_append (items, "SPS");
  for (const EgPreset *preset = eg_presets (); preset->name; preset++)
    gtk_string_list_append (items, _ (preset->label));
  gtk_string_list_append (items, _ ("Filter matrix…"));
  gtk_string_list_append (items, _ ("Geometry file…"));
  bind ((Choice){ row, document, content_item, choose_content, geometry, EG_SET_ARRAY }, items);
  g_signal_connect_object (geometry, "notify::path", G_CALLBACK (on_geometry_chosen), row,
                           G_CONNECT_SWAPPED);
}

static guint
band_item (const Choice *self, const EgSettings *settings)
{
  for (guint i = 0; i < G_N_ELEMENTS (OCTAVES_HZ); i++)
    if (g_strcmp0 (eg_settings_text (settings, EG_SET_OCTAVE), OCTAVES_HZ[i]) == 0)
      return 1 + i;
  for (EgSettingId id = EG_SET_BAND; id <= EG_SET_THIRD; id++)
    if (eg_settings_has (settings, id))
      return last_item (self);
  return 0;
}

static void
choose_band (const Choice *self, guint item)
{
  if (item != last_item (self)) {
    eg_document_set (self->document, EG_SET_OCTAVE, item > 0 ? OCTAVES_HZ[item - 1] : NULL, NULL);
    return;
  }
  const EgMapResult *result = eg_document_result (self->document);
  const EgBand band = result ? result->band : (EgBand){ 100, 1000 };
  g_autofree char *span = g_strdup_printf ("%s:%s", eg_number (floor (band.low_hz)).text,
                                           eg_number (ceil (band.high_hz)).text);
  eg_document_set (self->document, EG_SET_BAND, span, NULL);
}

void
eg_band_row_bind (AdwComboRow *row, EgDocument *document)
{
  GtkStringList *items = gtk_string_list_new ((const char *const[]){ _ ("20 Hz to 20 kHz"), NULL });
  for (size_t i = 0; i < G_N_ELEMENTS (OCTAVES_HZ); i++)
    gtk_string_list_take (items, g_strdup_printf (_ ("%s Hz octave"), OCTAVES_HZ[i]));
  gtk_string_list_append (items, _ ("Custom"));
  bind ((Choice){ .row = row, .document = document, .item_of = band_item, .choose = choose_band },
        items);
}

static guint
rig_item (const Choice *self, const EgSettings *settings)
{
  if (!eg_background_has_rig (settings))
    return 0;
  const EgRigPreset *preset = eg_rig_preset_find (eg_settings_text (settings, EG_SET_RIG));
  return preset ? 1 + (guint) (preset - eg_rig_presets ()) : last_item (self);
}

static void
choose_rig (const Choice *self, guint item)
{
  eg_document_set (self->document, EG_SET_RIG, item > 0 ? eg_rig_presets ()[item - 1].name : NULL,
                   NULL);
}

void
eg_rig_rows_bind (AdwComboRow *row, EgFileRow *file, EgDocument *document)
{
  GtkStringList *items =
      gtk_string_list_new ((const char *const[]){ _ ("Already stitched"), NULL });
  for (const EgRigPreset *preset = eg_rig_presets (); preset->name; preset++)
    gtk_string_list_append (items, _ (preset->label));
  gtk_string_list_append (items, _ ("Rig file…"));
  bind ((Choice){ row, document, rig_item, choose_rig, file, EG_SET_RIG }, items);
}
