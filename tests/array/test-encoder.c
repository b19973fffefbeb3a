#include "eg-encoder-filters.h"

#include "eg-harmonics.h"
#include "eg-quality.h"
#include "presets.h"

static void
assert_usable (const char *name, EgInversion inversion, const EgBand *expected)
{
  g_autoptr (EgArray) array = load_preset (name);
  EgBand usable[4];
  g_autoptr (EgFilters) filters = eg_encoder_filters (
      array, &(EgDeliveryParams){ .encoder = { inversion, 20, 4 } }, 4096, 48000, usable);
  g_autoptr (EgFilterSpectra) spectra = eg_filter_spectra_new (filters, 4096, 2048, 48000);
  for (int bin = 0; bin <= 2048; bin++) {
    g_autoptr (EgMatrix) delivered = eg_filter_spectra_at (spectra, bin * spectra->bin_hz);
    g_assert_true (eg_matrix_gain_is_under (delivered, pow (10, 20.3 / 20)));
  }
  for (int i = 0; i < 4; i++) {
    g_test_message ("order %d: %.0f to %.0f Hz", i + 1, usable[i].low_hz, usable[i].high_hz);
    assert_near (usable[i].low_hz, expected[i].low_hz, 0.02 * expected[i].low_hz);
    assert_near (usable[i].high_hz, expected[i].high_hz, 0.02 * expected[i].high_hz);
  }
}

/* The ranges come from a separate implementation of the same formulas in Python. */
static void
test_em32_least_squares (void)
{
  assert_usable ("em32", EG_INVERSION_LEAST_SQUARES,
                 (EgBand[]){ { 100, 8859 }, { 750, 7969 }, { 1734, 7055 }, { 2859, 6094 } });
}

static void
test_em32_kirkeby (void)
{
  assert_usable ("em32", EG_INVERSION_KIRKEBY,
                 (EgBand[]){ { 29.3, 8859 }, { 340, 7969 }, { 1031, 7055 }, { 1746, 6094 } });
}

static void
test_head_sphere_least_squares (void)
{
  assert_usable ("head-sphere", EG_INVERSION_LEAST_SQUARES,
                 (EgBand[]){ { 58.6, 2473 }, { 352, 2461 }, { 820, 2543 }, { 1477, 2449 } });
}

/* The largest singular value, of the SN3D matrix for Kirkeby. */
static double
noise_gain (const EgArray *array, EgInversion inversion, double frequency_hz)
{
  g_autoptr (EgResponse) response = eg_response_new (array, frequency_hz);
  g_autoptr (EgMatrix) sampled = eg_encoder_sample (response);
  g_autoptr (EgMatrix) h =
      eg_encoder_design (&(EgEncoderParams){ inversion, 20, 4 }, response, sampled);
  for (int row = 0; inversion == EG_INVERSION_KIRKEBY && row < 25; row++)
    eg_matrix_scale_row (h, row, 1 / sqrt (2 * eg_harmonic_order (row) + 1));
  g_autoptr (EgMatrix) square = eg_matrix_product (h, EG_AS_IS, h, EG_ADJOINT);
  double powers[25];
  eg_matrix_free (eg_matrix_eigen (square, powers));
  return sqrt (powers[24]);
}

static void
test_noise_gain (void)
{
  g_autoptr (EgArray) array = load_preset ("em32");
  double most = 0;
  for (int hz = 20; hz < 20000; hz += hz / 8) {
    most = fmax (most, noise_gain (array, EG_INVERSION_LEAST_SQUARES, hz));
    const double gain = noise_gain (array, EG_INVERSION_KIRKEBY, hz);
    g_assert_cmpfloat (gain, <=, 10.0001);
    if (hz < 1500) /* where order 4 needs more than is allowed */
      g_assert_cmpfloat (gain, >, 9.98);
  }
  assert_near (most, 10, 0.02);
}

/* A wave from the upper left through cardioids, one of them 6 dB louder and 1 ms late. */
static void
test_capsule_errors_are_undone (void)
{
  g_autoptr (EgArray) array = load_preset ("ambeo");
  array->capsules[2].gain_db = 6.0206;
  array->capsules[2].delay_s = 0.001;
  EgBand usable;
  g_autoptr (EgFilters) filters =
      eg_encoder_filters (array, &(EgDeliveryParams){ .encoder = { EG_INVERSION_KIRKEBY, 20, 1 } },
                          512, 48000, &usable);
  g_assert_cmpfloat (usable.low_hz, <, 200);
  g_assert_cmpfloat (usable.high_hz, >, 2000);

  const double omega = 2 * G_PI * 93.75, ambix[] = { 1, 0.6, 0.8, 0 };
  for (int output = 0; output < 4; output++) {
    double complex sum = 0;
    for (int c = 0; c < 4; c++) {
      const double cosine = eg_vector_dot (array->capsules[c].facing, (EgVector){ 0, 0.6, 0.8 });
      const double complex signal = (1 + cosine) / 2 * cexp (I * omega * 0.014 * cosine / 343) *
                                    (c == 2 ? 2 * cexp (-I * omega * 0.001) : 1);
      for (int tap = 0; tap < 512; tap++)
        sum +=
            signal * EG_FILTER (filters, output, c)[tap] * cexp (-I * omega * (tap - 256) / 48000);
    }
    assert_near (cabs (sum - ambix[output]), 0, 0.02);
  }
}

/* Each of these must miss the filters that were kept for the one before. */
static void
test_cache_tells_designs_apart (void)
{
  g_autoptr (EgArray) array = load_preset ("ambeo");
  EgDeliveryParams params = { .encoder = { EG_INVERSION_KIRKEBY, 20, 1 } };
  double rate_hz = 48000;
  double *const numbers[] = { &rate_hz,
                              &params.encoder.max_gain_db,
                              &array->pressure_share,
                              &array->sound_speed_m_s,
                              &array->focus_m,
                              &array->capsules[3].gain_db,
                              &array->capsules[3].delay_s,
                              &array->capsules[3].position_m.z,
                              &array->capsules[3].facing.y };
  for (size_t i = 0; i < 2 * G_N_ELEMENTS (numbers) + 2; i++) {
    if (i % 2 == 0 && i / 2 < G_N_ELEMENTS (numbers))
      *numbers[i / 2] = *numbers[i / 2] ? *numbers[i / 2] / 8 : 0.31;
    if (i == 2 * G_N_ELEMENTS (numbers))
      params.encoder.inversion = EG_INVERSION_LEAST_SQUARES;
    EgBand usable;
    g_autoptr (EgFilters) kept = eg_encoder_filters (array, &params, 64, rate_hz, &usable);
    g_autoptr (EgFilters) fresh = eg_encoder_filters_after (array, &params, NULL, 64, rate_hz);
    g_assert_cmpmem (kept->coefficients, sizeof (float[16 * 64]), fresh->coefficients,
                     sizeof (float[16 * 64]));
  }
}

static void
test_quality (void)
{
  g_autoptr (EgMatrix) obtained = eg_matrix_top (eg_quality_ideal (), 16);
  g_assert_true (eg_quality_of_order (obtained, 3).is_usable);
  eg_matrix_scale (obtained, 0.5);
  const EgOrderQuality quiet = eg_quality_of_order (obtained, 3);
  assert_near (quiet.correlation, 1, 1e-4);
  assert_near (quiet.gain, 0.5, 1e-4);
  assert_near (quiet.level_db, -6.0206, 1e-3);
  g_assert_false (quiet.is_usable);
  assert_near (eg_quality_beam_error (obtained, 3).level_db, 6.0206, 1e-3);

  const EgRotation rotation = eg_rotation (2, 0, 0);
  g_autoptr (EgMatrix) turn = eg_harmonics_rotation (3, &rotation);
  g_autoptr (EgMatrix) turned = eg_matrix_product (turn, EG_AS_IS, obtained, EG_AS_IS);
  assert_near (eg_quality_beam_error (turned, 3).direction_deg, 2, 0.02);
  assert_near (eg_quality_of_order (turned, 1).correlation, (1 + 2 * cos (eg_radians (2))) / 3,
               1e-5);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  eg_test_add_long ("/encoder/em32-least-squares", test_em32_least_squares);
  g_test_add_func ("/encoder/em32-kirkeby", test_em32_kirkeby);
  eg_test_add_long ("/encoder/head-sphere-least-squares", test_head_sphere_least_squares);
  g_test_add_func ("/encoder/noise-gain", test_noise_gain);
  g_test_add_func ("/encoder/capsule-errors-are-undone", test_capsule_errors_are_undone);
  g_test_add_func ("/encoder/cache-tells-designs-apart", test_cache_tells_designs_apart);
  g_test_add_func ("/encoder/quality", test_quality);
  return g_test_run ();
}
