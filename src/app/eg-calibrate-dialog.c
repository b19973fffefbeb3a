#include "eg-calibrate-dialog.h"

#include "eg-chooser.h"
#include "eg-file-row.h"
#include "eg-notices.h"

typedef enum {
  BY_NOISE,
  BY_CALIBRATOR,
} Way;

struct _EgCalibrateDialog {
  AdwWindow parent;
  EgDocument *document;
  GtkWidget *go;
  AdwPreferencesGroup *first_group;
  AdwPreferencesGroup *second_group;
  AdwComboRow *way_row;
  EgFileRow *recording_row;
  GtkEditable *level_row;
};

G_DEFINE_FINAL_TYPE (EgCalibrateDialog, eg_calibrate_dialog, ADW_TYPE_WINDOW)

static void
show_way (EgCalibrateDialog *self)
{
  static const char *const steps[][2] = {
    [BY_NOISE] = { N_ ("Play steady pink noise from one loudspeaker, and record it with the "
                       "array."),
                   N_ ("What a sound level meter read in the 1 kHz octave, at the array's "
                       "place.") },
    [BY_CALIBRATOR] = { N_ ("Record a calibrator's tone on one capsule after another. This also "
                            "evens out the capsules."),
                        N_ ("The level on the calibrator, such as 94.") },
  };
  if (!self->document)
    return;
  const Way way = adw_combo_row_get_selected (self->way_row);
  adw_preferences_group_set_description (self->first_group, _ (steps[way][0]));
  adw_preferences_group_set_description (self->second_group, _ (steps[way][1]));
  gtk_widget_set_sensitive (self->go, *gtk_editable_get_text (self->level_row) != '\0');
}

static EgSettings *
settings_of (EgCalibrateDialog *self)
{
  g_autoptr (EgSettings) settings = eg_settings_copy (eg_document_settings (self->document));
  g_autofree char *level = g_strstrip (g_strdup (gtk_editable_get_text (self->level_row)));
  const bool has_calibrator = adw_combo_row_get_selected (self->way_row) == BY_CALIBRATOR;
  eg_settings_set (settings, EG_SET_CALIBRATOR, has_calibrator ? "true" : NULL, NULL);
  if (eg_settings_set (settings, EG_SET_LEVEL, g_strdelimit (level, ",", '.'), NULL))
    return g_steal_pointer (&settings);
  eg_tell (GTK_WIDGET (self), _ ("The level is a number of decibels, such as 94"));
  return NULL;
}

static void
on_path_chosen (GtkWidget *dialog, const char *const *paths)
{
  EgCalibrateDialog *self = EG_CALIBRATE_DIALOG (dialog);
  g_autoptr (EgSettings) settings = settings_of (self);
  eg_document_export (self->document,
                      eg_export_new (EG_EXPORT_CALIBRATION, settings,
                                     eg_file_row_path (self->recording_row), paths[0]));
  gtk_window_destroy (GTK_WINDOW (self));
}

static void
on_go (EgCalibrateDialog *self)
{
  g_autoptr (EgSettings) settings = settings_of (self);
  if (!settings)
    return;
  const char *other = eg_file_row_path (self->recording_row);
  const char *recording = other ? other : eg_settings_recording (settings)[0];
  g_autofree char *name = eg_name_like (
      recording, eg_export_ending (EG_EXPORT_CALIBRATION, eg_document_settings (self->document)));
  eg_choose (GTK_WIDGET (self),
             (EgChoice){ _ ("Save Calibration"), eg_export_suffixes (EG_EXPORT_CALIBRATION), name,
                         .beside = recording },
             on_path_chosen);
}

static void
dispose (GObject *object)
{
  g_clear_object (&EG_CALIBRATE_DIALOG (object)->document);
  G_OBJECT_CLASS (eg_calibrate_dialog_parent_class)->dispose (object);
}

static void
eg_calibrate_dialog_class_init (EgCalibrateDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->dispose = dispose;
  g_type_ensure (EG_TYPE_FILE_ROW);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/calibrate-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, EgCalibrateDialog, go);
  gtk_widget_class_bind_template_child (widget_class, EgCalibrateDialog, first_group);
  gtk_widget_class_bind_template_child (widget_class, EgCalibrateDialog, second_group);
  gtk_widget_class_bind_template_child (widget_class, EgCalibrateDialog, way_row);
  gtk_widget_class_bind_template_child (widget_class, EgCalibrateDialog, recording_row);
  gtk_widget_class_bind_template_child (widget_class, EgCalibrateDialog, level_row);
  gtk_widget_class_bind_template_callback (widget_class, show_way);
  gtk_widget_class_bind_template_callback (widget_class, on_go);
}

static void
eg_calibrate_dialog_init (EgCalibrateDialog *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWindow *
eg_calibrate_dialog_new (GtkWindow *parent, EgDocument *document)
{
  EgCalibrateDialog *self = g_object_new (EG_TYPE_CALIBRATE_DIALOG, "transient-for", parent, NULL);
  self->document = g_object_ref (document);
  show_way (self);
  gtk_window_set_focus (GTK_WINDOW (self), GTK_WIDGET (self->way_row));
  return GTK_WINDOW (self);
}
