#include <lo/lo.h>

#include "cabin.h"
#include "eg-ears-job.h"
#include "eg-hearing.h"
#include "eg-project.h"
#include "eg-render-job.h"
#include "eg-tracker.h"

static const EgWave WAVE = { 115, -25, 80, { 1000, 2000 }, 1 };

static EgRenderResult *
render_warned (const char *path, const char *pairs, GPtrArray *warnings)
{
  g_test_message ("%s %s", path, pairs);
  g_autoptr (EgSettings) settings = eg_take_settings (path, pairs);
  g_autoptr (GError) error = NULL;
  EgRenderResult *result = eg_render_job (settings, "out.wav", NULL, warnings, &error);
  g_assert_no_error (error);
  return result;
}

static EgTake *
render (const EgTake *take, const char *pairs)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  eg_render_result_free (render_warned (eg_take_save (take, "take.wav"), pairs, warnings));
  assert_no_warning (warnings);
  return eg_take_load ("out.wav");
}

static void
test_beam_gives_the_waveform (void)
{
  const EgWave waves[] = { WAVE, { -30, 10, 80, WAVE.band, 2 } };
  g_autofree EgTake *take = eg_take_capsules ("array=zylia-zm1", waves, 2);
  g_autofree EgTake *ideal = eg_take_ambix (0, &WAVE, 1);
  g_autofree EgTake *beam = render (take, "array=zylia-zm1 toward=115,-25 octave=63 weighting=A");
  g_assert_cmpfloat (eg_take_error_db (beam, ideal), <, -15);

  g_autofree EgTake *alone = eg_take_capsules ("array=zylia-zm1", &WAVE, 1);
  for (int i = 0; i < TAKE_FRAMES; i++)
    alone->samples[19 * i + 6] = NAN;
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgRenderResult) result =
      render_warned (eg_take_save (alone, "take.wav"),
                     "array=zylia-zm1 array-rotation=-15,0,0 toward=100,-25", warnings);
  assert_warning (warnings, "hannel 7");
  g_autofree EgTake *mended = eg_take_load ("out.wav");
  g_assert_cmpfloat (eg_take_error_db (mended, ideal), <, -50);
  assert_near (result->levels_db[0], 80, 0.05);
}

/* Both sources are in the beam, so only the sensor can part them. */
static void
test_beam_with_references (void)
{
  g_autofree float *engine = noise_of (80, 1);
  g_autofree float *road = noise_of (74, 2);
  g_autofree Cabin *cabin = cabin_new (1, 3);
  cabin_hear (cabin, engine, WAVE);
  cabin_hear (cabin, road, WAVE);
  cabin_sense (cabin, 5, engine, -0.3, 200);
  cabin_save (cabin, "cabin.wav");
  for (int is_rest = 0; is_rest <= 1; is_rest++) {
    g_autofree char *pairs = g_strconcat ("references=5 trim=1: toward=115,-25 ",
                                          is_rest ? "without=5" : "coherent-with=5", NULL);
    eg_render_result_free (render_warned ("cabin.wav", pairs, NULL));
    g_autoptr (EgRecording) file =
        eg_recording_open ((const char *const[]){ "out.wav", NULL }, EG_JOIN_AUTO, 0, NULL, NULL);
    g_autofree float *heard = g_new (float, FRAMES);
    g_assert_cmpint (eg_recording_read (file, heard, FRAMES, NULL, NULL), ==, FRAMES - RATE);
    const float *wanted = (is_rest ? road : engine) + RATE;
    double error = 0;
    for (int i = RATE / 2; i < 14 * RATE; i++)
      error += pow (heard[i] - wanted[i], 2) / (13.5 * RATE);
    g_assert_cmpfloat (eg_db_from_power (error / power_of (74)), <, -12);
  }
}

/* A long file is only sampled for its orders, but its every frame is checked. */
static void
test_checks_of_a_long_file (void)
{
  enum {
    REPEATS = 5
  };
  g_autofree EgTake *take = eg_take_ambix (2, &WAVE, 1);
  for (int i = 0; i < 9 * TAKE_FRAMES; i++)
    take->samples[i] *= i % 9 < 4;
  g_autofree float *samples = g_malloc_n (REPEATS, sizeof (float) * 9 * TAKE_FRAMES);
  for (int i = 0; i < REPEATS * 9 * TAKE_FRAMES; i++)
    samples[i] = i == 9 * 100 + 2 ? NAN : take->samples[i % (9 * TAKE_FRAMES)];
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgRenderResult) result =
      render_warned (save_sound (samples, 9, REPEATS * TAKE_FRAMES, TAKE_RATE_HZ, "long.wav"),
                     "toward=115,-25", warnings);
  assert_warning (warnings, "little of order 2");
  assert_warning (warnings, "hannel 3");
  assert_near (result->levels_db[0], 80, 0.1);
  g_assert_cmpint (result->listening->frames, ==, REPEATS * TAKE_FRAMES);
}

/* The shaft turns 25 times a second, so its fourth order is the one tone and not the other. */
static void
test_engine_order (void)
{
  g_autofree float *fourth = tone_of (80, 100);
  g_autofree float *other = tone_of (80, 137);
  g_autofree float *tacho = tone_of (110, 25);
  g_autofree Cabin *cabin = cabin_new (1, 3);
  cabin_hear (cabin, fourth, WAVE);
  cabin_hear (cabin, other, WAVE);
  cabin_sense (cabin, 5, tacho, 1, 0);
  g_autoptr (EgRenderResult) result = render_warned (cabin_save (cabin, "cabin.wav"),
                                                     "tacho=5 engine-order=4 toward=115,-25", NULL);
  assert_near (result->levels_db[0], 80, 0.3);
  g_assert_cmpint (result->listening->frames, ==, FRAMES);
}

static void
test_ambisonic_formats (void)
{
  g_autofree EgTake *take = eg_take_ambix (4, &WAVE, 1);
  static const char *const formats[] = { "format=ambix", "format=n3d", "format=fuma" };
  for (size_t i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autofree EgTake *output = render (take, formats[i]);
    g_assert_cmpint (output->channels, ==, i == 2 ? 16 : 25);
    g_autoptr (EgMapResult) map = eg_take_map ("out.wav", "octave=1000 band=900:2100");
    assert_source (map, 0, WAVE, 0.1, 0.05);
    assert_no_warning (map->warnings);
  }
}

static void
assert_gains (const EgTake *output, const EgTake *take, const double *gains, int count)
{
  g_assert_cmpint (output->channels, ==, count);
  for (int c = 0; c < count; c++)
    assert_near (eg_take_product (output, c, take, 0, 0) / eg_take_product (take, 0, take, 0, 0),
                 gains[c], 1e-4);
}

static void
test_formats_by_their_formulas (void)
{
  g_autofree EgTake *take = eg_take_ambix (2, &WAVE, 1);
  const EgVector d = eg_direction (WAVE.azimuth_deg, WAVE.elevation_deg);
  g_autofree EgTake *fuma = render (take, "format=fuma order=1");
  assert_gains (fuma, take, (const double[]){ sqrt (0.5), d.x, d.y, d.z }, 4);

  const double first = 0.488603, second = 0.630783 * sqrt (3);
  g_autofree EgTake *tbe = render (take, "format=tbe");
  assert_gains (tbe, take,
                (const double[]){ first, -first * d.y, first * d.x, first * d.z,
                                  -second * (d.x * d.x - d.y * d.y) / 2, -second * d.x * d.y,
                                  -second * d.y * d.z, second * d.x * d.z },
                8);

  static const double azimuths_deg[] = { 45, -45, 135, -135 };
  double corners[8];
  for (int i = 0; i < 8; i++)
    corners[i] = (1 + 3 * eg_vector_dot (
                              d, eg_direction (azimuths_deg[i % 4], i < 4 ? 35.2644 : -35.2644))) /
                 8;
  g_autofree EgTake *mach1 = render (take, "format=mach1");
  assert_gains (mach1, take, corners, 8);

  g_autofree EgTake *capsules = eg_take_capsules ("array=ambeo", &WAVE, 1);
  g_autofree EgTake *encoded = render (capsules, "array=ambeo format=mach1");
  g_assert_cmpfloat (eg_take_error_db (encoded, mach1), <, -15);
}

/* A player that convolves AmbiX with the exported filters hears what a rendering holds. */
static void
test_ear_filters (void)
{
  g_autoptr (EgSettings) settings = eg_take_settings ("", "order=1");
  EgEarsResult result;
  g_assert_true (eg_ears_job (settings, "ears.wav", &result, NULL, NULL));
  g_autoptr (EgRecording) file =
      eg_recording_open ((const char *const[]){ "ears.wav", NULL }, EG_JOIN_AUTO, 0, NULL, NULL);
  const int taps = result.taps;
  g_autofree float *filters = g_new (float, 12 * taps);
  g_assert_cmpint (eg_recording_read (file, filters, 3 * taps, NULL, NULL), ==, 2 * taps);
  g_autofree EgTake *take = eg_take_ambix (1, &WAVE, 1);
  g_autofree EgTake *heard = render (take, "binaural=true");
  for (int frame = 30000; frame < 30100; frame++) {
    const int ear = frame % 2;
    double sum = 0;
    for (int i = 0; i < 4 * taps; i++)
      sum += filters[4 * ear * taps + i] * take->samples[4 * (frame + taps / 2 - i / 4) + i % 4];
    assert_near (heard->samples[2 * frame + ear], sum, 1e-6);
  }
}

static void
turn_halfway (double fraction, gpointer address)
{
  if (fraction > 0.5)
    lo_send (address, "/ypr", "fff", 180.0, 0.0, 0.0);
}

static void
test_tracked_head (void)
{
  EgTracker *probe = eg_tracker_open ("0", NULL);
  g_autofree char *port = g_strdup (strchr (eg_tracker_address (probe), ':') + 1);
  eg_tracker_free (probe);
  g_autofree EgTake *take = eg_take_ambix (1, &(EgWave){ 90, 0, 80, { 2000, 6000 }, 1 }, 1);
  g_autoptr (EgSettings) settings =
      eg_take_settings (eg_take_save (take, "take.wav"), "binaural=true");
  eg_settings_set (settings, EG_SET_OSC, port, NULL);
  lo_address address = lo_address_new ("127.0.0.1", port);
  g_autoptr (EgRenderResult) result =
      eg_render_job (settings, "out.wav",
                     &(EgProgress){ .report = turn_halfway, .user_data = address }, NULL, NULL);
  lo_address_free (address);
  g_assert_cmpint (result->head_moves, >, 0);
  g_autofree EgTake *output = eg_take_load ("out.wav");
  double powers[4][EG_EARS] = { { 0 } };
  for (int i = 0; i < 2 * TAKE_FRAMES; i++)
    powers[2 * i / TAKE_FRAMES][i % 2] += pow (output->samples[i], 2);
  g_assert_cmpfloat (powers[0][0], >, 4 * powers[0][1]);
  g_assert_cmpfloat (powers[3][1], >, 4 * powers[3][0]);
}

static void
test_volume_and_warnings (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &WAVE, 1);
  eg_test_write ("room.csv", "Name;X (m);Y (m);Z (m)\r\nL;2,0;1;0\r\nR;2,0;-1;0\r\nC;3;0;0\r\n",
                 -1);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgRenderResult) result = render_warned (
      eg_take_save (take, "take.wav"),
      "speakers=room.csv speaker-method=dirac volume=40 blend=0.5 head=10,0,0", warnings);
  assert_warning (warnings, "room.csv", "gap of 307°", "1 and 2");
  assert_warning (warnings, "2.24 to 3.00 m");
  assert_warning (warnings, "--blend", "--method doa");
  assert_warning (warnings, "--head", "--binaural");
  assert_warning (warnings, "above full scale", "--volume");
  g_autofree EgTake *output = eg_take_load ("out.wav");
  assert_near (eg_take_level_db (output, -1), 120, 0.2);
  assert_near (result->levels.full_scale_db, 80, 0);
  assert_near (result->levels_db[0], eg_take_level_db (output, 0) - 40, 0.2);
}

static void
test_silent_recordings (void)
{
  static const char *const cases[] = { "binaural=true", "array=ambeo toward=0,0",
                                       "speakers=0,120,-120 speaker-method=covariance" };
  g_autofree EgTake *take = eg_take_new (4);
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (EgRenderResult) result =
        render_warned (eg_take_save (take, "take.wav"), cases[i], NULL);
    g_assert_true (result->peak_db == -INFINITY);
    g_assert_cmpint (result->listening->frames, ==, TAKE_FRAMES);
  }
}

static void
test_project_keeps_both_methods (void)
{
  g_autoptr (EgSettings) settings =
      eg_take_settings ("take.wav", "method=mvdr speaker-method=doa speakers=0,120,-120");
  g_assert_cmpint (g_mkdir_with_parents ("folder", 0777), ==, 0);
  g_assert_true (eg_project_save (settings, "folder/a.earglobe", NULL));
  g_autoptr (EgSettings) opened =
      eg_project_open ((const char *const[]){ "folder/a.earglobe", NULL }, NULL);
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    g_assert_true (eg_settings_agree (settings, opened, id));
  for (EgSpeakerMethodId id = 0; id < EG_SPEAKER_METHODS; id++)
    g_assert_cmpstr (eg_setting (EG_SET_SPEAKER_METHOD)->words[id], ==,
                     eg_speaker_method (id)->name);
}

static void
test_refusals (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &WAVE, 1);
  eg_take_save (take, "take.wav");
  g_autofree EgTake *stereo = eg_take_new (2);
  eg_take_add_hiss (stereo, 60);
  eg_take_save (stereo, "hiss.wav");
  eg_test_write ("old.wav", "old", -1);
  eg_test_write ("arch.csv", "azimuth,elevation\n0,0\n0,60\n180,60\n180,0\n", -1);
  eg_test_write ("middle.csv", "x,y,z\n1,0,0\n0,0,0\n", -1);
  eg_test_write ("sheet.csv", "azimuth\n0\n#DIV/0!\n120\n-120\n", -1);
  static const char *const cases[][4] = {
    { "", "--toward", "--binaural", "--speakers" },
    { "toward=0,100", "--toward", "elevation", "100" },
    { "speakers=30", "one loudspeaker", "two", "--toward" },
    { "speakers=0,90,360", "cannot be panned", "1 and 3", "0°" },
    { "speakers=0,,90", "--speakers", "azimuths", "“”" },
    { "speakers=0,left", "0,left", "neither", "file" },
    { "speakers=arch.csv", "arch.csv", "cannot be panned", "steep plane" },
    { "speakers=middle.csv", "middle.csv", "line 3", "own place" },
    { "speakers=sheet.csv", "sheet.csv", "line 3", "#DIV/0!" },
    { "speakers=headphones", "--binaural", "", "" },
    { "speakers=0,30,-30,110,-110 speaker-method=time-intensity", "every 72°", "140°", "4 and 5" },
    { "speakers=30,-30 speaker-method=time-intensity", "3 to 7", "the 2", "--method" },
    { "binaural=true hrtf=take.wav", "take.wav", "no SOFA file", "--hrtf" },
    { "binaural=true hrtf=none.sofa", "none.sofa", "", "" },
    { "binaural=true headphones=take.wav", "take.wav", "4 channels", "--headphones" },
    { "binaural=true headphones=hiss.wav", "hiss.wav", "no impulse response", "measure" },
    { "toward=0,0 coherent-with=all", "no references", "--references", "" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    GError *error = NULL;
    g_autoptr (EgSettings) settings = eg_take_settings ("take.wav", cases[i][0]);
    g_assert_null (eg_render_job (settings, "old.wav", NULL, NULL, &error));
    assert_refusal (error, cases[i][1], cases[i][2], cases[i][3]);
  }
  g_autofree char *kept = NULL;
  g_assert_true (g_file_get_contents ("old.wav", &kept, NULL, NULL));
  g_assert_cmpstr (kept, ==, "old");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  eg_test_add_long ("/render/beam-gives-the-waveform", test_beam_gives_the_waveform);
  g_test_add_func ("/render/beam-with-references", test_beam_with_references);
  g_test_add_func ("/render/checks-of-a-long-file", test_checks_of_a_long_file);
  g_test_add_func ("/render/engine-order", test_engine_order);
  eg_test_add_long ("/render/ambisonic-formats", test_ambisonic_formats);
  g_test_add_func ("/render/formats-by-their-formulas", test_formats_by_their_formulas);
  g_test_add_func ("/render/ear-filters", test_ear_filters);
  g_test_add_func ("/render/tracked-head", test_tracked_head);
  g_test_add_func ("/render/volume-and-warnings", test_volume_and_warnings);
  g_test_add_func ("/render/silent-recordings", test_silent_recordings);
  g_test_add_func ("/render/project-keeps-both-methods", test_project_keeps_both_methods);
  g_test_add_func ("/render/refusals", test_refusals);
  return g_test_run ();
}
