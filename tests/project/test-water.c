/* The speed of sound, hydrophones' calibration, particle motion and the metrics of a spectrum. */
#include "eg-map-store.h"
#include "eg-number.h"
#include "eg-render-job.h"
#include "eg-sensitivity.h"
#include "eg-spectrum-export.h"
#include "eg-takes.h"

#define PROBE "array=hydrophone-tetra radius=0.1 medium=water sound-speed=1520 "
#define TABLE "sensitivity-table=table.csv input-range=1 gain=60 "

static const EgWave TONES[] = { { 40, 20, 80, { 500, 0 }, 1 }, { -100, -30, 80, { 4000, 0 }, 2 } };

/* With TABLE the takes' full scale holds at 500 Hz, and 4 kHz is 12 dB louder than it seems. */
static const char SENSITIVITIES[] =
    "frequency_hz,sensitivity_db\n10,-180\n2000,-180\n8000,-204\n24000,-204\n";

static EgSpectrumResult *
try_spectrum (const char *path, const char *pairs, GError **error)
{
  g_autoptr (EgSettings) settings = eg_take_settings (path, pairs);
  return eg_spectrum_job (settings, NULL, error);
}

static EgSpectrumResult *
spectrum_of (const char *path, const char *pairs)
{
  g_autoptr (GError) error = NULL;
  EgSpectrumResult *result = try_spectrum (path, pairs, &error);
  g_assert_no_error (error);
  return result;
}

static double
level_around (const EgSpectrumResult *result, double frequency_hz)
{
  return eg_level_db (&result->levels,
                      eg_spectrum_power (result->spectrum, eg_band_around (frequency_hz, 3)).power);
}

static const char *
ambix_tones (int count)
{
  g_autofree EgTake *take = eg_take_ambix (1, TONES, count);
  return eg_take_save (take, "tones.wav");
}

static const char *
probe_tones (int count)
{
  g_autofree EgTake *take = eg_take_capsules (PROBE, TONES, count);
  return eg_take_save (take, "probe.wav");
}

static EgFluid
fluid_of (const char *pairs, GPtrArray *warnings)
{
  g_autoptr (EgSettings) settings = eg_take_settings ("none.wav", pairs);
  g_ptr_array_set_size (warnings, 0);
  return eg_settings_fluid (settings, warnings);
}

static void
test_sound_speed (void)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  /* Mackenzie's own check value. */
  assert_near (fluid_of ("medium=water temperature=25 depth=1000", warnings).sound_speed_m_s,
               1550.744, 0.001);
  assert_no_warning (warnings);
  assert_near (fluid_of ("medium=water temperature=10 salinity=5", warnings).sound_speed_m_s,
               1452.678, 0.001);
  assert_warning (warnings, "--salinity", "25 to 40");
  assert_near (fluid_of ("medium=water depth=30", warnings).sound_speed_m_s, 1500, 0);
  assert_warning (warnings, "--depth", "--temperature");
  assert_near (fluid_of ("medium=water temperature=25 sound-speed=1480", warnings).sound_speed_m_s,
               1480, 0);
  assert_warning (warnings, "--temperature", "--sound-speed");
  assert_near (fluid_of ("temperature=25", warnings).sound_speed_m_s, 343, 0);
  assert_warning (warnings, "--temperature", "--medium");
  assert_near (fluid_of ("sensitivity=-170", warnings).density_kg_m3, 1025, 0);
  fluid_of ("medium=water density=1.025", warnings);
  assert_warning (warnings, "--density", "1025");
}

static void
test_sensitivity (void)
{
  const char *path = ambix_tones (1);
  /* The tone is at −40 dB re 2 V, which is 2 mV before the gain. */
  g_autoptr (EgMapResult) map =
      eg_take_map (path, "sensitivity=-170 gain=20 input-range=2 octave=500");
  assert_near (eg_level_db (&map->levels, map->map->total_power), 20 * log10 (0.002) + 170, 0.02);
  g_assert_cmpstr (eg_levels_unit (&map->levels), ==, "dB re 1 µPa");
  g_autoptr (EgMapResult) in_air =
      eg_take_map (path, "sensitivity=-170 gain=20 input-range=2 octave=500 medium=air");
  assert_near (map->levels.full_scale_db - in_air->levels.full_scale_db, 26.02, 0.01);
  g_autoptr (EgMapResult) weighted =
      eg_take_map (path, "medium=water weighting=A gain=6 octave=500");
  assert_warning (weighted->warnings, "A-weighting", "water");
  assert_warning (weighted->warnings, "--gain", "not used");
  GError *error = eg_take_refusal (path, "sensitivity=-170");
  assert_refusal (error, "--input-range");
}

static void
test_table_reader (void)
{
  g_autofree EgCurve *curve =
      eg_sensitivity_table_read (eg_test_write ("sheet.csv",
                                                "Probe 7\r\nFrequency (kHz);Sensitivity (dB re 1 "
                                                "V/\xb5Pa)\r\n10;-175,5\r\n0,1;-171,5\r\n",
                                                -1),
                                 NULL);
  assert_near (eg_curve_db (curve, 1000), -173.5, 1e-9);
  assert_near (eg_curve_db (curve, 10), -171.5, 0);
  assert_near (eg_curve_db (curve, 1e5), -175.5, 0);
  static const char *const bad[][2] = {
    { "frequency,sensitivity\n100,-170\n200,170\n", "line 3" },
    { "frequency;sensitivity\n100;-170\n500;-170\n1,000;-170\n", "1 Hz follows 500 Hz" },
    { "frequency,sensitivity\n-1,-170\n200,-170\n", "negative" },
    { "frequency,sensitivity\n100,-170\n", "two rows" },
    { "frequency,sensitivity 1,sensitivity 2\n1,-170,-171\n2,-170,-171\n", "several columns" },
    { "frequency,level\n100,-170\n200,-170\n", "sensitivity_db" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (bad); i++) {
    GError *error = NULL;
    g_assert_null (eg_sensitivity_table_read (eg_test_write ("bad.csv", bad[i][0], -1), &error));
    assert_refusal (error, "bad.csv", bad[i][1]);
  }
}

static double
stored_total_db (EgMapStore *store, const char *path, const char *pairs)
{
  g_autoptr (EgSettings) settings = eg_take_settings (path, pairs);
  g_autoptr (EgMapResult) result = eg_map_store_map (store, settings, NULL, NULL, NULL, NULL);
  return eg_level_db (&result->levels, result->map->total_power);
}

static void
test_table_acts (void)
{
  eg_test_write ("table.csv", SENSITIVITIES, -1);
  const char *path = ambix_tones (2);
  g_autoptr (EgSpectrumResult) spectrum = spectrum_of (path, TABLE);
  assert_near (level_around (spectrum, 500), 80, 0.02);
  assert_near (level_around (spectrum, 4000), 92, 0.02);
  assert_near (spectrum->metrics.percentiles_db[2], 10 * log10 (1e8 + pow (10, 9.2)), 0.05);
  assert_no_warning (spectrum->warnings);
  g_autoptr (EgMapResult) map = eg_take_map (probe_tones (2), PROBE TABLE "octave=4000");
  assert_near (eg_level_db (&map->levels, map->map->total_power), 92, 0.1);
  g_autoptr (EgMapResult) beyond = eg_take_map (path, TABLE "band=5:100");
  assert_warning (beyond->warnings, "10 to 24000 Hz");

  g_autoptr (EgSettings) settings = eg_take_settings (path, TABLE "toward=0,0 trim=0:0.2");
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgRenderResult) rendered = eg_render_job (settings, "beam.wav", NULL, warnings, NULL);
  g_assert_cmpstr (eg_levels_unit (&rendered->levels), ==, "dBFS");
  assert_warning (warnings, "beam.wav", "dBFS");

  g_autoptr (EgMapStore) store = eg_map_store_new ();
  assert_near (stored_total_db (store, path, "medium=water octave=4000"), 80, 0.02);
  assert_near (stored_total_db (store, path, "medium=water octave=4000 " TABLE), 92, 0.02);
  eg_test_write ("table.csv", "hz,sensitivity\n2000,-180\n3000,-186\n9000,-186\n", -1);
  assert_near (stored_total_db (store, path, "medium=water octave=4000 " TABLE), 86, 0.02);
}

static void
test_motion_of_ambisonics (void)
{
  const char *path = ambix_tones (1);
  const double velocity_db = 80 + 60 - 20 * log10 (1000 * 1480);
  g_autoptr (EgSpectrumResult) velocity = spectrum_of (
      path, "medium=water density=1000 sound-speed=1480 quantity=velocity band=100:1000");
  assert_near (level_around (velocity, 500), velocity_db, 0.02);
  assert_near (velocity->metrics.peak_db, velocity_db + 3.01, 0.1);
  assert_warning (velocity->warnings, "does not say", "first order");
  g_autoptr (EgSpectrumResult) along = spectrum_of (
      path,
      "medium=water density=1000 sound-speed=1480 quantity=velocity band=100:1000 toward=40,-40");
  assert_near (level_around (along, 500), velocity_db - 6.02, 0.02);

  g_autoptr (EgSpectrumResult) in_air = spectrum_of (path, "quantity=acceleration band=100:1000");
  const double acceleration_db = 20 * log10 (0.2 / (1.204 * 343) * 2 * G_PI * 500 / 1e-6);
  g_assert_cmpstr (eg_levels_unit (&in_air->levels), ==, "dB re 1 µm/s²");
  assert_near (eg_spectrum_result_total_db (in_air), acceleration_db, 0.02);
  assert_near (in_air->metrics.percentiles_db[2], acceleration_db, 0.05);

  GError *error = NULL;
  g_autoptr (EgSettings) settings = eg_take_settings (path, "quantity=velocity");
  eg_settings_set (settings, EG_SET_FULL_SCALE, NULL, NULL);
  g_assert_null (eg_spectrum_job (settings, NULL, &error));
  assert_refusal (error, "calibrated", "--full-scale");
}

/* The tone of 4 kHz lies above the probe's range. */
static void
test_motion_of_a_probe (void)
{
  const char *path = probe_tones (2);
  g_autoptr (EgSpectrumResult) result = spectrum_of (path, PROBE "quantity=velocity band=50:5000");
  assert_near (eg_spectrum_result_total_db (result), 80 + 60 - 20 * log10 (1025 * 1520), 0.3);
  assert_near (result->metrics.percentiles_db[2], eg_spectrum_result_total_db (result), 0.05);
  assert_warning (result->warnings, "flagged");
  g_autoptr (EgLevelChart) chart = eg_level_chart_new (result, NULL, result->kind);
  g_assert_nonnull (chart->chart.doubt);
  g_autofree char *csv = NULL;
  g_assert_true (eg_spectrum_save_table (result, "bands.csv", NULL));
  g_assert_true (g_file_get_contents ("bands.csv", &csv, NULL, NULL));
  g_assert_true (g_regex_match_simple (
      "level_db,usable\n50,.*,0\n(.*\n)*500,.*,1\n(.*\n)*4000,.*,0\n", csv, 0, 0));

  GError *error = NULL;
  g_assert_null (try_spectrum (path, PROBE "quantity=velocity octave=16000", &error));
  assert_refusal (error, "only", "--band");
  eg_test_write ("flat.csv", "x,y,z\n0.1,0,0\n0,0.1,0\n-0.1,0,0\n0,-0.1,0\n", -1);
  g_assert_null (try_spectrum (
      path, "array=flat.csv baffle=open medium=water quantity=velocity octave=500", &error));
  assert_refusal (error, "one plane");
}

/* A second of silence, and one in whose middle a burst of 2 kHz stands. */
static void
test_metrics (void)
{
  g_autofree EgTake *take = eg_take_new (4);
  const int burst = TAKE_RATE_HZ / 100;
  for (int i = 0; i < TAKE_FRAMES; i++) {
    const double into = (i - 1.5 * TAKE_RATE_HZ) / burst;
    const double level = into > 0 && into < 1 ? 0.5 * pow (sin (G_PI * into), 2) : 0;
    for (int channel = 0; channel < 4; channel++)
      take->samples[4 * i + channel] =
          (float) (level * cos (2 * G_PI * i / 24) + 0.001 * sin (2 * G_PI * i / 96));
  }
  const double quiet_db = 120 + 10 * log10 (0.5e-6);
  const double loud_db = 120 + 10 * log10 (0.5e-6 + 0.125 * 0.375 * 0.01);
  const char *const pairs[] = { "medium=water input=ambix band=100:5000", PROBE "band=100:5000" };
  for (size_t i = 0; i < G_N_ELEMENTS (pairs); i++) {
    g_autoptr (EgSpectrumResult) result = spectrum_of (eg_take_save (take, "burst.wav"), pairs[i]);
    assert_near (result->metrics.peak_db, 120 + 20 * log10 (0.5), 0.03);
    g_assert_cmpint (result->metrics.seconds, ==, 2);
    for (int k = 0; k < EG_PERCENTILES; k++)
      assert_near (result->metrics.percentiles_db[k],
                   quiet_db + EG_PERCENTS[k] / 100.0 * (loud_db - quiet_db), 0.05);
    if (i == 0)
      assert_near (result->metrics.exposure_db, 120 + 10 * log10 (1e-6 + 0.125 * 0.375 * 0.01),
                   0.02);
  }
  g_autoptr (EgSpectrumResult) brief =
      spectrum_of ("burst.wav", "medium=water input=ambix trim=0:0.5 band=100:5000");
  g_assert_true (isnan (brief->metrics.percentiles_db[0]));
  g_assert_cmpint (brief->kind, ==, EG_BANDS_DECIDECADE);
}

static void
test_millidecades (void)
{
  g_autoptr (EgSpectrumResult) result =
      spectrum_of (ambix_tones (2), "medium=water bands=millidecade band=10:5000");
  g_autoptr (GArray) bands = eg_spectrum_result_bands (result, result->kind);
  const EgBandLevel *first = &g_array_index (bands, EgBandLevel, 0);
  g_assert_cmpuint (bands->len, ==, 425 + 3699 - 2638);
  assert_near (first[424].centre_hz, 434, 0);
  assert_near (first[425].centre_hz, 435.01, 0);
  double power = first->level.power;
  for (const EgBandLevel *own = first + 1; own < first + bands->len; own++) {
    assert_near (own->band.low_hz, own[-1].band.high_hz, 1e-9);
    power += own->level.power;
  }
  assert_near (eg_level_db (&result->levels, power), 83.01, 0.02);
  const EgBandLevel *tone = first + 425 + 3602 - 2638;
  assert_near (tone->band.low_hz, 3999.447, 0.001);
  assert_near (eg_level_db (&result->levels, tone->level.power) - eg_band_density_db (result, tone),
               10 * log10 (9.2197), 0.001);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/water/sound-speed", test_sound_speed);
  g_test_add_func ("/water/sensitivity", test_sensitivity);
  g_test_add_func ("/water/table-reader", test_table_reader);
  g_test_add_func ("/water/table-acts", test_table_acts);
  g_test_add_func ("/water/motion-of-ambisonics", test_motion_of_ambisonics);
  g_test_add_func ("/water/motion-of-a-probe", test_motion_of_a_probe);
  g_test_add_func ("/water/metrics", test_metrics);
  g_test_add_func ("/water/millidecades", test_millidecades);
  return g_test_run ();
}
