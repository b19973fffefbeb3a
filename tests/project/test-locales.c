/* Users' texts as Windows and spreadsheets save them, in a process that takes on the whole of a
 * locale as the window does. Both locales have a decimal comma, and Turkish has a dotless i. */
#include <glib/gstdio.h>
#include <locale.h>

#include "eg-readings.h"
#include "eg-sound-devices.h"
#include "eg-sound-writer.h"
#include "eg-test.h"

typedef struct {
  const char *name;
  EgReading *read;
  bool is_table;
  const char *text;
  const char *expected; /* a part of the reading */
} Sample;

static const Sample SAMPLES[] = {
  { "geometry.csv", eg_reading_of_geometry, true,
    "azimuth_deg,elevation_deg,radius_m,gain_db\n0,0,0.05,1.5\n180,0,0.05,-0.25\n",
    "0.05 0 0 1.5" },
  { "layout.csv", eg_reading_of_layout, true,
    "Azimuth (°),Elevation (°)\n45,35.5\n135,35.5\n-135,35.5\n-45,35.7\n"
    "45,-35.5\n135,-35.5\n-135,-35.5\n-45,-35.5\n",
    "45 35.5" },
  { "sensitivities.csv", eg_reading_of_sensitivities, true,
    "frequency_hz,sensitivity_db\n12.5,-178.5\n100,-170.25\n", "12.5 -178.5" },
  { "headings.csv", eg_reading_of_headings, true, "time_s,heading_deg\n0,10.5\n2.5,20.5\n",
    "10.5 14.5 18.5" },
  { "raven.txt", eg_reading_of_annotations, true,
    "Selection,Begin Time (s),End Time (s),Annotation,Azimuth (deg),Elevation (deg)\n"
    "1,0.25,1.5,Möwe,-40.5,12.5\n",
    "0.25 1.5 0 0 Möwe 0.25 -40.5 12.5" },
  { "measured/directions.csv", eg_reading_of_impulses, true,
    "file,azimuth_deg,elevation_deg\n1,22.5,0\nTÜR-I,-90,45.5\n", "22.5 0 -90 45.5" },
  { "calibration.json", eg_reading_of_calibration, false,
    "{\"format\": \"Earglobe calibration\", \"version\": 2,\n\"full_scale_db\": 113.5,\n"
    "\"medium\": \"AIR\", \"gains_db\": [1.5, -2, 0.8, -0.3]}\n",
    "113.5 0 1.5 -2" },
  { "rig.json", eg_reading_of_rig, false,
    "{\"format\": \"Earglobe rig\", \"version\": 1,\n"
    "\"lenses\": [{\"model\": \"FISHEYE\", \"fov_deg\": 195.5}]}\n",
    "195.5" },
  { "rig.pto", eg_reading_of_rig, false, "i w640 h480 f0 v100.5 y-40.5 n\"Tür.jpg\"\n", "100.5" },
  { "body.obj", eg_reading_of_mesh, false,
    "v 0 0 0\nv 0.5 0 0\nv 0 0.5 0\nv 0 0 0.5\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n", "0.5 0 0" },
  { "open.obj", eg_reading_of_mesh, false,
    "v 0 0 0\nv 0.5 0 0\nv 0 0.5 0\nv 0 0 0.5\nf 1 3 2\nf 1 2 4\nf 1 4 3\n", "at 0.5, 0, 0" },
  { "take.earglobe", eg_reading_of_project, false,
    "{\"format\": \"Earglobe project\", \"version\": 1, \"recording\": [\"a.wav\"],\n"
    "\"settings\": {\"method\": \"MUSIC\", \"opacity\": 0.5, \"title\": \"Tür\"}}\n",
    "--opacity 0.5" },
};

static void
enter_locale (const char *name)
{
  g_autofree char *whole = g_strconcat (name, ".UTF-8", NULL);
  g_autofree char *command = g_strdup_printf ("localedef -i %s -f UTF-8 ./%s", name, whole);
  int status = 0;
  if (!g_file_test (whole, G_FILE_TEST_EXISTS))
    g_assert_true (g_spawn_command_line_sync (command, NULL, NULL, &status, NULL));
  g_assert_cmpint (status, ==, 0);
  g_assert_nonnull (setlocale (LC_ALL, whole));
  g_assert_cmpstr (localeconv ()->decimal_point, ==, ",");
}

/* A table also gets semicolons, decimal commas, a header in capitals and a title above that. */
static void
save_as_windows (const Sample *sample, const char *encoding)
{
  g_autoptr (GString) text = g_string_new (sample->text);
  if (sample->is_table) {
    g_string_replace (text, ",", ";", 0);
    g_string_replace (text, ".", ",", 0);
    for (char *c = text->str; *c != '\n'; c++)
      *c = g_ascii_toupper (*c);
    g_string_prepend (text, "Prüfstand 2;;\n;;\n");
  }
  g_string_replace (text, "\n", "\r\n", 0);
  gsize size = 0;
  g_autofree char *bytes = g_convert (text->str, -1, encoding, "UTF-8", NULL, &size, NULL);
  eg_test_write (sample->name, bytes, (gssize) size);
}

static char *
reading_of (const Sample *sample)
{
  GString *text = g_string_new (NULL);
  g_autoptr (GError) error = NULL;
  sample->read (sample->name, text, &error);
  return g_string_free (g_string_append (text, error ? error->message : ""), FALSE);
}

static void
test_texts (gconstpointer locale)
{
  for (const Sample *sample = SAMPLES; sample < SAMPLES + G_N_ELEMENTS (SAMPLES); sample++) {
    g_assert_nonnull (setlocale (LC_ALL, "C"));
    eg_test_write (sample->name, sample->text, -1);
    g_autofree char *plain = reading_of (sample);
    if (!strstr (plain, sample->expected))
      g_error ("%s gives %s", sample->name, plain);
    enter_locale (locale);
    static const char *const ENCODINGS[] = { "WINDOWS-1252", "UTF-16" };
    for (size_t i = 0; i < G_N_ELEMENTS (ENCODINGS); i++) {
      save_as_windows (sample, ENCODINGS[i]);
      g_autofree char *saved = reading_of (sample);
      g_assert_cmpstr (saved, ==, plain);
    }
  }
}

static void
test_device_name (void)
{
  enter_locale ("tr_TR");
  g_autoptr (GArray) devices = g_array_new (FALSE, FALSE, sizeof (EgSoundDevice));
  g_array_append_vals (devices, &(EgSoundDevice){ .name = "ZYLIA ZM-1" }, 1);
  g_assert_cmpint (eg_sound_devices_find (devices, "zylia", NULL), ==, 0);
}

static void
save_impulse (const char *path)
{
  const float samples[2 * 64] = { [20] = 1, [23] = 0.5F };
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open (path, 2, 8000, EG_SAMPLES_FLOAT, &(EgSoundTags){ 0 }, NULL);
  g_assert_true (eg_sound_writer_write (writer, samples, 64, NULL));
  g_assert_true (eg_sound_writer_commit (writer, NULL));
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_autofree char *folder = g_get_current_dir ();
  g_setenv ("LOCPATH", folder, TRUE);
  g_mkdir ("measured", 0700);
  save_impulse ("measured/1.wav");
  save_impulse ("measured/tu\u0308r-i.wav");
  g_test_add_data_func ("/locales/german", "de_DE", test_texts);
  g_test_add_data_func ("/locales/turkish", "tr_TR", test_texts);
  g_test_add_func ("/locales/device-name", test_device_name);
  return g_test_run ();
}
