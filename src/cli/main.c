#include <errno.h>
#include <locale.h>
#include <stdio.h>

#include "eg-arguments.h"
#include "eg-language.h"
#include "eg-terminal.h"

typedef enum {
  STATUS_DONE,
  STATUS_FAILED,
  STATUS_USAGE,
} Status;

static const EgCommand COMMANDS[] = {
  { "map", "REC…", N_ ("Map a recording and list its sources"), eg_command_map, EG_TAKEN_BY_MAP,
    G_MAXINT, N_ ("Write the figure as PNG, PDF or SVG"), .writes_tables = true },
  { "video", "REC… -o FILE", N_ ("Paint a moving map over a 360° clip or picture"),
    eg_command_video, EG_TAKEN_BY_VIDEO | EG_GROUP_KEPT, G_MAXINT,
    N_ ("The MP4 or MOV file to write"), .needs_output = true },
  { "spectrum", "REC…", N_ ("Give the levels in bands, overall or towards a direction"),
    eg_command_spectrum, EG_TAKEN_BY_SPECTRUM, G_MAXINT, N_ ("Write the chart as PNG, PDF or SVG"),
    .writes_bands = true },
  { "compare", "OFF ON", N_ ("Say by how much a second recording is quieter, and where"),
    eg_command_compare, EG_TAKEN_BY_COMPARE, 2,
    N_ ("Write the report as PDF, or the map of reductions as PNG or SVG"), .takes_pair = true,
    .writes_bands = true },
  { "render", "REC… -o FILE", N_ ("Hear one direction, or the scene on headphones or loudspeakers"),
    eg_command_render, EG_TAKEN_BY_RENDER, G_MAXINT, N_ ("The WAV, W64 or CAF file to write"),
    .needs_output = true },
  { "survey", "FILES…|FOLDER -o CSV",
    N_ ("Give the levels, bearings and events of a long recording"), eg_command_survey,
    EG_TAKEN_BY_SURVEY, G_MAXINT, N_ ("The table to write, with a row for each step"),
    .needs_output = true, .surveys = true, .has_shards = true },
  { "record", "--device NAME --inputs N -o FOLDER", N_ ("Record the array, references and cameras"),
    eg_command_record, EG_TAKEN_BY_RECORD, 0, N_ ("The take's folder, which must be new or empty"),
    .needs_output = true, .records = true },
  { "devices", "", N_ ("List the sound inputs and cameras"), .run = eg_command_devices },
  { "info", "REC…", N_ ("Say what a recording holds and how it would be read"), eg_command_info,
    EG_GROUP_READING, .most_arguments = G_MAXINT },
  { "annotate", "REC… --annotations TABLE -o TABLE",
    N_ ("Find the direction of each selection in a Raven table"), eg_command_annotate,
    EG_TAKEN_TO_LOCATE | EG_GROUP_KEPT, G_MAXINT, N_ ("The table to write"), .needs_output = true },
  { "sync", "REC… CLIP", N_ ("Align a clip with a recording by their sound"), eg_command_sync,
    EG_GROUP_READING | EG_GROUP_CLIPS, G_MAXINT, .takes_clip = true },
  { "stitch", "CLIP… --rig RIG -o FILE",
    N_ ("Join the pictures or clips of several lenses into a panorama"), eg_command_stitch,
    EG_GROUP_STITCHING, G_MAXINT, N_ ("The PNG, JPEG, MP4 or MOV file to write"),
    .needs_output = true },
  { "calibrate", "REC… --level DB -o FILE",
    N_ ("Calibrate an array by pink noise, or its capsules by a calibrator"), eg_command_calibrate,
    EG_TAKEN_BY_CALIBRATE, G_MAXINT, N_ ("The calibration to write"), .needs_output = true },
  { "design", "--array ARRAY -o FILE", N_ ("Design the filters from capsules to AmbiX or SPS"),
    eg_command_design, EG_TAKEN_BY_DESIGN, 0, N_ ("The WAV file of filters to write"),
    .writes_report = true },
  { "encode", "REC… -o FILE", N_ ("Turn capsule signals into AmbiX or SPS"), eg_command_encode,
    EG_GROUP_READING | EG_GROUP_ENCODER | EG_GROUP_FILTERS | EG_GROUP_GAINS, G_MAXINT,
    N_ ("The WAV, W64 or CAF file to write"), .needs_output = true },
  { "simulate", "MESH --capsules FILE -o SOFA",
    N_ ("Work out the responses of an array on a rigid body of any shape"), eg_command_simulate,
    EG_TAKEN_BY_SIMULATE, G_MAXINT, N_ ("The SOFA file to write"), .needs_output = true,
    .has_shards = true, .takes_mesh = true },
  { "sweeps", "--speakers LAYOUT -o FILE",
    N_ ("Write the sweeps that measure a head, an array or headphones"), eg_command_sweeps,
    EG_GROUP_SWEEPS | EG_GROUP_PLAYING, 0, N_ ("The WAV, W64 or CAF file to write"),
    .needs_output = true },
  { "measure", "REC… --speakers LAYOUT -o FILE",
    N_ ("Turn a recording of those sweeps into impulse responses"), eg_command_measure,
    EG_GROUP_SWEEPS | EG_GROUP_MEASURING, G_MAXINT,
    N_ ("The SOFA file to write, or WAV for headphones"), .needs_output = true },
  { "ears", "-o FILE", N_ ("Write the filters from AmbiX to the ears, for a headset's player"),
    eg_command_ears, EG_GROUP_EARS | EG_GROUP_EAR_FILTERS, 0,
    N_ ("The WAV, W64 or CAF file to write"), .needs_output = true },
  { "pattern", "", N_ ("Design the patterns of a ring of microphones"), eg_command_pattern,
    EG_GROUP_PATTERN, 0, .output_help = N_ ("Write their plots as PNG, PDF or SVG") },
  { "arrays", "", N_ ("List the array presets"), .run = eg_command_arrays },
  { "demo", "[FOLDER]", N_ ("Write, map and film a simulated car cabin and dive"), eg_command_demo,
    .most_arguments = 1 },
};

static void
print_overview (FILE *stream)
{
  fprintf (stream, "%s\n\n", _ ("Usage: earglobe-cli COMMAND [OPTION…]"));
  for (size_t i = 0; i < G_N_ELEMENTS (COMMANDS); i++)
    fprintf (stream, "  %-11s %s\n", COMMANDS[i].name, _ (COMMANDS[i].summary));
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
  if (!eg_arguments_parse (command, arguments, &request, &error))
    return fail (error);

  g_autoptr (GString) text = g_string_new (NULL);
  g_autoptr (JsonObject) json = json_object_new ();
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  EgProgress progress = eg_terminal_begin ();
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
  for (size_t i = 0; i < G_N_ELEMENTS (COMMANDS); i++)
    if (g_str_equal (argv[1], COMMANDS[i].name)) {
      g_autofree char *name = g_strconcat ("earglobe-cli ", argv[1], NULL);
      g_set_prgname (name);
      return run (&COMMANDS[i], argv + 1);
    }
  fprintf (stderr, _ ("earglobe-cli: There is no command “%s”\n\n"), argv[1]);
  print_overview (stderr);
  return STATUS_USAGE;
}
