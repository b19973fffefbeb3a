#include "eg-start-page.h"

#include "eg-preferences.h"
#include "eg-recovery.h"

struct _EgStartPage {
  AdwBin parent;
  GtkWidget *unsaved_group;
  GtkListBox *unsaved;
  GtkWidget *recent_group;
  GtkListBox *recent;
};

G_DEFINE_FINAL_TYPE (EgStartPage, eg_start_page, ADW_TYPE_BIN)

static void
add_row (GtkListBox *list, const char *named, const char *subtitle, const char *action,
         const char *path)
{
  g_autofree char *name = g_filename_display_basename (named);
  g_autofree char *title = g_markup_escape_text (name, -1);
  g_autofree char *markup = g_markup_escape_text (subtitle, -1);
  GtkWidget *row = g_object_new (ADW_TYPE_ACTION_ROW, "title", title, "subtitle", markup,
                                 "title-lines", 1, "subtitle-lines", 1, "activatable", TRUE, NULL);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (row), "^ay", path);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (row), action);
  adw_action_row_add_suffix (ADW_ACTION_ROW (row),
                             gtk_image_new_from_icon_name ("go-next-symbolic"));
  gtk_list_box_append (list, row);
}

static void
eg_start_page_class_init (EgStartPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/start-page.ui");
  gtk_widget_class_bind_template_child (widget_class, EgStartPage, unsaved_group);
  gtk_widget_class_bind_template_child (widget_class, EgStartPage, unsaved);
  gtk_widget_class_bind_template_child (widget_class, EgStartPage, recent_group);
  gtk_widget_class_bind_template_child (widget_class, EgStartPage, recent);
}

static void
eg_start_page_init (EgStartPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  g_auto (GStrv) folders = eg_recovery_list ();
  for (char **folder = folders; *folder; folder++) {
    g_autofree char *project = NULL;
    g_autoptr (EgSettings) settings = eg_recovery_read (*folder, &project, NULL);
    if (settings)
      add_row (self->unsaved, project ? project : eg_settings_recording (settings)[0],
               _ ("Recover the changes that were not saved"), "file.recover", *folder);
  }
  g_auto (GStrv) projects = eg_recent_projects ();
  for (char **project = projects; *project; project++) {
    g_autofree char *folder = g_path_get_dirname (*project);
    g_autofree char *shown = g_filename_display_name (folder);
    add_row (self->recent, *project, shown, "file.open-path", *project);
  }
  gtk_widget_set_visible (self->unsaved_group,
                          gtk_list_box_get_row_at_index (self->unsaved, 0) != NULL);
  gtk_widget_set_visible (self->recent_group, projects[0] != NULL);
}
