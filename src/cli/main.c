#include <errno.h>
#include <locale.h>
#include <stdio.h>

#include "eg-arguments.h"
#include "eg-command-table.h"
#include "eg-language.h"
#include "eg-terminal.h"

typedef enum {
  STATUS_DONE,
  STATUS_FAILED,
  STATUS_USAGE,
} Status;

static void
print_overview (FILE *stream)
{
  fprintf (stream, "%s\n\n", _ ("Usage: earglobe-cli COMMAND [OPTION…]"));
  for (const EgCommand *command = eg_commands (); command->name; command++)
    fprintf (stream, "  %-11s %s\n", command->name, _ (command->summary));
  fprintf (stream, "\n%s\n",
           _ ("REC is a recording's files or an .earglobe project. “earglobe-cli COMMAND --help”\n"
              "lists a command's options."));
}

static Status
fail (const GError *error)
{
  fprintf (stderr, "earglobe-cli: %s\n", error->message);
  return g_error_matches (error, EG_ERROR, EG_ERROR_USAGE) ? STATUS_USAGE : STATUS_FAILED;
}

static Status
print (const char *text)
{
  if (fputs (text, stdout) >= 0 && fflush (stdout) == 0)
    return STATUS_DONE;
  fprintf (stderr, _ ("earglobe-cli: Cannot write the result: %s\n"), g_strerror (errno));
  return STATUS_FAILED;
}

static Status
run (const EgCommand *command, char **arguments)
{
  g_autoptr (GError) error = NULL;
  g_auto (EgRequest) request = { 0 };
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  if (!eg_arguments_parse (command, arguments, &request, warnings, &error))
    return fail (error);

  g_autoptr (GString) text = g_string_new (NULL);
  g_autoptr (JsonObject) json = json_object_new ();
  EgProgress progress = eg_terminal_begin (command->records);
  request.progress = &progress;
  const bool done = command->run (&request, &(EgReply){ text, json, warnings }, &error);
  eg_terminal_end (&progress);
  if (!done)
    return fail (error);
  if (request.wants_json) {
    eg_json_set_texts (json, "warnings", (const char *const *) warnings->pdata,
                       (int) warnings->len);
    g_autofree char *object = eg_json_to_text (json);
    return print (object);
  }
  for (guint i = 0; i < warnings->len; i++)
    fprintf (stderr, _ ("Warning: %s\n"), (const char *) warnings->pdata[i]);
  return print (text->str);
}

/* Everything is printed as UTF-8; GLib's own way turns "°" into "?" where no locale is set. */
static void
print_as_it_is (const char *text)
{
  fputs (text, stdout);
}

int
main (int argc, char **argv)
{
  setlocale (LC_ALL, "");
  setlocale (LC_NUMERIC, "C");
  eg_language_init ();
  g_set_print_handler (print_as_it_is);
  if (argc < 2) {
    print_overview (stderr);
    return STATUS_USAGE;
  }
  if (g_str_equal (argv[1], "--version"))
    return print ("Earglobe " EG_VERSION "\n");
  if (g_strv_contains ((const char *const[]){ "--help", "-h", "help", NULL }, argv[1])) {
    print_overview (stdout);
    return STATUS_DONE;
  }
  for (const EgCommand *command = eg_commands (); command->name; command++)
    if (g_str_equal (argv[1], command->name)) {
      g_autofree char *name = g_strconcat ("earglobe-cli ", argv[1], NULL);
      g_set_prgname (name);
      return run (command, argv + 1);
    }
  fprintf (stderr, _ ("earglobe-cli: There is no command “%s”\n\n"), argv[1]);
  print_overview (stderr);
  return STATUS_USAGE;
}
