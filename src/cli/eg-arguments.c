#include "eg-arguments.h"

#include "eg-background.h"
#include "eg-drawing.h"
#include "eg-output.h"
#include "eg-parallel.h"
#include "eg-project.h"
#include "eg-take-folder.h"
#include "eg-text.h"

/* Every value is taken as a file name, so that its bytes arrive unchanged in any locale. */
typedef struct {
  char *texts[EG_SETTINGS];
  GStrv paths[EG_SETTINGS]; /* of options that may be repeated */
  gboolean flags[EG_SETTINGS];
  gboolean wants_json;
  int threads;
  GPtrArray *helps; /* GOption borrows them */
} Values;

static void
values_clear (Values *values)
{
  for (EgSettingId id = 0; id < EG_SETTINGS; id++) {
    g_free (values->texts[id]);
    g_strfreev (values->paths[id]);
  }
  g_ptr_array_unref (values->helps);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Values, values_clear)

static const char *
keep (const Values *values, char *text)
{
  g_ptr_array_add (values->helps, text);
  return text;
}

static void
add_option (GArray *list, GOptionEntry entry)
{
  g_array_append_val (list, entry);
}

static void
add_setting (GArray *list, Values *values, EgSettingId id)
{
  const EgSetting *setting = eg_setting (id);
  GOptionEntry entry = { .long_name = setting->name,
                         .arg = G_OPTION_ARG_FILENAME,
                         .arg_data = &values->texts[id],
                         .description = _ (setting->help),
                         .arg_description = setting->placeholder };
  if (setting->type == EG_VALUE_FLAG) {
    entry.arg = G_OPTION_ARG_NONE;
    entry.arg_data = &values->flags[id];
  }
  if (setting->type == EG_VALUE_PATHS) {
    entry.arg = G_OPTION_ARG_FILENAME_ARRAY;
    entry.arg_data = &values->paths[id];
  }
  if (setting->type == EG_VALUE_CHOICE)
    entry.arg_description = keep (values, g_strjoinv ("|", (char **) setting->words));
  if (setting->fallback)
    entry.description =
        keep (values, g_strdup_printf ("%s [%s]", entry.description, setting->fallback));
  add_option (list, entry);
}

static void
add_record_options (GArray *list, EgRecordOptions *options)
{
  const GOptionEntry entries[] = {
    { "device", 0, 0, G_OPTION_ARG_FILENAME, &options->device,
      _ ("A sound input that “devices” lists, or a part of its name; else the default"), "NAME" },
    { "inputs", 0, 0, G_OPTION_ARG_INT, &options->inputs,
      _ ("Record its first so many inputs; else all, up to 128"), "N" },
    { "rate", 0, 0, G_OPTION_ARG_INT, &options->rate_hz,
      _ ("The sample rate; else 48000, or the device's own"), "HZ" },
    { "camera", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->cameras,
      _ ("A device, an rtsp:// address or a GStreamer source; once for each camera"), "SOURCE" },
    { "duration", 0, 0, G_OPTION_ARG_FILENAME, &options->duration,
      _ ("Stop after these seconds; else at Ctrl-C"), "S" },
    { "live", 0, 0, G_OPTION_ARG_NONE, &options->is_live,
      _ ("Map while recording, and show the strongest source"), NULL },
  };
  g_array_append_vals (list, entries, G_N_ELEMENTS (entries));
}

static void
add_survey_options (GArray *list, EgSurveyOptions *options)
{
  const GOptionEntry entries[] = {
    { "events", 0, 0, G_OPTION_ARG_FILENAME, &options->events,
      _ ("Write the sounds that rise above the background as a Raven table"), "TABLE" },
    { "plot", 0, 0, G_OPTION_ARG_FILENAME, &options->plot,
      _ ("Draw the spectrogram, level and bearing as PNG, PDF or SVG"), "FILE" },
  };
  g_array_append_vals (list, entries, G_N_ELEMENTS (entries));
}

static void
add_shard_options (GArray *list, EgShardOptions *options)
{
  const GOptionEntry entries[] = {
    { "shard", 0, 0, G_OPTION_ARG_FILENAME, &options->shard,
      _ ("Do only the Kth of N parts, to be merged"), "K/N" },
    { "merge", 0, 0, G_OPTION_ARG_NONE, &options->merges,
      _ ("The files are shards; join them into what one run writes"), NULL },
  };
  g_array_append_vals (list, entries, G_N_ELEMENTS (entries));
}

bool
eg_command_takes (const EgCommand *command, EgSettingId id)
{
  return eg_setting (id)->groups & command->groups &&
         (!command->records || eg_take_has_setting (id));
}

/* Of GOptionEntry, ended by zeros. */
static GArray *
list_options (const EgCommand *command, Values *values, EgRequest *request)
{
  GArray *list = g_array_new (TRUE, FALSE, sizeof (GOptionEntry));
  if (command->output_help)
    add_option (list,
                (GOptionEntry){ "output", 'o', 0, G_OPTION_ARG_FILENAME, &request->output,
                                _ (command->output_help), command->records ? "FOLDER" : "FILE" });
  if (command->surveys)
    add_survey_options (list, &request->survey);
  if (command->has_shards)
    add_shard_options (list, &request->shards);
  if (command->records)
    add_record_options (list, &request->record);
  if (command->writes_tables) {
    add_option (list, (GOptionEntry){ "grid", 0, 0, G_OPTION_ARG_FILENAME, &request->grid,
                                      _ ("Write the map's level at every degree"), "CSV" });
    add_option (list, (GOptionEntry){ "track", 0, 0, G_OPTION_ARG_FILENAME, &request->track,
                                      _ ("Write the strongest source of each moving map"), "CSV" });
  }
  if (command->writes_bands)
    add_option (list, (GOptionEntry){ "csv", 0, 0, G_OPTION_ARG_FILENAME, &request->csv,
                                      _ ("Write the bands as a table"), "CSV" });
  if (command->writes_report)
    add_option (list, (GOptionEntry){ "report", 0, 0, G_OPTION_ARG_FILENAME, &request->report,
                                      _ ("Write how well they do as PDF, PNG or SVG"), "FILE" });
  add_option (list, (GOptionEntry){ "json", 0, 0, G_OPTION_ARG_NONE, &values->wants_json,
                                    _ ("Print one JSON object instead of text"), NULL });
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (eg_command_takes (command, id))
      add_setting (list, values, id);
  add_option (list, (GOptionEntry){ "threads", 0, 0, G_OPTION_ARG_INT, &values->threads,
                                    _ ("Use at most this many threads"), "N" });
  return list;
}

void
eg_arguments_each_option (const EgCommand *command, EgOptionFunc visit, GString *text)
{
  g_auto (Values) values = { .helps = g_ptr_array_new_with_free_func (g_free) };
  EgRequest request = { 0 };
  g_autoptr (GArray) list = list_options (command, &values, &request);
  for (const GOptionEntry *entry = &g_array_index (list, GOptionEntry, 0); entry->long_name;
       entry++) {
    const EgSetting *setting = NULL;
    for (EgSettingId id = 0; id < EG_SETTINGS; id++)
      if (eg_command_takes (command, id) && g_str_equal (eg_setting (id)->name, entry->long_name))
        setting = eg_setting (id);
    visit (entry, setting, text);
  }
}

static EgSettings *
settings_of (const Values *values, GError **error)
{
  g_autoptr (EgSettings) settings = eg_settings_new ();
  for (EgSettingId id = 0; id < EG_SETTINGS; id++) {
    const char *text = values->flags[id] ? "true" : values->texts[id];
    if (text && !eg_settings_set (settings, id, text, error))
      return NULL;
    for (char **path = values->paths[id]; path && *path; path++)
      if (!eg_settings_set (settings, id, *path, error))
        return NULL;
    if (values->paths[id])
      eg_settings_set_paths (settings, id, (const char *const *) values->paths[id]);
    for (EgSettingId rival = 0; rival < id; rival++)
      if (values->texts[rival] && !eg_settings_has (settings, rival)) {
        eg_set_error (error, EG_ERROR_USAGE, _ ("Give either --%s or --%s, not both"),
                      eg_setting (rival)->name, eg_setting (id)->name);
        return NULL;
      }
  }
  return g_steal_pointer (&settings);
}

/* The window forgets them with their clip. A script may well name a copy of it. */
static void
warn_of_clock (const EgSettings *stored, const EgSettings *given, GPtrArray *warnings)
{
  static const EgSettingId clock[] = { EG_SET_OFFSET, EG_SET_DRIFT };
  for (size_t i = 0; i < G_N_ELEMENTS (clock); i++)
    if (eg_settings_has (stored, clock[i]) && !eg_settings_has (given, clock[i]) &&
        !g_str_equal (eg_settings_text (stored, clock[i]), "auto"))
      eg_warn (warnings, _ ("The project's %s is that of %s; give --%s unless this clip is a copy"),
               eg_setting (clock[i])->name, eg_settings_texts (stored, EG_SET_BACKGROUND)[0],
               eg_setting (clock[i])->name);
}

static EgSettings *
open_with (const EgCommand *command, const char *const *paths, const EgSettings *options,
           GPtrArray *warnings, GError **error)
{
  EgSettings *settings = eg_project_open (paths, error);
  if (!settings)
    return NULL;
  /* Without a rig the last --background counts, as with any other option. */
  g_autoptr (EgSettings) given = eg_settings_copy (options);
  const char *const *backgrounds = eg_settings_texts (options, EG_SET_BACKGROUND);
  const guint count = g_strv_length ((char **) backgrounds);
  if (!command->takes_clip && count > 1 &&
      !eg_background_has_rig (eg_settings_has (options, EG_SET_RIG) ? options : settings)) {
    g_auto (GStrv) reversed = g_new0 (char *, count + 1);
    for (guint i = 0; i < count; i++)
      reversed[i] = g_strdup (backgrounds[count - 1 - i]);
    eg_settings_set_paths (given, EG_SET_BACKGROUND, (const char *const *) reversed);
  }
  if (eg_command_takes (command, EG_SET_OFFSET) && eg_settings_name_other_clips (settings, given))
    warn_of_clock (settings, given, warnings);
  eg_settings_override (settings, given);
  return settings;
}

static bool
complete (const EgCommand *command, const Values *values, EgRequest *request, GPtrArray *warnings,
          GError **error)
{
  const int count = request->arguments ? (int) g_strv_length (request->arguments) : 0;
  g_autoptr (EgSettings) options = settings_of (values, error);
  if (!options)
    return false;
  const bool takes_recording = command->groups && command->most_arguments > 0;
  if (count > command->most_arguments || (takes_recording && count < 1 + command->takes_pair) ||
      (command->needs_output && !request->output))
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("Usage: earglobe-cli %s %s; --help lists the options"), command->name,
                    command->usage);
  if (!takes_recording || command->takes_mesh || request->shards.merges)
    return (request->settings = g_steal_pointer (&options));
  g_autofree char *clip = command->takes_clip && count > 1 && !values->paths[EG_SET_BACKGROUND]
                              ? g_steal_pointer (&request->arguments[count - 1])
                              : NULL;
  if (clip && !eg_settings_set (options, EG_SET_BACKGROUND, clip, error))
    return false;
  if (command->writes_bands && !request->csv && request->output &&
      eg_has_extension (request->output, ".csv"))
    request->csv = g_steal_pointer (&request->output);
  const char *const *paths = (const char *const *) request->arguments;
  if (!command->takes_pair)
    return (request->settings = open_with (command, paths, options, warnings, error));
  return (request->settings = open_with (command, (const char *const[]){ paths[0], NULL }, options,
                                         warnings, error)) &&
         (request->second = open_with (command, paths + 1, options, warnings, error));
}

bool
eg_arguments_parse (const EgCommand *command, char **arguments, EgRequest *request,
                    GPtrArray *warnings, GError **error)
{
  g_auto (Values) values = { .helps = g_ptr_array_new_with_free_func (g_free) };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_option_context_set_summary (context, _ (command->summary));
  g_autoptr (GArray) list = list_options (command, &values, request);
  add_option (list, (GOptionEntry){ G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY,
                                    &request->arguments, NULL, command->usage });
  g_option_context_add_main_entries (context, &g_array_index (list, GOptionEntry, 0), NULL);

  g_auto (GStrv) copy = g_strdupv (arguments);
  g_autoptr (GError) cause = NULL;
  if (!g_option_context_parse_strv (context, &copy, &cause))
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("%s; “earglobe-cli %s --help” lists the options"),
                    cause->message, command->name);
  if (values.threads < 0)
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("--threads must be 1 or more, not %d"),
                    values.threads);
  eg_parallel_set_threads (values.threads);
  request->wants_json = values.wants_json;
  return complete (command, &values, request, warnings, error);
}

bool
eg_request_check_paths (const EgRequest *request, const char *const *paths,
                        const char *const *options, size_t count, GError **error)
{
  for (size_t i = 0; i < count; i++) {
    for (size_t other = 0; paths[i] && other < i; other++)
      if (paths[other] && eg_same_file (paths[other], paths[i]))
        return EG_FAIL (error, EG_ERROR_USAGE, _ ("%s and %s both name %s"), options[other],
                        options[i], paths[i]);
    if (paths[i] &&
        (!eg_settings_check_output (request->settings, paths[i], error) ||
         (request->shards.merges &&
          !eg_output_check (paths[i], (const char *const *) request->arguments, error)) ||
         (request->second && !eg_settings_check_output (request->second, paths[i], error))))
      return false;
  }
  return true;
}

bool
eg_request_check_outputs (const EgRequest *request, GError **error)
{
  EgFigureFormat format = EG_FIGURE_PNG;
  const char *const paths[] = { request->output, request->grid, request->track, request->csv };
  static const char *const options[] = { "-o", "--grid", "--track", "--csv" };
  return eg_request_check_paths (request, paths, options, G_N_ELEMENTS (paths), error) &&
         (!request->output || eg_figure_format_of (request->output, &format, error));
}

bool
eg_request_share (const EgRequest *request, EgShare *share, GError **error)
{
  const EgShardOptions *options = &request->shards;
  *share = (EgShare){ 0 };
  for (EgSettingId id = 0; options->merges && id < EG_SETTINGS; id++)
    if (eg_settings_has (request->settings, id))
      return EG_FAIL (error, EG_ERROR_USAGE,
                      _ ("--%s belongs to the shards, and --merge takes it from them"),
                      eg_setting (id)->name);
  if (options->merges && options->shard)
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("Give either --%s or --%s, not both"), "shard",
                    "merge");
  return !options->shard || eg_share_parse (options->shard, share, error);
}

void
eg_request_clear (EgRequest *request)
{
  g_clear_pointer (&request->settings, eg_settings_free);
  g_clear_pointer (&request->second, eg_settings_free);
  g_strfreev (request->arguments);
  g_free (request->output);
  g_free (request->grid);
  g_free (request->track);
  g_free (request->csv);
  g_free (request->report);
  g_free (request->survey.events);
  g_free (request->survey.plot);
  g_free (request->shards.shard);
  g_free (request->record.device);
  g_strfreev (request->record.cameras);
  g_free (request->record.duration);
}
