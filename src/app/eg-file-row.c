#include "eg-file-row.h"

#include "eg-chooser.h"
#include "eg-error.h"

typedef enum {
  PATH = 1,
  SUFFIXES,
  PLACEHOLDER,
  PROPERTIES,
} Property;

struct _EgFileRow {
  AdwActionRow parent;
  char *texts[PROPERTIES];
  GStrv paths;
  bool takes_several;
  GtkWidget *remove;
};

G_DEFINE_FINAL_TYPE (EgFileRow, eg_file_row, ADW_TYPE_ACTION_ROW)

static void
show_path (EgFileRow *self)
{
  const char *path = self->texts[PATH], *placeholder = self->texts[PLACEHOLDER];
  g_autofree char *name =
      path ? g_filename_display_basename (path) : g_strdup (placeholder ? placeholder : _ ("None"));
  const int more = (int) g_strv_length (self->paths) - 1;
  g_autofree char *list = more > 0 ? g_strdup_printf (_ ("%s and %d more"), name, more) : NULL;
  g_autofree char *markup = g_markup_escape_text (list ? list : name, -1);
  adw_action_row_set_subtitle (ADW_ACTION_ROW (self), markup);
  gtk_widget_set_visible (self->remove, path != NULL);
}

const char *
eg_file_row_path (EgFileRow *self)
{
  return self->texts[PATH];
}

void
eg_file_row_set_path (EgFileRow *self, const char *path)
{
  eg_file_row_set_paths (self, (const char *const[]){ path, NULL });
}

void
eg_file_row_take_several (EgFileRow *self)
{
  self->takes_several = true;
}

const char *const *
eg_file_row_paths (EgFileRow *self)
{
  return (const char *const *) self->paths;
}

static void
keep_paths (EgFileRow *self, const char *const *paths)
{
  GStrv copy = g_strdupv ((char **) paths);
  g_strfreev (self->paths);
  g_free (self->texts[PATH]);
  self->paths = copy;
  self->texts[PATH] = g_strdup (copy[0]);
}

void
eg_file_row_set_paths (EgFileRow *self, const char *const *paths)
{
  if (g_strv_equal (paths, eg_file_row_paths (self)))
    return;
  keep_paths (self, paths);
  show_path (self);
  g_object_notify (G_OBJECT (self), "path");
}

static void
on_chosen (GtkWidget *row, const char *const *paths)
{
  eg_file_row_set_paths (EG_FILE_ROW (row), paths);
}

void
eg_file_row_choose (EgFileRow *self)
{
  const char *title = adw_preferences_row_get_title (ADW_PREFERENCES_ROW (self));
  eg_choose (GTK_WIDGET (self),
             (EgChoice){ title, self->texts[SUFFIXES], .beside = self->texts[PATH],
                         .takes_several = self->takes_several },
             on_chosen);
}

static void
on_remove (EgFileRow *self)
{
  eg_file_row_set_path (self, NULL);
}

static void
set_property (GObject *object, guint id, const GValue *value, G_GNUC_UNUSED GParamSpec *spec)
{
  EgFileRow *self = EG_FILE_ROW (object);
  g_free (self->texts[id]);
  self->texts[id] = g_value_dup_string (value);
  if (id == PATH)
    keep_paths (self, (const char *const[]){ g_value_get_string (value), NULL });
  show_path (self);
}

static void
get_property (GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec)
{
  g_value_set_string (value, EG_FILE_ROW (object)->texts[id]);
}

static void
finalize (GObject *object)
{
  for (Property id = PATH; id < PROPERTIES; id++)
    g_free (EG_FILE_ROW (object)->texts[id]);
  g_strfreev (EG_FILE_ROW (object)->paths);
  G_OBJECT_CLASS (eg_file_row_parent_class)->finalize (object);
}

static void
eg_file_row_class_init (EgFileRowClass *klass)
{
  static const char *const names[PROPERTIES] = { NULL, "path", "suffixes", "placeholder" };
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  for (Property id = PATH; id < PROPERTIES; id++)
    g_object_class_install_property (
        object_class, id, g_param_spec_string (names[id], NULL, NULL, NULL, G_PARAM_READWRITE));
}

static GtkWidget *
add_button (EgFileRow *self, const char *icon, const char *label, GCallback clicked)
{
  GtkWidget *button = g_object_new (GTK_TYPE_BUTTON, "icon-name", icon, "tooltip-text", label,
                                    "valign", GTK_ALIGN_CENTER, "has-frame", FALSE, NULL);
  gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL, label,
                                  -1);
  g_signal_connect_swapped (button, "clicked", clicked, self);
  adw_action_row_add_suffix (ADW_ACTION_ROW (self), button);
  return button;
}

static void
eg_file_row_init (EgFileRow *self)
{
  self->paths = g_new0 (char *, 1);
  self->remove = add_button (self, "edit-clear-symbolic", _ ("Remove"), G_CALLBACK (on_remove));
  add_button (self, "document-open-symbolic", _ ("Choose a File"), G_CALLBACK (eg_file_row_choose));
  g_signal_connect (self, "activated", G_CALLBACK (eg_file_row_choose), NULL);
  gtk_list_box_row_set_activatable (GTK_LIST_BOX_ROW (self), TRUE);
  adw_action_row_set_subtitle_lines (ADW_ACTION_ROW (self), 1);
  show_path (self);
}
