/* Runs the real program, whose path is in EARGLOBE_CLI. */
#pragma once

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "eg-json.h"
#include "eg-takes.h"

typedef struct {
  int status;
  char *out;
  char *err;
} Run;

static inline void
run_clear (Run *run)
{
  g_free (run->out);
  g_free (run->err);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Run, run_clear)

/* `prepare` runs in the child before the program does. A signal that ends it gives its negative
 * as the status. */
static inline Run
run_cli_after (GSpawnChildSetupFunc prepare, gconstpointer user_data, const char *arguments)
{
  g_autofree char *program = g_shell_quote (g_getenv ("EARGLOBE_CLI"));
  g_autofree char *line = g_strconcat (program, " ", arguments, NULL);
  g_auto (GStrv) words = NULL;
  Run run = { 0 };
  int status = 0;
  g_test_message ("%s", arguments);
  g_assert_true (g_shell_parse_argv (line, NULL, &words, NULL));
  g_assert_true (g_spawn_sync (NULL, words, NULL, G_SPAWN_DEFAULT, prepare, (gpointer) user_data,
                               &run.out, &run.err, &status, NULL));
  run.status = WIFEXITED (status) ? WEXITSTATUS (status) : -WTERMSIG (status);
  return run;
}

static inline Run
run_cli (const char *arguments)
{
  const Run run = run_cli_after (NULL, NULL, arguments);
  g_assert_cmpint (run.status, >=, 0);
  return run;
}

static inline void
assert_done (const char *arguments)
{
  g_auto (Run) run = run_cli (arguments);
  if (run.status != 0)
    g_error ("“%s” ended with %d: %s", arguments, run.status, run.err);
}

static inline JsonObject *
parse (const char *text)
{
  g_autoptr (JsonNode) root = json_from_string (text, NULL);
  g_assert_nonnull (root);
  return json_node_dup_object (root);
}

static inline JsonObject *
run_json (const char *arguments)
{
  g_autofree char *all = g_strconcat (arguments, " --json", NULL);
  g_auto (Run) run = run_cli (all);
  g_assert_cmpstr (run.err, ==, "");
  g_assert_cmpint (run.status, ==, 0);
  return parse (run.out);
}

static inline JsonObject *
element (JsonObject *object, const char *key, guint index)
{
  return json_array_get_object_element (json_object_get_array_member (object, key), index);
}

static inline guint
length (JsonObject *object, const char *key)
{
  return json_array_get_length (json_object_get_array_member (object, key));
}

static inline EgVector
direction_of (JsonObject *source)
{
  return eg_direction (eg_json_get_number (source, "azimuth_deg"),
                       eg_json_get_number (source, "elevation_deg"));
}
