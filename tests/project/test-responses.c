/* Arrays that are measured, simulated, focused or corrected. */
#include <glib/gstdio.h>

#include "eg-compare-job.h"
#include "eg-fft.h"
#include "eg-grids.h"
#include "eg-sofa.h"
#include "eg-sound-writer.h"
#include "eg-takes.h"

enum {
  DIRECTIONS = 200,
  TAPS = 256,
  RATE_HZ = 12000,
};

static const EgWave WAVE = { 115, -25, 80, { 300, 3000 }, 1 };

static EgArray *
load (const char *pairs, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgSettings) settings = eg_take_settings (NULL, pairs);
  return eg_input_load_array (settings, eg_settings_text (settings, EG_SET_ARRAY), warnings, error);
}

/* Of `own` against `ideal`, between the table's directions, and with a common phase or without. */
static double
error_db (const EgArray *own, const EgArray *ideal, double frequency_hz, bool frees_phase)
{
  g_autoptr (EgResponse) a = eg_response_new (own, frequency_hz);
  g_autoptr (EgResponse) b = eg_response_new (ideal, frequency_hz);
  g_autoptr (EgMatrix) got = eg_encoder_sample (a), wanted = eg_encoder_sample (b);
  const int count = got->rows * got->columns;
  const double complex overlap = eg_dot (wanted->values, got->values, count);
  const double power = eg_matrix_inner (wanted, wanted);
  return 10 * log10 (fmax (1e-12, (eg_matrix_inner (got, got) + power -
                                   2 * (frees_phase ? cabs (overlap) : creal (overlap))) /
                                      power));
}

static EgResponseTable *
tabulate (const EgArray *array, int frequencies, double first_hz, double step_hz)
{
  EgResponseTable *table = eg_response_table_new (DIRECTIONS, array->count, frequencies);
  eg_spread_lattice (table->directions, DIRECTIONS);
  for (int i = 0; i < frequencies; i++) {
    g_autoptr (EgResponse) response =
        eg_response_new (array, table->frequencies_hz[i] = first_hz + i * step_hz);
    g_autoptr (EgMatrix) values = eg_response_matrix (response, table->directions, DIRECTIONS);
    for (int c = 0; c < array->count; c++) {
      table->positions_m[c] = array->capsules[c].position_m;
      for (int d = 0; d < DIRECTIONS; d++)
        EG_TABLE_RESPONSE (table, d, c)[i] = EG_AT (values, c, d);
    }
  }
  return table;
}

static void
save_table (const EgResponseTable *table)
{
  g_assert_true (eg_sofa_write_table ("array.sofa", table, "", "", NULL));
}

static void
test_spectra (void)
{
  g_autoptr (EgArray) ideal = load ("array=zylia-zm1", NULL, NULL);
  g_autoptr (EgResponseTable) table = tabulate (ideal, 11, 0, 520);
  save_table (table);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgArray) array = load ("array=array.sofa", warnings, NULL);
  assert_no_warning (warnings);
  assert_near (eg_array_band (array).low_hz, 0, 0);
  assert_near (eg_array_band (array).high_hz, 5200, 0.01);
  for (int hz = 40; hz < 5200; hz += hz / 2)
    g_assert_cmpfloat (error_db (array, ideal, hz, false), <, hz < 1000 ? -35 : -45);

  const EgRotation turn = eg_rotation (30, 40, 50);
  for (int i = 0; i < 2; i++) {
    eg_array_rotate (i ? array : ideal, &turn);
    eg_array_keep (i ? array : ideal, (const int[]){ 1, 4, 5, 18 }, 4);
  }
  g_assert_cmpfloat (error_db (array, ideal, 2000, false), <, -40);
  g_autoptr (EgResponse) a = eg_response_new (array, 2000), b = eg_response_new (ideal, 2000);
  g_autoptr (EgMatrix) got = eg_response_diffuse (a), wanted = eg_response_diffuse (b);
  eg_matrix_add (got, -1, wanted);
  g_assert_cmpfloat (eg_matrix_inner (got, got), <, 1e-4);

  g_autofree EgTake *take = eg_take_capsules ("array=zylia-zm1", &WAVE, 1);
  g_autoptr (EgMapResult) map = eg_take_map (eg_take_save (take, "take.wav"), "array=array.sofa");
  assert_source (map, 0, WAVE, 0.5, 0.1);
  assert_warning (map->warnings, "5200 Hz", "cut");
  g_autoptr (GError) error = eg_take_refusal ("take.wav", "array=array.sofa octave=8000");
  assert_refusal (error, "5200 Hz", "--band");
}

static EgComparison *
compare_through (const EgArray *ideal, double first_hz, const char *before_pairs, GError **error)
{
  g_autoptr (EgResponseTable) table = tabulate (ideal, 3, first_hz, 200);
  save_table (table);
  g_autoptr (EgSettings) before = eg_take_settings ("take.wav", before_pairs);
  g_autoptr (EgSettings) after = eg_take_settings ("take.wav", "array=array.sofa trim=0:0.5");
  return eg_compare_job (before, after, NULL, error);
}

/* What only one array hears is no reduction. */
static void
test_compared_where_both_are_known (void)
{
  g_autoptr (EgArray) ideal = load ("array=zylia-zm1", NULL, NULL);
  g_autofree EgTake *take = eg_take_capsules ("array=zylia-zm1", &WAVE, 1);
  eg_take_save (take, "take.wav");
  g_autoptr (GError) error = NULL;
  g_autoptr (EgComparison) below =
      compare_through (ideal, 1000, "array=zylia-zm1 trim=0:0.5 band=500:1400", &error);
  g_assert_no_error (error);
  assert_near (below->total.reduction_db, 0, 0.1);
  assert_warning (below->warnings, "both are compared from 1000 to 1400 Hz");

  g_assert_cmpint (g_rename ("array.sofa", "low.sofa"), ==, 0);
  g_assert_null (compare_through (ideal, 2000, "array=low.sofa", &error));
  assert_refusal (error, "no band in common", "1000 to 1400 Hz", "2000 to 2400 Hz");
}

static void
test_bad_spectra (void)
{
  g_autoptr (EgArray) ideal = load ("array=zylia-zm1", NULL, NULL);
  g_autoptr (EgResponseTable) table = tabulate (ideal, 6, 0, 300);
  g_autoptr (GError) error = NULL;
  for (int i = 0; i < DIRECTIONS * 19 * 6; i++)
    table->values[i] = conjf (table->values[i]);
  save_table (table);
  g_assert_null (load ("array=array.sofa", NULL, &error));
  assert_refusal (error, "array.sofa", "exp(+iωt)");
  eg_spread_ring (table->directions, DIRECTIONS, (EgVector){ 0, 0, 1 });
  save_table (table);
  g_assert_null (load ("array=array.sofa", NULL, &error));
  assert_refusal (error, "cover the sphere");
  table->values[7] = NAN;
  save_table (table);
  g_assert_null (load ("array=array.sofa", NULL, &error));
  assert_refusal (error, "capsule 2", "no numbers");
  g_assert_null (load ("array=array.sofa radius=1", NULL, &error));
  assert_refusal (error, "--radius");
  eg_test_write ("array.sofa", "azimuth,elevation", -1);
  g_assert_null (load ("array=array.sofa", NULL, &error));
  assert_refusal (error, "no SOFA file");
}

/* A loudspeaker with a tilt and a delay, in a channel of an interleaved file. */
static void
play (const double complex *spectrum, double delay, float *samples, int channels)
{
  g_autoptr (EgFft) fft = eg_fft_new (TAPS);
  for (int bin = 0; bin <= TAPS / 2; bin++) {
    const double complex turn = cexp (-2 * G_PI * I * bin / TAPS);
    fft->spectrum[bin] = (spectrum ? spectrum[bin] : 1) * 0.1 * (1 - 0.6 * turn) *
                         cexp (-2 * G_PI * I * bin * delay / TAPS) *
                         eg_rise ((TAPS / 2.0 - bin) / 20) / TAPS;
  }
  eg_fft_inverse (fft);
  for (int i = 0; i < TAPS; i++)
    samples[i * channels] = fft->samples[i];
}

static void
save_sound (const char *path, const float *samples, int channels)
{
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open (path, channels, RATE_HZ, EG_SAMPLES_FLOAT, NULL, NULL);
  g_assert_true (eg_sound_writer_write (writer, samples, TAPS, NULL));
  g_assert_true (eg_sound_writer_commit (writer, NULL));
}

/* On a grid that crowds at the poles. */
static void
save_folder (const EgArray *array)
{
  g_mkdir ("measured", 0700);
  g_autoptr (GString) text = g_string_new ("Turntable run\r\nFile;Azimuth (°);Elevation (°)\r\n");
  for (int i = 0; i < 12 * 7; i++) {
    const int azimuth = i % 12 * 30, elevation = i / 12 * 28 - 84;
    double complex spectra[4][TAPS / 2 + 1];
    for (int bin = 0; bin <= TAPS / 2; bin++) {
      g_autoptr (EgResponse) response = eg_response_new (array, (double) bin * RATE_HZ / TAPS);
      double complex signals[4];
      eg_response_at (response, eg_direction (azimuth, elevation), signals);
      for (int c = 0; c < 4; c++)
        spectra[c][bin] = signals[c];
    }
    float samples[TAPS * 4];
    for (int c = 0; c < 4; c++)
      play (spectra[c], 90.4, samples + c, 4);
    g_autofree char *path = g_strdup_printf ("measured/%d.wav", i);
    save_sound (path, samples, 4);
    g_string_append_printf (text, "C:\\run\\%d.wav;%d;%d\r\n", i, azimuth, elevation);
  }
  eg_test_write ("measured/directions.csv", text->str, -1);
}

static void
test_folder (void)
{
  g_autoptr (EgArray) ideal = load ("array=tetramic", NULL, NULL);
  save_folder (ideal);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  eg_array_free (load ("array=measured", warnings, NULL));
  assert_warning (warnings, "scaled");
  assert_warning (warnings, "loudspeaker");

  float centre[TAPS];
  play (NULL, 131.7, centre, 1);
  save_sound ("measured/centre.wav", centre, 1);
  g_ptr_array_set_size (warnings, 0);
  g_autoptr (EgArray) array = load ("array=measured", warnings, NULL);
  assert_no_warning (warnings);
  assert_near (array->pressure_share, 0.5, 0.03);
  for (int c = 0; c < 4; c++) {
    assert_direction (array->capsules[c].facing, ideal->capsules[c].facing, 2);
    assert_near (eg_vector_length (array->capsules[c].position_m), 0.02, 0.002);
  }
  for (int hz = 100; hz < 4500; hz *= 2)
    g_assert_cmpfloat (error_db (array, ideal, hz, true), <, -35);

  g_autoptr (GError) error = NULL;
  g_autoptr (EgSettings) settings = eg_take_settings (NULL, "array=measured");
  g_assert_false (eg_settings_check_output (settings, "measured/3.wav", NULL));
  save_sound ("measured/5.wav", centre, 1);
  g_assert_null (load ("array=measured", NULL, &error));
  assert_refusal (error, "5.wav", "1 channels", "4");
  g_remove ("measured/directions.csv");
  g_assert_null (load ("array=measured", NULL, &error));
  assert_refusal (error, "azimuth_deg");
}

/* At 0 Hz the series on axis, Σ (2n+1) / (n+1) · tⁿ, has a closed form. Far away a near source
 * becomes a plane wave. */
static void
test_near_sphere (void)
{
  g_autoptr (EgArray) array = load ("array=head-sphere source-distance=0.25", NULL, NULL);
  g_autoptr (EgResponse) response = eg_response_new (array, 0.5);
  double complex signals[32];
  eg_response_at (response, array->capsules[0].facing, signals);
  const double t = 0.093 / 0.25;
  assert_near (cabs (signals[0]), 2 / (1 - t) + log (1 - t) / t, 1e-4);

  static const char *const names[] = { "array=head-sphere", "array=ambeo" };
  for (size_t i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autofree char *pairs = g_strconcat (names[i], " source-distance=300", NULL);
    g_autoptr (EgArray) far = load (pairs, NULL, NULL), plane = load (names[i], NULL, NULL);
    g_assert_cmpfloat (error_db (far, plane, 2000, false), <, -45);
  }
  g_autoptr (GError) error = NULL;
  g_assert_null (load ("array=head-sphere source-distance=0.1", NULL, &error));
  assert_refusal (error, "0.093", "0.140");
}

/* A tone from a point, by its distance to each capsule. */
static void
test_near_map (void)
{
  static const char pairs[] = "array=em32 baffle=open radius=0.15 source-distance=0.3";
  g_autoptr (EgArray) array = load (pairs, NULL, NULL);
  const EgWave tone = { 40, 20, 80, { 900, 0 }, 1 };
  g_autofree EgTake *take = eg_take_new (32);
  for (int c = 0; c < 32; c++) {
    const double way_m = eg_vector_length (
        eg_vector_add (array->capsules[c].position_m, -0.3, eg_direction (40, 20)));
    for (int i = 0; i < TAKE_FRAMES; i++)
      take->samples[32 * i + c] = 0.01 * G_SQRT2 * 0.3 / way_m *
                                  sin (2 * G_PI * 900 * ((double) i / TAKE_RATE_HZ - way_m / 343));
  }
  g_autoptr (EgMapResult) map = eg_take_map (eg_take_save (take, "take.wav"), pairs);
  assert_source (map, 0, tone, 0.5, 0.1);
  g_autoptr (EgMapResult) plane = eg_take_map ("take.wav", "array=em32 baffle=open radius=0.15");
  g_assert_cmpfloat (fabs (eg_map_result_top_db (plane) - 80), >, 0.3);
}

/* Capsules whose high-pass filters differ, as electrets' do. */
static double complex
high_pass (int capsule, double frequency_hz)
{
  return I * frequency_hz / (I * frequency_hz + 40 + 15 * capsule);
}

static void
test_on_axis (void)
{
  enum {
    LENGTH = 4096
  };
  g_autofree float *samples = g_new0 (float, 4 * LENGTH);
  g_autoptr (EgFft) fft = eg_fft_new (LENGTH);
  for (int c = 0; c < 4; c++) {
    for (int bin = 0; bin <= LENGTH / 2; bin++)
      fft->spectrum[bin] = high_pass (c, (double) bin * RATE_HZ / LENGTH) / LENGTH *
                           eg_rise ((LENGTH / 2.0 - bin) / 500) *
                           cexp (-2 * G_PI * I * bin * (300 + 17.3 * c) / LENGTH);
    eg_fft_inverse (fft);
    for (int i = 0; i < LENGTH; i++)
      samples[4 * i + c] = fft->samples[i];
  }
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open ("axis.wav", 4, RATE_HZ, EG_SAMPLES_FLOAT, NULL, NULL);
  g_assert_true (eg_sound_writer_write (writer, samples, LENGTH, NULL) &&
                 eg_sound_writer_commit (writer, NULL));
  g_autoptr (EgArray) array =
      load ("array=hydrophone-tetra radius=0.03 on-axis=axis.wav", NULL, NULL);
  g_autoptr (EgResponse) low = eg_response_new (array, 150), high = eg_response_new (array, 1400);
  for (int c = 1; c < 4; c++) {
    const double complex ratio = eg_response_deviation (low, c) / eg_response_deviation (low, 0);
    assert_near (cabs (ratio - high_pass (c, 150) / high_pass (0, 150)), 0, 0.005);
    assert_near (cabs (eg_response_deviation (high, c) - 1), 0, 1e-9);
  }

  const EgWave tone = { 40, 20, 80, { 150, 0 }, 1 };
  g_autofree EgTake *take = eg_take_new (4);
  for (int c = 0; c < 4; c++) {
    const double lead_s =
        eg_vector_dot (array->capsules[c].position_m, eg_direction (40, 20)) / 343;
    for (int i = 0; i < TAKE_FRAMES; i++)
      take->samples[4 * i + c] =
          0.01 * G_SQRT2 *
          creal (high_pass (c, 150) *
                 cexp (2 * G_PI * I * 150 * ((double) i / TAKE_RATE_HZ + lead_s)));
  }
  g_autoptr (EgMapResult) plain =
      eg_take_map (eg_take_save (take, "take.wav"), "array=hydrophone-tetra radius=0.03");
  g_assert_cmpfloat (eg_angle_between_deg (plain->map->sources[0].direction, eg_direction (40, 20)),
                     >, 20);
  g_autoptr (EgMapResult) map =
      eg_take_map ("take.wav", "array=hydrophone-tetra radius=0.03 on-axis=axis.wav");
  assert_source (map, 0, tone, 3, 1);
  g_autoptr (GError) error = NULL;
  g_assert_null (load ("array=em32 on-axis=axis.wav", NULL, &error));
  assert_refusal (error, "4 channels", "32 capsules");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/responses/spectra", test_spectra);
  g_test_add_func ("/responses/compared-where-both-are-known", test_compared_where_both_are_known);
  g_test_add_func ("/responses/bad-spectra", test_bad_spectra);
  g_test_add_func ("/responses/folder", test_folder);
  g_test_add_func ("/responses/near-sphere", test_near_sphere);
  eg_test_add_long ("/responses/near-map", test_near_map);
  g_test_add_func ("/responses/on-axis", test_on_axis);
  return g_test_run ();
}
