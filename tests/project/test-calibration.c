#include "cabin.h"
#include "eg-calibrate-job.h"
#include "eg-encode-job.h"
#include "eg-filter-file.h"

static const EgBand OCTAVE = { 715, 1400 };

static bool
calibrate (const EgTake *take, const char *pairs, EgLevels *levels, GError **error)
{
  g_autoptr (EgSettings) settings = eg_take_settings (eg_take_save (take, "noise.wav"), pairs);
  EgCalibrateResult result = { 0 };
  const bool done = eg_calibrate_job (settings, "calibration.json", &result, NULL, NULL, error);
  *levels = result.levels;
  return done;
}

/* A gain of 7 dB on the recorder must cancel, neither halved nor doubled. */
static void
test_gain_cancels (void)
{
  g_autofree EgTake *noise =
      eg_take_capsules ("array=ambeo", &(EgWave){ 0, 0, 94 + 7, OCTAVE, 1 }, 1);
  EgLevels levels;
  g_assert_true (calibrate (noise, "array=ambeo level=94", &levels, NULL));
  assert_near (levels.full_scale_db, TAKE_FULL_SCALE_DB - 7, 0.05);

  g_autofree EgTake *take =
      eg_take_capsules ("array=ambeo", &(EgWave){ 80, 10, 61 + 7, { 200, 3000 }, 2 }, 1);
  g_autoptr (EgMapResult) result =
      eg_take_map (eg_take_save (take, "take.wav"), "array=ambeo calibration=calibration.json");
  assert_source (result, 0, ((EgWave){ 80, 10, .level_db = 61 }), 0.5, 0.1);
  g_assert_cmpstr (eg_levels_unit (&result->levels), ==, "dB re 20 µPa");
  assert_no_warning (result->warnings);

  g_autoptr (EgMapResult) other =
      eg_take_map ("take.wav", "array=h3-vr encoder=least-squares calibration=calibration.json");
  assert_warning (other->warnings, "array ambeo", "h3-vr");
  assert_warning (other->warnings, "encoder kirkeby", "least-squares");
}

/* Two tones 20 dB apart in different lines, and halves 2 dB apart: means of decibels would differ.
 */
static void
test_powers_are_averaged (void)
{
  const EgWave tones[] = { { 0, 0, 90, { 800, 0 }, 0 }, { 0, 0, 70, { 1250, 0 }, 0 } };
  g_autofree EgTake *take = eg_take_ambix (1, tones, 2);
  for (int i = 0; i < 4 * TAKE_FRAMES / 2; i++)
    take->samples[i] *= eg_gain_from_db (-2);
  EgLevels levels;
  g_assert_true (calibrate (take, "level=94", &levels, NULL));
  const double mean_square = (1e-3 + 1e-5) * (1 + pow (10, -0.2)) / 2;
  assert_near (levels.full_scale_db, 94 - 10 * log10 (mean_square), 0.01);
}

static void
test_units (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &(EgWave){ 0, 0, 100, OCTAVE, 1 }, 1);
  EgLevels levels;
  g_assert_true (calibrate (take, "level=130 medium=water", &levels, NULL));
  g_autoptr (EgMapResult) water = eg_take_map ("noise.wav", "calibration=calibration.json");
  g_assert_cmpstr (eg_levels_unit (&water->levels), ==, "dB re 1 µPa");
  assert_near (eg_map_result_top_db (water), 130, 0.05);
  assert_no_warning (water->warnings);

  g_autoptr (EgMapResult) air =
      eg_take_map ("noise.wav", "calibration=calibration.json medium=air weighting=C");
  g_autofree char *unit = eg_map_weighted_unit (air);
  g_assert_cmpstr (unit, ==, "dB(C) re 20 µPa");
  assert_near (eg_map_result_top_db (air), 130 - 26.02, 0.05);
  assert_warning (air->warnings, "medium water", "air");

  g_autoptr (EgMapResult) bare = eg_take_map ("noise.wav", "full-scale");
  g_assert_cmpstr (eg_levels_unit (&bare->levels), ==, "dBFS");
  assert_near (eg_map_result_top_db (bare), -20, 0.05);
}

static void
test_refusals (void)
{
  GError *error = NULL;
  EgLevels levels;
  g_autofree EgTake *wide = eg_take_ambix (1, &(EgWave){ 0, 0, 90, { 100, 10000 }, 1 }, 1);
  calibrate (wide, "level=90", &levels, &error);
  assert_refusal (error, "noise.wav", "1 kHz octave", "%");

  g_autofree EgTake *take = eg_take_ambix (1, &(EgWave){ 0, 0, 115, OCTAVE, 1 }, 1);
  calibrate (take, "", &levels, &error);
  assert_refusal (error, "--level");
  calibrate (take, "level=90 trim=0:0.5", &levels, &error);
  assert_refusal (error, "0.50 s");
  for (int i = 0; i < 4 * TAKE_FRAMES; i++)
    take->samples[i] = CLAMP (take->samples[i], -1, 1);
  calibrate (take, "level=90", &levels, &error);
  assert_refusal (error, "clipped");
  for (int i = 0; i < 4 * TAKE_FRAMES; i++)
    take->samples[i] *= i < TAKE_FRAMES ? 0.1F : 0.5F;
  calibrate (take, "level=90", &levels, &error);
  assert_refusal (error, "unsteady", "--trim");

  eg_test_write ("bad.json", "{\"format\": \"Earglobe calibration\", \"version\": 1}", -1);
  error = eg_take_refusal ("noise.wav", "calibration=bad.json");
  assert_refusal (error, "bad.json", "full_scale_db");
}

/* Every later release must read this file. */
static void
test_version_1 (void)
{
  g_autofree EgTake *take = eg_take_capsules ("array=ambeo", &(EgWave){ 0, 0, 100, OCTAVE, 1 }, 1);
  g_autoptr (EgSettings) settings =
      eg_take_settings (eg_take_save (take, "take.wav"), "array=ambeo");
  eg_settings_set (settings, EG_SET_CALIBRATION,
                   g_test_get_filename (G_TEST_DIST, "samples", "calibration-1.json", NULL), NULL);
  g_autoptr (EgMapResult) result = eg_map_job (settings, NULL, NULL);
  assert_near (eg_map_result_top_db (result), 113.5 - 20, 0.05);
  assert_no_warning (result->warnings);
}

static const double GAINS_DB[] = { 1.5, -2, 0.8, -0.3 };

/* 114 dB on one capsule after another, which the others overhear; handling noise lies between. */
static Cabin *
visits (int capsules, double level_db)
{
  Cabin *cabin = cabin_new (0, 1);
  g_autofree float *tone = tone_of (level_db, 1000);
  g_autofree float *handling = noise_of (100, 2);
  for (int i = 0; i < FRAMES; i++)
    for (int c = 0; c < 4; c++) {
      const int visited = i / (4 * RATE);
      const double gain = eg_gain_from_db (GAINS_DB[c] - (c == visited ? 0 : 12));
      const bool is_seated = i % (4 * RATE) > RATE && visited < capsules;
      cabin->samples[4 * i + c] += gain * (is_seated ? tone[i] : handling[i]);
      cabin->samples[4 * i + c] = CLAMP (cabin->samples[4 * i + c], -1, 1);
    }
  return cabin;
}

static bool
calibrate_capsules (const Cabin *cabin, const char *pairs, EgCalibrateResult *result,
                    GPtrArray *warnings, GError **error)
{
  g_autofree char *all = g_strconcat ("calibrator=true level=114 ", pairs, NULL);
  g_autoptr (EgSettings) settings = eg_take_settings (cabin_save (cabin, "visits.wav"), all);
  return eg_calibrate_job (settings, "gains.json", result, NULL, warnings, error);
}

static void
save_uneven_take (EgWave wave)
{
  g_autofree EgTake *take = eg_take_capsules ("array=ambeo", &wave, 1);
  for (int i = 0; i < 4 * TAKE_FRAMES; i++)
    take->samples[i] *= eg_gain_from_db (GAINS_DB[i % 4]);
  eg_take_save (take, "uneven.wav");
}

static void
test_calibrator (void)
{
  g_autofree Cabin *cabin = visits (4, 114 - 3);
  EgCalibrateResult result;
  g_assert_true (calibrate_capsules (cabin, "array=ambeo", &result, NULL, NULL));
  assert_near (result.levels.full_scale_db, TAKE_FULL_SCALE_DB + 3, 0.02);
  for (int c = 0; c < 4; c++)
    assert_near (result.gains_db[c], GAINS_DB[c], 0.02);

  const EgWave wave = { 80, 10, 70, OCTAVE, 2 }, louder = { 80, 10, .level_db = 73 };
  save_uneven_take (wave);
  g_autoptr (EgMapResult) map = eg_take_map ("uneven.wav", "array=ambeo calibration=gains.json");
  assert_source (map, 0, louder, 0.3, 0.05);

  /* The gains carry over into an encoding, and into a calibration by noise. */
  g_autoptr (EgSettings) settings =
      eg_take_settings ("uneven.wav", "array=ambeo calibration=gains.json level=70");
  g_assert_true (eg_encode_job (settings, "encoded.wav", &(EgEncodeResult){ 0 }, NULL, NULL, NULL));
  g_autoptr (EgMapResult) encoded = eg_take_map ("encoded.wav", "");
  assert_source (encoded, 0, wave, 0.5, 0.2);
  g_assert_true (eg_calibrate_job (settings, "both.json", &result, NULL, NULL, NULL));
  g_autoptr (EgMapResult) both = eg_take_map ("uneven.wav", "array=ambeo calibration=both.json");
  assert_source (both, 0, wave, 0.3, 0.05);
}

static void
test_calibrator_faults (void)
{
  EgCalibrateResult result;
  GError *error = NULL;
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autofree Cabin *three = visits (3, 110);
  g_assert_true (calibrate_capsules (three, "array=ambeo", &result, warnings, NULL));
  assert_warning (warnings, "no steady tone", "channel 4");
  assert_near (result.gains_db[0] - result.gains_db[1], GAINS_DB[0] - GAINS_DB[1], 0.02);
  assert_near (result.gains_db[3], 0, 0);
  calibrate_capsules (three, "", &result, NULL, &error);
  assert_refusal (error, "--calibrator", "--array");

  g_autofree Cabin *none = visits (0, 110);
  calibrate_capsules (none, "array=ambeo", &result, NULL, &error);
  assert_refusal (error, "no steady tone in any channel");
  g_autofree Cabin *loud = visits (4, 116);
  calibrate_capsules (loud, "array=ambeo", &result, NULL, &error);
  assert_refusal (error, "clipped in channel 1");

  static const char *const files[][2] = { { "[1, 2]", "2 capsules" },
                                          { "[1, null, 2, 3]", "gains_db" },
                                          { "\"1\"", "gains_db" } };
  for (size_t i = 0; i < G_N_ELEMENTS (files); i++) {
    g_autofree char *json =
        g_strdup_printf ("{\"format\": \"Earglobe calibration\", \"version\": 2, "
                         "\"full_scale_db\": 1, \"medium\": \"air\", \"gains_db\": %s}",
                         files[i][0]);
    eg_test_write ("bad.json", json, -1);
    error = eg_take_refusal ("visits.wav", "array=ambeo calibration=bad.json");
    assert_refusal (error, "bad.json", files[i][1]);
  }
}

/* Every later release must read this file. */
static void
test_version_2 (void)
{
  const EgWave wave = { 80, 10, 100, OCTAVE, 2 }, read = { 80, 10, .level_db = 113.5 - 20 };
  save_uneven_take (wave);
  g_autoptr (EgSettings) settings = eg_take_settings ("uneven.wav", "array=ambeo");
  eg_settings_set (settings, EG_SET_CALIBRATION,
                   g_test_get_filename (G_TEST_DIST, "samples", "calibration-2.json", NULL), NULL);
  g_autoptr (EgMapResult) result = eg_map_job (settings, NULL, NULL);
  assert_source (result, 0, read, 0.3, 0.05);
  assert_no_warning (result->warnings);
}

/* Also in the jobs that give no levels. */
static void
test_medium_holds_in_every_job (void)
{
  const EgWave wave = { 80, 10, 70, OCTAVE, 2 };
  g_autofree EgTake *take =
      eg_take_capsules ("array=hydrophone-tetra radius=0.1 medium=water", &wave, 1);
  eg_test_write ("water.json",
                 "{\"format\": \"Earglobe calibration\", \"version\": 1, "
                 "\"full_scale_db\": 120, \"medium\": \"water\"}",
                 -1);
  g_autoptr (EgSettings) settings =
      eg_take_settings (eg_take_save (take, "dive.wav"),
                        "array=hydrophone-tetra radius=0.1 calibration=water.json level=70");
  g_assert_true (eg_encode_job (settings, "encoded.wav", &(EgEncodeResult){ 0 }, NULL, NULL, NULL));
  g_autoptr (EgMapResult) encoded = eg_take_map ("encoded.wav", "octave=1000");
  assert_source (encoded, 0, wave, 4, 0.5);

  EgCalibrateResult again;
  g_assert_true (eg_calibrate_job (settings, "again.json", &again, NULL, NULL, NULL));
  g_assert_cmpstr (eg_levels_unit (&again.levels), ==, "dB re 1 µPa");
  assert_near (again.levels.full_scale_db, TAKE_FULL_SCALE_DB, 0.3);
}

static void
test_filters_take_no_gains (void)
{
  g_autoptr (EgFilters) filters = eg_filters_new (4, 4, 64);
  for (int c = 0; c < 4; c++)
    EG_FILTER (filters, c, c)[32] = 1;
  g_assert_true (eg_filter_file_write ("filters.wav", filters, TAKE_RATE_HZ, NULL, NULL));
  g_autofree EgTake *take = eg_take_ambix (1, &(EgWave){ 0, 0, 70, OCTAVE, 1 }, 1);
  g_autoptr (EgSettings) settings =
      eg_take_settings (eg_take_save (take, "take.wav"), "filters=filters.wav");
  eg_settings_set (settings, EG_SET_CALIBRATION,
                   g_test_get_filename (G_TEST_DIST, "samples", "calibration-2.json", NULL), NULL);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_assert_true (
      eg_encode_job (settings, "encoded.wav", &(EgEncodeResult){ 0 }, NULL, warnings, NULL));
  assert_warning (warnings, "calibration-2.json", "not used", "--filters");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/calibration/gain-cancels", test_gain_cancels);
  g_test_add_func ("/calibration/powers-are-averaged", test_powers_are_averaged);
  g_test_add_func ("/calibration/units", test_units);
  g_test_add_func ("/calibration/refusals", test_refusals);
  g_test_add_func ("/calibration/version-1", test_version_1);
  g_test_add_func ("/calibration/calibrator", test_calibrator);
  g_test_add_func ("/calibration/calibrator-faults", test_calibrator_faults);
  g_test_add_func ("/calibration/version-2", test_version_2);
  g_test_add_func ("/calibration/medium-holds-in-every-job", test_medium_holds_in_every_job);
  g_test_add_func ("/calibration/filters-take-no-gains", test_filters_take_no_gains);
  return g_test_run ();
}
