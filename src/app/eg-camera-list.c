#include "eg-camera-list.h"

#include "eg-notices.h"
#include "eg-record-memory.h"

struct _EgCameraList {
  AdwBin parent;
  EgDesk *desk;
  GtkListBox *list;
  GtkWidget *entry; /* the last row */
  GStrv earlier;    /* sources */
};

G_DEFINE_FINAL_TYPE (EgCameraList, eg_camera_list, ADW_TYPE_BIN)

static void
add_row (EgCameraList *self, const char *title, const char *subtitle, GtkWidget *suffix)
{
  g_autofree char *heading = g_markup_escape_text (title, -1);
  g_autofree char *details = g_markup_escape_text (subtitle, -1);
  AdwActionRow *row =
      g_object_new (ADW_TYPE_ACTION_ROW, "title", heading, "subtitle", details, "title-lines", 1,
                    "subtitle-lines", 1, "tooltip-text", title, NULL);
  adw_action_row_add_suffix (row, suffix);
  gtk_list_box_insert (self->list, GTK_WIDGET (row),
                       gtk_list_box_row_get_index (GTK_LIST_BOX_ROW (self->entry)));
}

static GtkWidget *
button_new (const char *icon, const char *label, const char *action, GVariant *target)
{
  GtkWidget *button = g_object_new (GTK_TYPE_BUTTON, "icon-name", icon, "tooltip-text", label,
                                    "valign", GTK_ALIGN_CENTER, "has-frame", FALSE, "action-target",
                                    target, "action-name", action, NULL);
  gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL, label,
                                  -1);
  return button;
}

/* Unless it is among those that are shown. */
static void
offer (EgCameraList *self, GHashTable *shown, const char *source, const char *name,
       const char *remark)
{
  if (g_hash_table_add (shown, (gpointer) source))
    add_row (self, name, remark,
             button_new ("list-add-symbolic", _ ("Add This Camera"), "cameras.add",
                         g_variant_new_bytestring (source)));
}

static void
show_desk (EgCameraList *self)
{
  for (GtkWidget *row;
       (row = GTK_WIDGET (gtk_list_box_get_row_at_index (self->list, 0))) != self->entry;)
    gtk_list_box_remove (self->list, row);
  g_autoptr (GHashTable) shown = g_hash_table_new (g_str_hash, g_str_equal);
  const GPtrArray *cameras = eg_desk_cameras (self->desk),
                  *found = eg_desk_camera_devices (self->desk);
  for (guint i = 0; i < cameras->len; i++) {
    const EgCameraInfo *info = eg_camera_feed_info (cameras->pdata[i]);
    g_autofree char *title = g_strdup_printf ("%u. %s", i + 1, info->label);
    g_hash_table_add (shown, info->source);
    add_row (self, title, info->mode,
             button_new ("list-remove-symbolic", _ ("Remove This Camera"), "cameras.remove",
                         g_variant_new_uint32 (i)));
  }
  const char *coming = eg_desk_coming_camera (self->desk);
  if (coming) {
    g_autofree char *label = eg_camera_source_label (coming);
    g_hash_table_add (shown, (gpointer) coming);
    add_row (self, label, _ ("Waiting for its first picture"),
             g_object_new (GTK_TYPE_SPINNER, "spinning", TRUE, NULL));
  }
  for (guint i = 0; i < found->len; i++) {
    const EgCameraDevice *device = found->pdata[i];
    offer (self, shown, device->source, device->name, _ ("Connected, and not in use"));
  }
  for (char **source = self->earlier; *source; source++)
    offer (self, shown, *source, *source, _ ("Used before, and not in use"));
}

static void
add_offered (GtkWidget *widget, G_GNUC_UNUSED const char *action, GVariant *source)
{
  g_autofree char *own = g_variant_dup_bytestring (source, NULL);
  eg_desk_add_camera (EG_CAMERA_LIST (widget)->desk, own);
}

static void
remove_camera (GtkWidget *widget, G_GNUC_UNUSED const char *action, GVariant *index)
{
  eg_desk_remove_camera (EG_CAMERA_LIST (widget)->desk, g_variant_get_uint32 (index));
}

/* The text stays, to be mended if it is refused or to be changed into the next camera's. */
static void
add_typed (EgCameraList *self)
{
  g_autofree char *source =
      g_strstrip (g_strdup (gtk_editable_get_text (GTK_EDITABLE (self->entry))));
  if (*source)
    eg_desk_add_camera (self->desk, source);
}

static void
on_refused (GtkWidget *self, const char *message)
{
  eg_alert (self, _ ("Cannot Use This Camera"), message);
}

void
eg_camera_list_set_desk (EgCameraList *self, EgDesk *desk)
{
  self->desk = desk;
  g_signal_connect_object (desk, "changed", G_CALLBACK (show_desk), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (desk, "refused", G_CALLBACK (on_refused), self, G_CONNECT_SWAPPED);
  show_desk (self);
}

static void
finalize (GObject *object)
{
  g_strfreev (EG_CAMERA_LIST (object)->earlier);
  G_OBJECT_CLASS (eg_camera_list_parent_class)->finalize (object);
}

static void
eg_camera_list_class_init (EgCameraListClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->finalize = finalize;
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/camera-list.ui");
  gtk_widget_class_bind_template_child (widget_class, EgCameraList, list);
  gtk_widget_class_bind_template_child (widget_class, EgCameraList, entry);
  gtk_widget_class_bind_template_callback (widget_class, add_typed);
  gtk_widget_class_install_action (widget_class, "cameras.add", "ay", add_offered);
  gtk_widget_class_install_action (widget_class, "cameras.remove", "u", remove_camera);
}

static void
eg_camera_list_init (EgCameraList *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->earlier = eg_remembered_cameras ();
}
