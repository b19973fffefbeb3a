#include "eg-chooser.h"

#include <string.h>

#include "eg-error.h"
#include "eg-notices.h"

typedef struct {
  GtkWidget *owner;
  EgChosenFunc chosen;
  GStrv paths;
} Request;

GStrv
eg_local_paths (GtkWidget *owner, GFile *const *files, int count)
{
  g_auto (GStrv) paths = g_new0 (char *, count + 1);
  for (int i = 0; i < count; i++)
    if (!(paths[i] = g_file_get_path (files[i]))) {
      g_autofree char *name = g_file_get_parse_name (files[i]);
      g_autofree char *text =
          g_strdup_printf (_ ("%s is not on this computer; copy it here"), name);
      eg_alert (owner, _ ("Cannot Use This File"), text);
      return NULL;
    }
  return g_steal_pointer (&paths);
}

static GStrv
chosen_paths (GtkFileChooser *chooser, GtkWidget *owner)
{
  g_autoptr (GListModel) model = gtk_file_chooser_get_files (chooser);
  g_autoptr (GPtrArray) files = g_ptr_array_new_with_free_func (g_object_unref);
  for (guint i = 0; i < g_list_model_get_n_items (model); i++)
    g_ptr_array_add (files, g_list_model_get_item (model, i));
  return eg_local_paths (owner, (GFile *const *) files->pdata, (int) files->len);
}

static bool
is_in_a_window (GtkWidget *widget)
{
  GtkRoot *root = gtk_widget_get_root (widget);
  return root && gtk_widget_get_visible (GTK_WIDGET (root));
}

static void
finish (gpointer data)
{
  g_autofree Request *request = data;
  if (request->paths && request->paths[0] && is_in_a_window (request->owner))
    request->chosen (request->owner, (const char *const *) request->paths);
  g_strfreev (request->paths);
  g_object_unref (request->owner);
}

/* The dialog must be gone before the owner hears of it, which may close the window under it. */
static void
on_response (GtkNativeDialog *dialog, int response, Request *request)
{
  if (response == GTK_RESPONSE_ACCEPT && is_in_a_window (request->owner))
    request->paths = chosen_paths (GTK_FILE_CHOOSER (dialog), request->owner);
  g_object_unref (dialog);
  g_idle_add_once (finish, request);
}

static void
add_filters (GtkFileChooser *chooser, const char *suffixes)
{
  g_autoptr (GtkFileFilter) fitting = gtk_file_filter_new ();
  g_auto (GStrv) list = g_strsplit (suffixes, " ", -1);
  gtk_file_filter_set_name (fitting, _ ("Suitable Files"));
  for (char **suffix = list; *suffix; suffix++)
    gtk_file_filter_add_suffix (fitting, *suffix);
  gtk_file_chooser_add_filter (chooser, fitting);
  g_autoptr (GtkFileFilter) any = gtk_file_filter_new ();
  gtk_file_filter_set_name (any, _ ("All Files"));
  gtk_file_filter_add_pattern (any, "*");
  gtk_file_chooser_add_filter (chooser, any);
}

void
eg_choose (GtkWidget *owner, EgChoice choice, EgChosenFunc chosen)
{
  GtkFileChooser *chooser = GTK_FILE_CHOOSER (
      gtk_file_chooser_native_new (choice.title, GTK_WINDOW (gtk_widget_get_root (owner)),
                                   choice.save_name      ? GTK_FILE_CHOOSER_ACTION_SAVE
                                   : choice.takes_folder ? GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER
                                                         : GTK_FILE_CHOOSER_ACTION_OPEN,
                                   NULL, NULL));
  if (choice.suffixes)
    add_filters (chooser, choice.suffixes);
  g_autofree char *folder_path = choice.beside ? g_path_get_dirname (choice.beside) : NULL;
  if (folder_path && g_file_test (folder_path, G_FILE_TEST_IS_DIR)) {
    g_autoptr (GFile) folder = g_file_new_for_path (folder_path);
    gtk_file_chooser_set_current_folder (chooser, folder, NULL);
  }
  if (choice.save_name)
    gtk_file_chooser_set_current_name (chooser, choice.save_name);
  else
    gtk_file_chooser_set_select_multiple (chooser, choice.takes_several);
  Request *request = g_new (Request, 1);
  *request = (Request){ g_object_ref (owner), chosen, NULL };
  g_signal_connect (chooser, "response", G_CALLBACK (on_response), request);
  gtk_native_dialog_set_modal (GTK_NATIVE_DIALOG (chooser), TRUE);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

char *
eg_name_like (const char *path, const char *ending)
{
  g_autofree char *stem = g_filename_display_basename (path);
  char *dot = strrchr (stem, '.');
  if (dot)
    *dot = '\0';
  return g_strconcat (stem, ending, NULL);
}
