#include <locale.h>

#include "eg-file-actions.h"
#include "eg-interrupt.h"
#include "eg-language.h"
#include "eg-opened-paths.h"
#include "eg-shader-view.h"
#include "eg-window.h"

static EgWindow *
present_window (GApplication *application)
{
  EgWindow *window = eg_window_new (GTK_APPLICATION (application));
  gtk_window_present (GTK_WINDOW (window));
  return window;
}

typedef struct {
  gboolean demo;
  gboolean recorder;
} Wishes;

static void
on_activate (GApplication *application, const Wishes *wishes)
{
  if (wishes->recorder) {
    eg_present_recorder (GTK_APPLICATION (application));
    return;
  }
  EgWindow *window = present_window (application);
  if (wishes->demo)
    eg_document_open_demo (eg_window_document (window), EG_DEMO_CABIN);
}

static void
on_open (GApplication *application, GFile **files, int count)
{
  eg_file_actions_open (GTK_WINDOW (present_window (application)), files, count);
}

int
main (int argc, char **argv)
{
  setlocale (LC_ALL, "");
  eg_language_init ();
  eg_interrupt_watch (NULL, false);
  g_set_application_name ("Earglobe");
  gtk_window_set_default_icon_name (EG_APPLICATION_ID);
  Wishes wishes = { 0 };
  const GOptionEntry options[] = {
    { "demo", 0, 0, G_OPTION_ARG_NONE, &wishes.demo, _ ("Open the simulated car cabin"), NULL },
    { "record", 0, 0, G_OPTION_ARG_NONE, &wishes.recorder, _ ("Open the recorder"), NULL },
    G_OPTION_ENTRY_NULL,
  };
  g_autoptr (AdwApplication) application = adw_application_new (
      EG_APPLICATION_ID, G_APPLICATION_HANDLES_OPEN | G_APPLICATION_NON_UNIQUE);
  g_application_add_main_option_entries (G_APPLICATION (application), options);
  g_application_set_option_context_parameter_string (G_APPLICATION (application),
                                                     _ ("[RECORDING…|PROJECT] [PANORAMA]"));
  g_signal_connect (application, "startup", G_CALLBACK (eg_avoid_emulated_opengl), NULL);
  g_signal_connect (application, "activate", G_CALLBACK (on_activate), &wishes);
  g_signal_connect (application, "open", G_CALLBACK (on_open), NULL);
  g_auto (GStrv) arguments = eg_arguments_as_paths ((const char *const *) argv);
  const int status = g_application_run (G_APPLICATION (application), argc, arguments);
  g_settings_sync ();
  return status;
}
