#include "eg-calibrate-job.h"
#include "eg-encode-job.h"
#include "eg-sound-writer.h"
#include "eg-takes.h"

static const EgWave WAVE = { -50, 20, 80, { 710, 1410 }, 1 };

/* Channel `places[i]` of the result is channel i of the take times `gains[i]`. */
static void
save_moved (const EgTake *take, int channels, const int *places, const double *gains,
            const char *path)
{
  g_autofree EgTake *moved = eg_take_new (channels);
  for (int i = 0; i < TAKE_FRAMES; i++)
    for (int c = 0; c < take->channels; c++)
      moved->samples[i * channels + (places ? places[c] : c)] =
          take->samples[i * take->channels + c] * (gains ? gains[c] : 1);
  eg_take_save (moved, path);
}

/* The list is not its own inverse, so applying it backwards or twice shows. */
static void
test_channel_list_in_every_stage (void)
{
  eg_test_write ("tetra.csv",
                 "az,el,radius_mm,gain_db\n45,35.26,14,3\n-45,-35.26,14,0\n"
                 "135,-35.26,14,-4\n-135,35.26,14,0\n",
                 -1);
  const char *reading = "array=tetra.csv pattern=cardioid channels=3,5,1,2";
  g_autofree EgTake *take = eg_take_capsules ("array=ambeo", &WAVE, 1);
  save_moved (take, 5, (const int[]){ 2, 4, 0, 1 }, (const double[]){ 1.4125, 1, 0.631, 1 },
              "take.wav");
  for (EgMethodId id = 0; id < EG_METHODS; id++) {
    g_autofree char *pairs = g_strconcat (reading, " method=", eg_method (id)->name, NULL);
    g_autoptr (EgMapResult) result = eg_take_map ("take.wav", pairs);
    assert_source (result, 0, WAVE, 0.5, 0.1);
    assert_direction (eg_sphere_map_top (result->map->power).direction, eg_direction (-50, 20), 1);
    assert_no_warning (result->warnings);
  }

  g_autoptr (EgSettings) settings = eg_take_settings ("take.wav", reading);
  EgEncodeResult encoded;
  g_assert_true (eg_encode_job (settings, "ambix.wav", &encoded, NULL, NULL, NULL));
  g_autoptr (EgMapResult) again = eg_take_map ("ambix.wav", "");
  assert_source (again, 0, WAVE, 0.5, 0.3);

  EgCalibrateResult calibrated;
  eg_settings_set (settings, EG_SET_LEVEL, "80", NULL);
  g_assert_true (eg_calibrate_job (settings, "calibration.json", &calibrated, NULL, NULL, NULL));
  assert_near (calibrated.levels.full_scale_db, TAKE_FULL_SCALE_DB, 0.1);
}

static void
test_references_are_left_out (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &WAVE, 1);
  save_moved (take, 6, (const int[]){ 0, 2, 3, 5 }, NULL, "take.wav");
  g_autoptr (EgMapResult) result = eg_take_map ("take.wav", "references=2,5");
  assert_source (result, 0, WAVE, 0.2, 0.05);
}

static void
test_faulty_capsules (void)
{
  g_autofree EgTake *take = eg_take_capsules ("array=em32", &WAVE, 1);
  int reversed[32];
  double gains[32];
  for (int c = 0; c < 32; c++) {
    reversed[c] = 31 - c;
    gains[c] = c == 4 ? 0 : c == 11 ? 30 : c == 19 ? NAN : 1;
  }
  save_moved (take, 32, reversed, gains, "take.wav");
  for (int iv = 0; iv < 2; iv++) {
    g_autoptr (EgMapResult) result =
        eg_take_map ("take.wav", iv ? "array=em32 channels=32-1 octave=1000 method=iv"
                                    : "array=em32 channels=32-1 octave=1000");
    assert_source (result, 0, WAVE, 1, 0.3);
    assert_near (eg_map_result_top_db (result), 80, 0.3);
    assert_warning (result->warnings, "channel 28;", "dead");
    assert_warning (result->warnings, "channel 21 ", "far more");
    assert_warning (result->warnings, "channel 13;", "NaN");
  }
}

static void
test_clipping (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &(EgWave){ 0, 0, 116, { 500, 2000 }, 1 }, 1);
  g_autoptr (EgMapResult) beyond = eg_take_map (eg_take_save (take, "take.wav"), "");
  assert_no_warning (beyond->warnings);
  for (int i = 0; i < 4 * TAKE_FRAMES; i++)
    take->samples[i] = CLAMP (take->samples[i], -1, 1);
  g_autoptr (EgMapResult) clipped = eg_take_map (eg_take_save (take, "take.wav"), "");
  assert_warning (clipped->warnings, "clipping", "channels 1, 4;");
}

static void
test_conventions (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &WAVE, 1);
  save_moved (take, 4, NULL, (const double[]){ 1, sqrt (3), sqrt (3), sqrt (3) }, "n3d.wav");
  save_moved (take, 4, (const int[]){ 0, 2, 3, 1 }, (const double[]){ sqrt (0.5), 1, 1, 1 },
              "fuma.wav");
  for (EgConvention convention = EG_N3D; convention <= EG_FUMA; convention++) {
    const char *word = eg_convention_word (convention);
    g_autofree char *path = g_strconcat (word, ".wav", NULL);
    g_autofree char *pairs = g_strconcat ("input=", word, NULL);
    g_autoptr (EgMapResult) assumed = eg_take_map (path, "");
    g_autoptr (EgMapResult) stated = eg_take_map (path, pairs);
    assert_warning (assumed->warnings, "--input", word);
    assert_no_warning (stated->warnings);
    assert_source (stated, 0, WAVE, 0.2, 0.05);
  }
}

/* Hiss alone above 500 Hz has the powers of N3D. */
static void
test_hiss_is_no_convention (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &(EgWave){ 10, 0, 80, { 100, 0 }, 0 }, 1);
  eg_take_add_hiss (take, 40);
  g_autoptr (EgMapResult) result = eg_take_map (eg_take_save (take, "take.wav"), "");
  assert_no_warning (result->warnings);
}

static void
test_missing_orders (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &WAVE, 1);
  save_moved (take, 16, NULL, NULL, "take.wav");
  g_autoptr (EgMapResult) result = eg_take_map ("take.wav", "");
  assert_source (result, 0, WAVE, 0.2, 0.05);
  assert_warning (result->warnings, "order 2");
}

static void
test_tags_name_the_array (void)
{
  g_autofree EgTake *take = eg_take_capsules ("array=h3-vr", &WAVE, 1);
  const EgSoundTags tags = { .content = EG_CONTENT_CAPSULES, .preset = "h3-vr" };
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open ("take.wav", 4, TAKE_RATE_HZ, EG_SAMPLES_FLOAT, &tags, NULL);
  g_assert_true (eg_sound_writer_write (writer, take->samples, TAKE_FRAMES, NULL));
  g_assert_true (eg_sound_writer_commit (writer, NULL));
  g_autoptr (EgMapResult) tagged = eg_take_map ("take.wav", "");
  assert_source (tagged, 0, WAVE, 0.5, 0.1);
  g_autoptr (EgMapResult) overruled = eg_take_map ("take.wav", "input=ambix");
  assert_warning (overruled->warnings, "tagged as capsule");
}

static void
test_band_weighting_and_trim (void)
{
  const EgWave waves[] = { { 30, 0, 80, { 100, 0 }, 0 }, { -100, 10, 70, { 3200, 5000 }, 1 } };
  g_autofree EgTake *take = eg_take_ambix (2, waves, 2);
  for (int i = 0; i < 9 * TAKE_FRAMES / 2; i++)
    take->samples[i] = 0;
  g_autoptr (EgMapResult) high =
      eg_take_map (eg_take_save (take, "take.wav"), "octave=4000 trim=1:");
  assert_source (high, 0, waves[1], 0.3, 0.2);
  g_autoptr (EgMapResult) low = eg_take_map ("take.wav", "band=:500 weighting=A");
  assert_source (low, 0, ((EgWave){ 30, 0, .level_db = 80 - 19.1 - 3.01 }), 0.3, 0.15);
  g_autoptr (EgMapResult) silent = eg_take_map ("take.wav", "trim=0:0.9 method=iv");
  g_assert_null (silent->map->power);
  g_assert_cmpint (silent->map->source_count, ==, 0);
  g_autoptr (EgMapResult) beyond = eg_take_map ("take.wav", "trim=1:9 band=1000:90000");
  assert_warning (beyond->warnings, "ends at 2 s");
  assert_warning (beyond->warnings, "24000 Hz");
}

static void
test_refusals (void)
{
  static const char *const cases[][3] = {
    { "", "5 channels", "--array" },
    { "array=em32", "5 channels", "32 capsules" },
    { "array=ambeo", "4 capsules", "--references" },
    { "array=em33", "em33", "zylia-zm1" },
    { "channels=2-6", "5 channels", "channel 6" },
    { "channels=1-4 references=4", "Channel 4", "both" },
    { "channels=1-4 trim=3:4", "2 s", "--trim" },
    { "channels=1-4 band=30000:40000", "24000", "--band" },
    { "channels=1-4 order=2", "9 channels", "gives 4" },
    { "channels=1-4 baffle=rigid", "--baffle", "--array" },
    { "channels=1-4 array=ambeo", "only 1 of 4", "--channels" },
  };
  g_autofree EgTake *take = eg_take_ambix (0, &WAVE, 1);
  save_moved (take, 5, NULL, NULL, "take.wav");
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    GError *error = eg_take_refusal ("take.wav", cases[i][0]);
    assert_refusal (error, cases[i][1], cases[i][2]);
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/input/channel-list-in-every-stage", test_channel_list_in_every_stage);
  g_test_add_func ("/input/references-are-left-out", test_references_are_left_out);
  g_test_add_func ("/input/faulty-capsules", test_faulty_capsules);
  g_test_add_func ("/input/clipping", test_clipping);
  g_test_add_func ("/input/conventions", test_conventions);
  g_test_add_func ("/input/hiss-is-no-convention", test_hiss_is_no_convention);
  g_test_add_func ("/input/missing-orders", test_missing_orders);
  g_test_add_func ("/input/tags-name-the-array", test_tags_name_the_array);
  g_test_add_func ("/input/band-weighting-and-trim", test_band_weighting_and_trim);
  g_test_add_func ("/input/refusals", test_refusals);
  return g_test_run ();
}
