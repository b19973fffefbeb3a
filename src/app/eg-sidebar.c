#include "eg-sidebar.h"

#include "eg-background.h"
#include "eg-choice-rows.h"
#include "eg-finding-lists.h"
#include "eg-medium-rows.h"
#include "eg-setting-rows.h"

struct _EgSidebar {
  AdwBin parent;
  EgDocument *document;
  AdwComboRow *array_row;
  AdwComboRow *band_row;
  EgFileRow *geometry_row;
  GtkWidget *filters_row;
  AdwExpanderRow *calibration_row;
  AdwExpanderRow *speed_row;
  EgFileRow *table_row;
  GtkWidget *part_row;
  AdwComboRow *rig_row;
  EgFileRow *rig_file_row;
  GtkWidget *stitching_row;
  EgFindingLists lists;
};

G_DEFINE_FINAL_TYPE (EgSidebar, eg_sidebar, ADW_TYPE_BIN)

static void
show_document (EgSidebar *self)
{
  const EgSettings *settings = eg_document_settings (self->document);
  eg_setting_rows_show (GTK_WIDGET (self), self->document);
  gtk_widget_set_visible (self->filters_row, eg_settings_has (settings, EG_SET_FILTERS));
  gtk_widget_set_visible (self->stitching_row, eg_background_has_rig (settings));
  const EgMapResult *result = eg_document_result (self->document);
  g_autofree char *part = g_markup_escape_text (result && result->part ? result->part : "", -1);
  adw_expander_row_set_subtitle (ADW_EXPANDER_ROW (self->part_row), part);
  gtk_widget_set_sensitive (GTK_WIDGET (self), eg_settings_recording (settings)[0] != NULL);
  adw_expander_row_set_subtitle (self->calibration_row, eg_settings_have_calibration (settings)
                                                            ? ""
                                                            : _ ("None, so levels are dBFS"));
  g_object_set (self->table_row, "placeholder",
                eg_settings_has (settings, EG_SET_ANNOTATION_TEXT) ? _ ("The project’s own")
                                                                   : _ ("None"),
                NULL);
  eg_show_findings (&self->lists, self->document);
}

void
eg_sidebar_choose_geometry (EgSidebar *self)
{
  eg_file_row_choose (self->geometry_row);
}

void
eg_sidebar_set_document (EgSidebar *self, EgDocument *document)
{
  self->document = g_object_ref (document);
  eg_setting_rows_bind (GTK_WIDGET (self), document);
  eg_content_rows_bind (self->array_row, self->geometry_row, _ ("As the file says"), document);
  eg_medium_rows_bind (GTK_WIDGET (self), self->calibration_row, self->speed_row, document);
  eg_band_row_bind (self->band_row, document);
  eg_rig_rows_bind (self->rig_row, self->rig_file_row, document);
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
  gtk_widget_class_bind_template_child (widget_class, EgSidebar, filters_row);
  gtk_widget_class_bind_template_child (widget_class, EgSidebar, calibration_row);
  gtk_widget_class_bind_template_child (widget_class, EgSidebar, speed_row);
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
}

static void
eg_sidebar_init (EgSidebar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
