#include "eg-take-log.h"

#include "eg-number.h"
#include "eg-output.h"
#include "eg-text.h"

static const char FORMAT[] = "Earglobe take";
static const int VERSION = 1;
static const char *const ENDINGS[EG_TAKE_ENDINGS] = { "unfinished", "stopped", "write-failed",
                                                      "device-lost" };

enum {
  TIME_DECIMALS = 6
};

static void
clear_camera (gpointer data)
{
  const EgLoggedCamera *camera = data;
  g_free (camera->file);
  g_free (camera->source);
  g_free (camera->failure);
}

EgTakeLog *
eg_take_log_new (void)
{
  EgTakeLog *log = g_new (EgTakeLog, 1);
  *log = (EgTakeLog){ .silent_from_s = NAN,
                      .overruns = g_array_new (FALSE, FALSE, sizeof (EgOverrun)),
                      .cameras = g_array_new (FALSE, FALSE, sizeof (EgLoggedCamera)) };
  g_array_set_clear_func (log->cameras, clear_camera);
  return log;
}

void
eg_take_log_free (EgTakeLog *log)
{
  g_free (log->started);
  g_free (log->device);
  g_free (log->cause);
  g_array_unref (log->overruns);
  g_array_unref (log->cameras);
  g_free (log);
}

static void
describe_camera (const EgLoggedCamera *camera, JsonObject *object)
{
  eg_json_set_text (object, "file", camera->file);
  eg_json_set_text (object, "source", camera->source);
  eg_json_set_rounded (object, "start_s", camera->start_s, TIME_DECIMALS);
  eg_json_set_rounded (object, "last_s", camera->last_s, TIME_DECIMALS);
  eg_json_set_rounded (object, "missed_s", camera->missed_s, TIME_DECIMALS);
  eg_json_set_rounded (object, "first_pause_s", camera->first_pause_s, TIME_DECIMALS);
  eg_json_set_text (object, "aligned_by", camera->is_aligned_by_sound ? "sound" : "clock");
  eg_json_set_text_or_null (object, "failure", camera->failure);
}

void
eg_take_log_describe (const EgTakeLog *log, JsonObject *object)
{
  eg_json_set_text (object, "started", log->started);
  eg_json_set_text (object, "device", log->device);
  json_object_set_int_member (object, "inputs", log->inputs);
  json_object_set_int_member (object, "rate_hz", log->rate_hz);
  eg_json_set_rounded (object, "duration_s", log->duration_s, TIME_DECIMALS);
  eg_json_set_text (object, "ending", ENDINGS[log->ending]);
  eg_json_set_text_or_null (object, "cause", log->cause);
  eg_json_set_rounded (object, "silent_from_s", log->silent_from_s, TIME_DECIMALS);
  JsonArray *overruns = eg_json_add_array (object, "overruns");
  for (guint i = 0; i < log->overruns->len; i++) {
    const EgOverrun *overrun = &g_array_index (log->overruns, EgOverrun, i);
    JsonObject *element = eg_json_append_object (overruns);
    eg_json_set_rounded (element, "at_s", overrun->at_s, TIME_DECIMALS);
    eg_json_set_rounded (element, "lost_s", overrun->lost_s, TIME_DECIMALS);
  }
  JsonArray *cameras = eg_json_add_array (object, "cameras");
  for (guint i = 0; i < log->cameras->len; i++)
    describe_camera (&g_array_index (log->cameras, EgLoggedCamera, i),
                     eg_json_append_object (cameras));
}

static char *
path_beside (const char *sound_path)
{
  const int stem = (int) (strlen (sound_path) - strlen (".wav"));
  return g_strdup_printf ("%.*s" EG_TAKE_LOG_ENDING, stem, sound_path);
}

bool
eg_take_log_save (const EgTakeLog *log, const char *sound_path, GError **error)
{
  g_autoptr (JsonObject) document = eg_json_document_new (FORMAT, VERSION);
  eg_take_log_describe (log, document);
  g_autofree char *json = eg_json_to_text (document);
  g_autofree char *path = path_beside (sound_path);
  return eg_output_write (path, json, strlen (json), error);
}

/* NULL past the end of the list, and for anything but an object. */
static JsonObject *
element_of (JsonObject *document, const char *key, guint index)
{
  JsonNode *list = json_object_get_member (document, key);
  JsonArray *array = list && JSON_NODE_HOLDS_ARRAY (list) ? json_node_get_array (list) : NULL;
  JsonNode *node =
      array && index < json_array_get_length (array) ? json_array_get_element (array, index) : NULL;
  return node && JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node) : NULL;
}

static char *
text_of (JsonObject *object, const char *key)
{
  const char *text = eg_json_get_text (object, key);
  return g_strdup (text ? text : "?");
}

static int
count_of (JsonObject *object, const char *key)
{
  return (int) fmin (fmax (eg_json_get_number (object, key), 0), G_MAXINT);
}

static void
read_lists (EgTakeLog *log, JsonObject *document)
{
  for (JsonObject *object; (object = element_of (document, "overruns", log->overruns->len));) {
    const EgOverrun overrun = { eg_json_get_number (object, "at_s"),
                                fmax (0, eg_json_get_number (object, "lost_s")) };
    g_array_append_val (log->overruns, overrun);
  }
  for (JsonObject *object; (object = element_of (document, "cameras", log->cameras->len));) {
    const EgLoggedCamera camera = { text_of (object, "file"),
                                    text_of (object, "source"),
                                    eg_json_get_number (object, "start_s"),
                                    eg_json_get_number (object, "last_s"),
                                    eg_json_get_number (object, "missed_s"),
                                    eg_json_get_number (object, "first_pause_s"),
                                    g_strcmp0 (eg_json_get_text (object, "aligned_by"), "sound") ==
                                        0,
                                    g_strdup (eg_json_get_text (object, "failure")) };
    g_array_append_val (log->cameras, camera);
  }
}

EgTakeLog *
eg_take_log_read (const char *sound_path, GPtrArray *warnings)
{
  g_autofree char *path = eg_has_extension (sound_path, ".wav") ? path_beside (sound_path) : NULL;
  if (!path || !g_file_test (path, G_FILE_TEST_EXISTS))
    return NULL;
  g_autoptr (GError) cause = NULL;
  g_autoptr (JsonObject) document = eg_json_document_read (path, FORMAT, VERSION, &cause);
  if (!document) {
    eg_warn (warnings, _ ("It is not known whether the take lost any sound: %s"), cause->message);
    return NULL;
  }
  EgTakeLog *log = eg_take_log_new ();
  log->started = text_of (document, "started");
  log->device = text_of (document, "device");
  log->inputs = count_of (document, "inputs");
  log->rate_hz = count_of (document, "rate_hz");
  log->duration_s = eg_json_get_number (document, "duration_s");
  for (EgTakeEnding ending = 0; ending < EG_TAKE_ENDINGS; ending++)
    if (g_strcmp0 (eg_json_get_text (document, "ending"), ENDINGS[ending]) == 0)
      log->ending = ending;
  log->cause = g_strdup (eg_json_get_text (document, "cause"));
  log->silent_from_s = eg_json_get_number (document, "silent_from_s");
  read_lists (log, document);
  return log;
}

static EgNumberText
seconds (double time_s)
{
  return eg_number_fixed (time_s, 2);
}

static void
warn_of_overruns (const GArray *overruns, double from_s, double to_s, GPtrArray *warnings)
{
  double first_s = INFINITY, lost_s = 0;
  int count = 0;
  for (guint i = 0; i < overruns->len; i++) {
    const EgOverrun *overrun = &g_array_index (overruns, EgOverrun, i);
    const double end_s = overrun->at_s + overrun->lost_s;
    if (overrun->at_s <= to_s && end_s >= from_s) {
      first_s = fmin (first_s, overrun->at_s);
      lost_s += fmin (end_s, to_s) - fmax (overrun->at_s, from_s);
      count++;
    }
  }
  if (lost_s > 0)
    eg_warn (warnings,
             g_dngettext (GETTEXT_PACKAGE,
                          "%s s of sound were lost in %d overrun, at %s s. Silence stands in, so "
                          "times hold, but it clicks and lowers the levels",
                          "%s s of sound were lost in %d overruns, the first at %s s. Silence "
                          "stands in, so times hold, but it clicks and lowers the levels",
                          count),
             eg_number_fixed (lost_s, 3).text, count, seconds (first_s).text);
  else if (count > 0)
    eg_warn (warnings,
             g_dngettext (GETTEXT_PACKAGE,
                          "The sound input reported %d overrun, at %s s. No time was lost, but the "
                          "sound may click there",
                          "The sound input reported %d overruns, the first at %s s. No time was "
                          "lost, but the sound may click there",
                          count),
             count, seconds (first_s).text);
}

static void
warn_of_camera (const EgLoggedCamera *camera, int number, double from_s, double to_s,
                GPtrArray *warnings)
{
  if (camera->failure && isnan (camera->start_s))
    eg_warn (warnings, _ ("Camera %d gave this take no picture: %s"), number, camera->failure);
  else if (camera->failure && camera->last_s < to_s)
    eg_warn (warnings, _ ("Camera %d was lost at %s s, and the sound goes on without it: %s"),
             number, seconds (camera->last_s).text, camera->failure);
  if (camera->missed_s > 0 && camera->first_pause_s < to_s && camera->last_s > from_s)
    eg_warn (warnings,
             _ ("Camera %d lacks %s s of pictures, first at %s s; the picture stands still there"),
             number, seconds (camera->missed_s).text, seconds (camera->first_pause_s).text);
}

void
eg_take_log_warn (const EgTakeLog *log, double from_s, double to_s, GPtrArray *warnings)
{
  warn_of_overruns (log->overruns, from_s, to_s, warnings);
  if (log->silent_from_s < to_s)
    eg_warn (warnings,
             _ ("Every input is exactly zero from %s s on: “%s” is muted, or nothing feeds it"),
             seconds (log->silent_from_s).text, log->device);
  for (guint i = 0; i < log->cameras->len; i++)
    warn_of_camera (&g_array_index (log->cameras, EgLoggedCamera, i), (int) i + 1, from_s, to_s,
                    warnings);
}

char *
eg_take_log_explain_ending (const EgTakeLog *log)
{
  if (log->ending == EG_TAKE_STOPPED)
    return NULL;
  if (log->ending == EG_TAKE_UNFINISHED)
    return g_strdup (_ ("The take was never stopped: it still runs, or the recorder was "
                        "killed or lost power. Its sound up to then is kept"));
  return g_strdup_printf (_ ("The take ended early, and its %s s are kept. %s"),
                          seconds (log->duration_s).text, log->cause ? log->cause : "?");
}
