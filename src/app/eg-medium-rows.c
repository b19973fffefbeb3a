#include "eg-medium-rows.h"

#include "eg-calibration.h"

static const char KEY[] = "eg-medium";

/* Each by EgMedium. */
static const char *const TITLES[][2] = {
  { N_ ("Microphones"), N_ ("Hydrophones") },
  { N_ ("Capsules"), N_ ("Mounting") },
  { N_ ("Level at full scale, dB"), N_ ("End-to-end level, dB re 1 µPa") },
  { N_ ("Third octave around, Hz"), N_ ("Decidecade around, Hz") },
};

typedef struct {
  EgDocument *document;
  AdwExpanderRow *calibration;
  AdwExpanderRow *speed;
  EgSettings *shown; /* or NULL */
  EgMedium medium;
} Rows;

static bool
is_in_use (GtkWidget *row, const EgSettings *settings)
{
  const EgSettingId id = eg_setting_find (gtk_widget_get_name (row));
  return id != EG_SETTINGS &&
         g_strcmp0 (eg_settings_text (settings, id), eg_setting (id)->fallback) != 0;
}

static void
retitle (GtkWidget *widget, EgMedium medium)
{
  g_autofree char *title = NULL;
  g_object_get (widget, "title", &title, NULL);
  for (size_t i = 0; i < G_N_ELEMENTS (TITLES); i++)
    if (g_strcmp0 (title,
                   _ (TITLES[i][medium == EG_MEDIUM_AIR ? EG_MEDIUM_WATER : EG_MEDIUM_AIR])) == 0)
      g_object_set (widget, "title", _ (TITLES[i][medium]), NULL);
}

static void
suit (GtkWidget *widget, EgMedium medium, const EgSettings *settings)
{
  if (ADW_IS_PREFERENCES_ROW (widget) || ADW_IS_PREFERENCES_GROUP (widget))
    retitle (widget, medium);
  const bool is_for_water = gtk_widget_has_css_class (widget, "for-water");
  if (is_for_water || gtk_widget_has_css_class (widget, "for-air"))
    gtk_widget_set_visible (widget, is_for_water == (medium == EG_MEDIUM_WATER) ||
                                        is_in_use (widget, settings));
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child;
       child = gtk_widget_get_next_sibling (child))
    suit (child, medium, settings);
}

static void
show (GtkWidget *root)
{
  Rows *rows = g_object_get_data (G_OBJECT (root), KEY);
  const EgSettings *settings = eg_document_settings (rows->document);
  if (rows->shown && eg_settings_agree_in (settings, rows->shown,
                                           EG_GROUP_READING | EG_GROUP_LEVELS | EG_GROUP_BAND))
    return;
  const EgMedium medium = eg_calibrated_medium (settings);
  /* A dive that is opened stays folded, so that its sources are in sight. */
  if (medium == EG_MEDIUM_WATER && rows->medium != medium && rows->shown &&
      eg_settings_agree_in (settings, rows->shown, 0)) {
    adw_expander_row_set_expanded (rows->calibration, TRUE);
    adw_expander_row_set_expanded (rows->speed, TRUE);
  }
  g_clear_pointer (&rows->shown, eg_settings_free);
  rows->shown = eg_settings_copy (settings);
  rows->medium = medium;
  suit (root, medium, settings);

  const EgFluid fluid = eg_settings_fluid (settings, NULL);
  g_autofree char *subtitle = eg_fluid_describe (&fluid);
  adw_expander_row_set_subtitle (rows->speed, subtitle);
}

static void
rows_free (gpointer data)
{
  Rows *rows = data;
  g_clear_pointer (&rows->shown, eg_settings_free);
  g_free (rows);
}

void
eg_medium_rows_bind (GtkWidget *root, AdwExpanderRow *calibration, AdwExpanderRow *speed,
                     EgDocument *document)
{
  Rows *rows = g_new (Rows, 1);
  *rows = (Rows){ .document = document, .calibration = calibration, .speed = speed };
  g_object_set_data_full (G_OBJECT (root), KEY, rows, rows_free);
  g_signal_connect_object (document, "changed", G_CALLBACK (show), root, G_CONNECT_SWAPPED);
  show (root);
}
