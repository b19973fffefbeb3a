#include "eg-record-sidebar.h"

#include "eg-camera-list.h"
#include "eg-choice-rows.h"
#include "eg-chooser.h"
#include "eg-input-rows.h"
#include "eg-medium-rows.h"
#include "eg-record-job.h"
#include "eg-record-memory.h"
#include "eg-setting-rows.h"
#include "eg-take-folder.h"

struct _EgRecordSidebar {
  AdwBin parent;
  EgDocument *document;
  char *folder;
  GtkWidget *set_up;
  GtkWidget *take_group;
  EgInputRows *input_rows;
  AdwComboRow *array_row;
  EgFileRow *geometry_row;
  AdwExpanderRow *calibration_row;
  AdwExpanderRow *speed_row;
  EgCameraList *camera_list;
  AdwComboRow *rig_row;
  EgFileRow *rig_file_row;
  AdwComboRow *band_row;
  AdwActionRow *folder_row;
  GtkEditable *name_row;
  GtkEditable *duration_row;
};

G_DEFINE_FINAL_TYPE (EgRecordSidebar, eg_record_sidebar, ADW_TYPE_BIN)

static char *
name_calibration (const EgSettings *settings)
{
  const char *table = eg_settings_text (settings, EG_SET_SENSITIVITY_TABLE);
  const char *file = table ? table : eg_settings_text (settings, EG_SET_CALIBRATION);
  const char *full_scale = eg_settings_text (settings, EG_SET_FULL_SCALE);
  const char *sensitivity = eg_settings_text (settings, EG_SET_SENSITIVITY);
  if (file)
    return g_filename_display_basename (file);
  if (sensitivity)
    return g_strdup_printf (_ ("%s dB re 1 V/µPa, gain %s dB"), sensitivity,
                            eg_settings_text (settings, EG_SET_GAIN));
  return full_scale ? g_strdup_printf (_ ("%s dB at full scale"), full_scale)
                    : g_strdup (_ ("None, so levels are dBFS"));
}

static void
show_document (EgRecordSidebar *self)
{
  const EgSettings *settings = eg_document_settings (self->document);
  eg_setting_rows_show (GTK_WIDGET (self), self->document);
  /* It is remembered from the last time, when the gain may have been another, so it stays in sight.
   */
  g_autofree char *text = name_calibration (settings);
  g_autofree char *markup = g_markup_escape_text (text, -1);
  adw_expander_row_set_subtitle (self->calibration_row, markup);
}

void
eg_record_sidebar_set_parts (EgRecordSidebar *self, EgDesk *desk, EgDocument *document)
{
  self->document = document;
  eg_input_rows_set_desk (self->input_rows, desk);
  eg_camera_list_set_desk (self->camera_list, desk);
  eg_setting_rows_bind (GTK_WIDGET (self), document);
  eg_content_rows_bind (self->array_row, self->geometry_row, _ ("Not chosen"), document);
  eg_rig_rows_bind (self->rig_row, self->rig_file_row, document);
  eg_medium_rows_bind (GTK_WIDGET (self), self->calibration_row, self->speed_row, document);
  eg_band_row_bind (self->band_row, document);
  g_signal_connect_object (document, "changed", G_CALLBACK (show_document), self,
                           G_CONNECT_SWAPPED);
  show_document (self);
}

void
eg_record_sidebar_lock (EgRecordSidebar *self, bool is_locked)
{
  gtk_widget_set_sensitive (self->set_up, !is_locked);
  gtk_widget_set_sensitive (self->take_group, !is_locked);
}

const char *
eg_record_sidebar_folder (EgRecordSidebar *self)
{
  return self->folder;
}

char *
eg_record_sidebar_next_take (EgRecordSidebar *self, double *duration_s, GError **error)
{
  g_autofree char *name = g_strstrip (g_strdup (gtk_editable_get_text (self->name_row)));
  g_autofree char *duration = g_strstrip (g_strdup (gtk_editable_get_text (self->duration_row)));
  if (!eg_take_duration_parse (*duration ? duration : NULL, duration_s, error))
    return NULL;
  return eg_take_folder_next (self->folder, *name ? g_strdelimit (name, "/", '-') : "take");
}

/* Takes over the text. */
static void
set_folder (EgRecordSidebar *self, char *folder)
{
  g_free (self->folder);
  self->folder = folder;
  g_autofree char *shown = g_filename_display_name (folder);
  g_autofree char *markup = g_markup_escape_text (shown, -1);
  adw_action_row_set_subtitle (self->folder_row, markup);
}

static void
on_folder_chosen (GtkWidget *self, const char *const *paths)
{
  set_folder (EG_RECORD_SIDEBAR (self), g_strdup (paths[0]));
  eg_remember_folder (paths[0]);
}

static void
choose_folder (EgRecordSidebar *self)
{
  eg_choose (GTK_WIDGET (self),
             (EgChoice){ _ ("Folder for Takes"), .beside = self->folder, .takes_folder = true },
             on_folder_chosen);
}

static void
finalize (GObject *object)
{
  g_free (EG_RECORD_SIDEBAR (object)->folder);
  G_OBJECT_CLASS (eg_record_sidebar_parent_class)->finalize (object);
}

static void
eg_record_sidebar_class_init (EgRecordSidebarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->finalize = finalize;
  g_type_ensure (EG_TYPE_CAMERA_LIST);
  g_type_ensure (EG_TYPE_FILE_ROW);
  g_type_ensure (EG_TYPE_INPUT_ROWS);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/record-sidebar.ui");
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, set_up);
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, take_group);
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, input_rows);
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, array_row);
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, geometry_row);
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, calibration_row);
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, speed_row);
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, camera_list);
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, rig_row);
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, rig_file_row);
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, band_row);
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, folder_row);
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, name_row);
  gtk_widget_class_bind_template_child (widget_class, EgRecordSidebar, duration_row);
  gtk_widget_class_bind_template_callback (widget_class, choose_folder);
}

static void
eg_record_sidebar_init (EgRecordSidebar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  set_folder (self, eg_remembered_folder ());
}
