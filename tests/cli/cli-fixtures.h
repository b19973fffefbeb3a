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

static inline Run
run_cli (const char *arguments)
{
  g_autofree char *program = g_shell_quote (g_getenv ("EARGLOBE_CLI"));
  g_autofree char *line = g_strconcat (program, " ", arguments, NULL);
  Run run = { 0 };
  int status = 0;
  g_test_message ("%s", arguments);
  g_assert_true (g_spawn_command_line_sync (line, &run.out, &run.err, &status, NULL));
  g_assert_true (WIFEXITED (status));
  run.status = WEXITSTATUS (status);
  return run;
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
