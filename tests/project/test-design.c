/* Designed filters, and recordings read through them. */
#include <string.h>

#include <glib/gstdio.h>

#include "eg-design-job.h"
#include "eg-encode-job.h"
#include "eg-filter-file.h"
#include "eg-grids.h"
#include "eg-live-map.h"
#include "eg-sound-writer.h"
#include "eg-takes.h"

static const EgWave WAVE = { 115, -25, 80, { 700, 2000 }, 1 };

static EgDesignResult
try_design (const char *pairs, const char *report, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgSettings) settings = eg_take_settings (NULL, pairs);
  EgDesignResult result = { 0 };
  eg_design_job (settings, &(EgDesignOutputs){ "filters.wav", report }, &result, NULL, warnings,
                 error);
  return result;
}

static EgDesignResult
design (const char *pairs)
{
  g_test_message ("%s", pairs);
  g_autoptr (GError) error = NULL;
  const EgDesignResult result = try_design (pairs, NULL, NULL, &error);
  g_assert_no_error (error);
  return result;
}

/* As another program would have written it. */
static void
save_untagged (const char *path, const EgFilters *filters, double rate_hz)
{
  const int frames = filters->inputs * filters->taps;
  g_autofree float *samples = g_new (float, (size_t) frames * filters->outputs);
  for (int i = 0; i < frames * filters->outputs; i++)
    samples[i] = EG_FILTER (filters, i % filters->outputs, 0)[i / filters->outputs];
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open (path, filters->outputs, rate_hz, EG_SAMPLES_FLOAT, NULL, NULL);
  g_assert_true (eg_sound_writer_write (writer, samples, frames, NULL));
  g_assert_true (eg_sound_writer_commit (writer, NULL));
}

static EgFilters *
load (int inputs)
{
  EgImpulseFile file = { 0 };
  g_assert_true (eg_filter_file_read ("filters.wav", inputs, NAN, &file, NULL, NULL));
  return file.filters;
}

/* In AmbiX a plane wave's pressure is W itself, whatever the method. */
static void
test_every_method (void)
{
  g_autofree EgTake *take = eg_take_capsules ("array=zylia-zm1", &WAVE, 1);
  eg_take_save (take, "take.wav");
  for (const char *const *word = eg_setting (EG_SET_DESIGN_METHOD)->words; *word; word++) {
    g_autofree char *pairs =
        g_strconcat ("array=zylia-zm1 order=1 taps=512 design-method=", *word, NULL);
    const EgDesignResult result = design (pairs);
    g_assert_cmpfloat (result.noise_gain_db, <, 20.5);
    g_assert_cmpint (result.latency_samples, ==, 256);
    if (g_str_equal (*word, "plain")) {
      assert_near (result.noise_gain_db, -10 * log10 (19), 0.3);
      g_assert_cmpfloat (result.usable[0].high_hz, ==, 0);
      continue;
    }
    g_autoptr (EgMapResult) map = eg_take_map ("take.wav", "filters=filters.wav");
    assert_source (map, 0, WAVE, 1, 0.3);
  }
}

static void
test_shaped_lambda (void)
{
  const EgDesignResult constant =
      design ("array=ambeo pattern=omni taps=2048 encoder=least-squares");
  const EgDesignResult same =
      design ("array=ambeo pattern=omni taps=2048 lambda=2.5e-3,2.5e-3,2.5e-3");
  g_assert_cmpfloat (same.usable[0].low_hz, ==, constant.usable[0].low_hz);
  const EgDesignResult cut = design ("array=ambeo taps=2048 lambda=1,1e-4,1 lambda-band=300:1500");
  assert_near (cut.usable[0].low_hz, 300, 40);
  assert_near (cut.usable[0].high_hz, 1500, 150);
}

static void
test_foreign_filters (void)
{
  static const char *const arrays[] = { "array=zylia-zm1 order=2", "array=tetramic",
                                        "array=hydrophone-tetra radius=0.03" };
  for (size_t i = 0; i < G_N_ELEMENTS (arrays); i++) {
    g_autofree char *pairs = g_strconcat (arrays[i], " taps=4096", NULL);
    const EgDesignResult own = design (pairs);
    g_autoptr (EgFilters) filters = load (own.inputs);
    save_untagged ("foreign.wav", filters, 48000);
    g_autofree EgTake *take = eg_take_capsules (arrays[i], &WAVE, 1);
    g_autoptr (EgSettings) settings =
        eg_take_settings (eg_take_save (take, "take.wav"), "filters=foreign.wav");
    g_autoptr (GPtrArray) warnings = eg_warnings_new ();
    g_autoptr (EgInput) input = eg_input_open (settings, warnings, NULL);
    assert_no_warning (warnings);
    g_assert_cmpint (input->info->tags.usable_orders, ==, own.order);
    for (int n = 0; n < own.order; n++) {
      const EgBand found = input->info->tags.usable[n];
      assert_near (found.low_hz, own.usable[n].low_hz, 15 + 0.1 * own.usable[n].low_hz);
      assert_near (found.high_hz, own.usable[n].high_hz, 0.15 * own.usable[n].high_hz);
    }
  }
}

static void
test_foreign_n3d (void)
{
  design ("array=zylia-zm1 order=2");
  g_autoptr (EgFilters) ambix = load (19);
  g_autoptr (EgMatrix) gains = eg_convention_to_n3d (EG_AMBIX, 2);
  g_autoptr (EgFilters) n3d = eg_filters_mix (gains, ambix);
  save_untagged ("n3d.wav", n3d, 48000);
  g_autofree EgTake *take = eg_take_capsules ("array=zylia-zm1", &WAVE, 1);
  g_autoptr (EgMapResult) wrong = eg_take_map (eg_take_save (take, "take.wav"), "filters=n3d.wav");
  assert_warning (wrong->warnings, "--input n3d");
  g_autoptr (EgMapResult) right = eg_take_map ("take.wav", "filters=n3d.wav input=n3d");
  assert_source (right, 0, WAVE, 1, 0.3);
}

/* Any frame reads as it does in one pass, and as `encode` has it. */
static void
test_reading_anywhere (void)
{
  design ("array=ambeo taps=600");
  g_autofree EgTake *take = eg_take_capsules ("array=ambeo", &WAVE, 1);
  g_autoptr (EgSettings) direct =
      eg_take_settings (eg_take_save (take, "take.wav"), "array=ambeo taps=600");
  g_assert_true (eg_encode_job (direct, "ambix.wav", &(EgEncodeResult){ 0 }, NULL, NULL, NULL));
  g_autoptr (EgSettings) stored = eg_take_settings ("ambix.wav", "");
  g_autoptr (EgSettings) filtered = eg_take_settings ("take.wav", "filters=filters.wav");
  g_autoptr (EgInput) expected = eg_input_open (stored, NULL, NULL);
  g_autoptr (EgInput) input = eg_input_open (filtered, NULL, NULL);
  static const int starts[] = { 50000, 0, 100, 32000, 31000, TAKE_FRAMES - 700, 70000 };
  for (size_t i = 0; i < G_N_ELEMENTS (starts); i++) {
    float got[1000 * 8], wanted[1000 * 4];
    const int frames = eg_input_read (expected, starts[i], wanted, 1000, NULL, NULL);
    g_assert_cmpint (eg_input_read (input, starts[i], got, 1000, NULL, NULL), ==, frames);
    for (int k = 0; k < 4 * frames; k++)
      assert_near (got[k], wanted[k], 1e-6);
  }
}

/* The reference keeps its number, and what lies behind the filters is still checked. */
static void
test_other_channels (void)
{
  design ("array=ambeo taps=512");
  const EgWave waves[] = { WAVE, { -60, 10, 80, { 700, 2000 }, 2 } };
  g_autofree EgTake *capsules = eg_take_capsules ("array=ambeo", waves, 2);
  g_autofree EgTake *source = eg_take_ambix (1, waves, 1);
  g_autofree EgTake *take = eg_take_new (5);
  for (int i = 0; i < TAKE_FRAMES * 5; i++)
    take->samples[i] =
        i % 5 < 4 ? capsules->samples[i / 5 * 4 + i % 5] : source->samples[i / 5 * 4];
  g_autoptr (EgMapResult) map =
      eg_take_map (eg_take_save (take, "take.wav"),
                   "filters=filters.wav references=5 coherent-with=5 array-rotation=10,0,0");
  const EgWave turned = { 125, -25, 80, WAVE.band, 1 };
  assert_source (map, 0, turned, 3, 0.5);

  for (int i = 0; i < TAKE_FRAMES; i++) {
    capsules->samples[4 * i + 2] = 0;
    capsules->samples[4 * i] = i % 5000 < 5 ? 1 : capsules->samples[4 * i];
  }
  g_autoptr (EgMapResult) faulty =
      eg_take_map (eg_take_save (capsules, "take.wav"), "filters=filters.wav");
  assert_warning (faulty->warnings, "clipping in channel 1");
  assert_warning (faulty->warnings, "channel 3", "--array");
}

static void
test_live (void)
{
  design ("array=ambeo taps=512");
  g_autofree EgTake *take = eg_take_capsules ("array=ambeo", &WAVE, 1);
  g_autoptr (EgSettings) settings = eg_take_settings (NULL, "filters=filters.wav average=0.5");
  g_autoptr (EgLiveMap) live = eg_live_map_new (settings, "Card", 4, TAKE_RATE_HZ, NULL, NULL);
  for (int frame = 0; frame < TAKE_RATE_HZ; frame += 750)
    eg_live_map_hear (live, take->samples + 4 * frame, 750);
  g_autoptr (EgFigureContent) content = eg_live_map_content (live, NULL);
  const EgPeak top = eg_sphere_map_top (content->level_db);
  assert_direction (top.direction, eg_direction (115, -25), 2);
  assert_near (top.value, 80, 1);
}

static void
test_sps (void)
{
  for (int microphones = 32; microphones <= 122; microphones += 90) {
    g_autofree EgTake *source = eg_take_ambix (1, &WAVE, 1), *ideal = eg_take_new (microphones);
    for (int m = 0; m < microphones; m++) {
      const double cosine =
          eg_vector_dot (eg_grid_sps (microphones)->directions[m], eg_direction (115, -25));
      const double gain = pow ((1 + 2 * cosine) / 3, 16);
      for (int i = 0; i < TAKE_FRAMES; i++)
        ideal->samples[i * microphones + m] = gain * source->samples[4 * i];
    }
    g_autoptr (EgMapResult) map = eg_take_map (eg_take_save (ideal, "sps.wav"), "input=sps");
    assert_source (map, 0, WAVE, microphones == 32 ? 3 : 0.3, microphones == 32 ? 1 : 0.05);
  }
  g_autofree EgTake *take = eg_take_capsules ("array=zylia-zm1", &WAVE, 1);
  g_autoptr (EgSettings) settings =
      eg_take_settings (eg_take_save (take, "take.wav"), "array=zylia-zm1 sps-target=32 taps=512");
  g_assert_true (eg_encode_job (settings, "sps.wav", &(EgEncodeResult){ 0 }, NULL, NULL, NULL));
  g_autoptr (EgMapResult) tagged = eg_take_map ("sps.wav", "");
  assert_source (tagged, 0, WAVE, 1, 0.3);
  g_assert_cmpint (design ("array=zylia-zm1 sps-target=32 taps=512").outputs, ==, 32);
  g_autoptr (EgMapResult) filtered = eg_take_map ("take.wav", "filters=filters.wav");
  assert_source (filtered, 0, WAVE, 1, 0.3);
}

/* Sums and differences, each with a short response of its own, at any level and delay. */
static EgFilters *
camera_matrix (int taps, int delay)
{
  static const int signs[4][4] = {
    { 1, 1, 1, 1 }, { 1, -1, 1, -1 }, { 1, -1, -1, 1 }, { 1, 1, -1, -1 }
  };
  g_autoptr (GRand) random = g_rand_new_with_seed (4);
  EgFilters *camera = eg_filters_new (4, 4, taps);
  for (int pair = 0; pair < 16; pair++) {
    float *own = EG_FILTER (camera, pair / 4, pair % 4) + delay;
    const int sign = signs[pair / 4][pair % 4];
    for (int tap = 0; tap < 24; tap++)
      own[tap] = 0.01 * (tap ? g_rand_double_range (random, -0.2, 0.2) * exp (-tap / 5.0) : sign);
  }
  return camera;
}

static void
test_undo (void)
{
  for (int delay = 3; delay < 500; delay += 400) {
    g_autoptr (EgFilters) camera = camera_matrix (512, delay);
    save_untagged ("camera.wav", camera, 48000);
    const EgDesignResult result = design ("undo=camera.wav taps=1024");
    g_assert_true (eg_band_holds (result.undone, (EgBand){ 50, 23000 }));
    g_autoptr (EgFilters) undo = load (4);
    for (int pair = 0; pair < 16; pair++) {
      double joined[1536] = { 0 }, error = 0;
      for (int between = 0; between < 4; between++)
        for (int a = 0; a < 1024; a++)
          for (int b = delay; b < delay + 24; b++)
            joined[a + b] +=
                EG_FILTER (undo, pair / 4, between)[a] * EG_FILTER (camera, between, pair % 4)[b];
      joined[result.latency_samples] -= pair / 4 == pair % 4;
      for (int i = 0; i < 1536; i++)
        error += fabs (joined[i]); /* which bounds it at every frequency */
      g_assert_cmpfloat (20 * log10 (error), <, -40);
    }
  }
}

static void
test_undo_and_encode (void)
{
  g_autoptr (EgFilters) camera = camera_matrix (32, 0);
  save_untagged ("camera.wav", camera, 48000);
  static const char tetra[] = "array=hydrophone-tetra radius=0.08 medium=water";
  g_autofree EgTake *capsules = eg_take_capsules (tetra, &WAVE, 1), *take = eg_take_new (4);
  for (int i = 24; i < TAKE_FRAMES; i++)
    for (int pair = 0; pair < 16; pair++)
      for (int tap = 0; tap < 24; tap++)
        take->samples[4 * i + pair / 4] += EG_FILTER (camera, pair / 4, pair % 4)[tap] *
                                           capsules->samples[4 * (i - tap) + pair % 4];
  g_autofree char *pairs = g_strconcat (tetra, " undo=camera.wav taps=1024", NULL);
  design (pairs);
  g_autoptr (EgMapResult) map =
      eg_take_map (eg_take_save (take, "take.wav"), "filters=filters.wav medium=water");
  assert_source (map, 0, WAVE, 5, 0.7);

  memcpy (EG_FILTER (camera, 3, 0), EG_FILTER (camera, 2, 0), sizeof (float) * 4 * 32);
  save_untagged ("camera.wav", camera, 48000);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  try_design ("undo=camera.wav taps=256", NULL, warnings, NULL);
  assert_warning (warnings, "camera.wav", "singular");
}

static void
test_report (void)
{
  g_autoptr (GError) error = NULL;
  try_design ("array=ambeo sps-target=32 taps=256", "report.pdf", NULL, &error);
  g_assert_no_error (error);
  g_autofree char *text = NULL;
  g_assert_true (
      g_spawn_command_line_sync ("pdftotext -layout report.pdf -", &text, NULL, NULL, NULL));
  static const char *const words[] = {
    "to SPS, 32 microphones",  "Spatial correlation of each order",
    "Level of each order",     "Noise gain",
    "Polar patterns",          "Restoring gain",
    "supercardioid of order 1"
  };
  for (size_t i = 0; i < G_N_ELEMENTS (words); i++)
    g_assert_nonnull (strstr (text, words[i]));
}

static void
test_refusals (void)
{
  g_autoptr (GError) error = NULL;
  try_design ("array=circular-8 order=1 design-method=radial", NULL, NULL, &error);
  assert_refusal (error, "radial", "spheres");
  try_design ("array=ambeo order=2", NULL, NULL, &error);
  assert_refusal (error, "--order 2", "9", "4");
  try_design ("array=em64 sps-target=122 taps=65536", NULL, NULL, &error);
  assert_refusal (error, "1.9 GB", "--taps");
  g_autoptr (EgFilters) square = eg_filters_new (64, 64, 1);
  square->coefficients[0] = 1;
  save_untagged ("camera.wav", square, 48000);
  try_design ("array=em64 sps-target=122 taps=65536 undo=camera.wav", NULL, NULL, &error);
  assert_refusal (error, "1.9 GB", "--taps");
  design ("array=circular-8 order=1 taps=256");
  g_assert_cmpint (g_rename ("filters.wav", "camera.wav"), ==, 0);
  try_design ("undo=camera.wav", NULL, NULL, &error);
  assert_refusal (error, "8 capsules into 4", "undone");

  design ("array=ambeo taps=256 rate=44100");
  g_autofree EgTake *four = eg_take_ambix (1, &WAVE, 1), *eight = eg_take_new (8);
  error = eg_take_refusal (eg_take_save (four, "four.wav"), "filters=filters.wav");
  assert_refusal (error, "44100", "48000");
  error = eg_take_refusal ("filters.wav", "");
  assert_refusal (error, "--filters");
  design ("array=ambeo taps=256");
  g_autoptr (EgFilters) filters = load (4);
  save_untagged ("foreign.wav", filters, 48000);
  error = eg_take_refusal (eg_take_save (eight, "eight.wav"), "filters=foreign.wav");
  assert_refusal (error, "256 taps for 4 inputs", "8");
  error = eg_take_refusal ("eight.wav", "input=sps");
  assert_refusal (error, "8", "32 or 122");
  error = eg_take_refusal ("four.wav", "filters=foreign.wav array=hydrophone-tetra radius=0.01");
  assert_refusal (error, "first order", "--array");
  filters->outputs = 3;
  save_untagged ("foreign.wav", filters, 48000);
  error = eg_take_refusal ("four.wav", "filters=foreign.wav");
  assert_refusal (error, "3 channels");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  eg_test_add_long ("/design/every-method", test_every_method);
  g_test_add_func ("/design/shaped-lambda", test_shaped_lambda);
  eg_test_add_long ("/design/foreign-filters", test_foreign_filters);
  eg_test_add_long ("/design/foreign-n3d", test_foreign_n3d);
  g_test_add_func ("/design/reading-anywhere", test_reading_anywhere);
  g_test_add_func ("/design/other-channels", test_other_channels);
  g_test_add_func ("/design/live", test_live);
  eg_test_add_long ("/design/sps", test_sps);
  g_test_add_func ("/design/undo", test_undo);
  eg_test_add_long ("/design/undo-and-encode", test_undo_and_encode);
  g_test_add_func ("/design/report", test_report);
  g_test_add_func ("/design/refusals", test_refusals);
  return g_test_run ();
}
