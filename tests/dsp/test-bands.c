#include "eg-lines.h"
#include "eg-number.h"
#include "eg-test.h"

static void
test_edges (void)
{
  static const double bands[][4] = {
    { 1000, 1, 707.946, 1412.538 },     { 1000, 3, 891.251, 1122.018 },
    { 63, 1, 44.668, 89.125 },          { 31.5, 3, 28.184, 35.481 },
    { 20000, 3, 17782.794, 22387.211 }, { 1123, 3, 1122.018, 1412.538 },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (bands); i++) {
    const EgBand band = eg_band_around (bands[i][0], (int) bands[i][1]);
    assert_near (band.low_hz, bands[i][2], 1e-3);
    assert_near (band.high_hz, bands[i][3], 1e-3);
  }
  g_assert_cmpint (eg_band_slice (891.2, 48), ==, -1);
  g_assert_cmpint (eg_band_slice (891.3, 48), ==, 0);
  g_assert_cmpint (eg_band_slice (1122.0, 48), ==, 15);
  g_assert_cmpint (eg_band_slice (1122.1, 48), ==, 16);
}

/* IEC 61672-1, table 3: ten times the exact frequency's logarithm, then A and C in dB. */
static void
test_weightings (void)
{
  static const double table[][3] = {
    { 10, -70.4, -14.3 }, { 13, -50.5, -6.2 }, { 15, -39.4, -3.0 }, { 18, -26.2, -0.8 },
    { 21, -16.1, -0.2 },  { 24, -8.6, 0 },     { 27, -3.2, 0 },     { 30, 0, 0 },
    { 33, 1.2, -0.2 },    { 36, 1.0, -0.8 },   { 39, -1.1, -3.0 },  { 42, -6.6, -8.5 },
    { 43, -9.3, -11.2 },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (table); i++) {
    const double hz = pow (10, table[i][0] / 10);
    assert_near (eg_db_from_power (eg_weighting_power (EG_WEIGHTING_A, hz)), table[i][1], 0.051);
    assert_near (eg_db_from_power (eg_weighting_power (EG_WEIGHTING_C, hz)), table[i][2], 0.051);
  }
}

static void
test_lines_fill_the_band (void)
{
  g_autoptr (EgLines) lines =
      eg_lines_new (&(EgLinesParams){ 48000, { 100, 24000 }, EG_WEIGHTING_Z, 0.001, 32, 0, NULL });
  g_assert_cmpint (lines->frame_size, ==, 4096);
  g_assert_true (lines->resolves_band);
  double width_hz = 0;
  int bin = lines->first_bin;
  for (int line = 0; line < lines->count; line++) {
    g_assert_cmpint (lines->lines[line].first_bin, ==, bin);
    /* Half the width turns the phase at the array's ends by so much. */
    const double phase = G_PI * lines->lines[line].bins * lines->bin_hz * 0.001 / 2;
    g_assert_cmpfloat (-20 * log10 (sin (phase) / phase), <, 0.1);
    for (int i = 0; i < lines->lines[line].bins; i++, bin++)
      width_hz += lines->weights[bin - lines->first_bin] * lines->bin_hz;
  }
  g_assert_cmpint (bin, ==, 2049);
  assert_near (width_hz, 23900, 1e-6);
}

static void
test_band_too_narrow (void)
{
  g_autoptr (EgLines) lines =
      eg_lines_new (&(EgLinesParams){ 48000, { 100, 100.001 }, EG_WEIGHTING_Z, 0, 4, 0, NULL });
  g_assert_false (lines->resolves_band);
  g_assert_cmpint (lines->count, ==, 1);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/bands/edges", test_edges);
  g_test_add_func ("/bands/weightings", test_weightings);
  g_test_add_func ("/bands/lines-fill-the-band", test_lines_fill_the_band);
  g_test_add_func ("/bands/band-too-narrow", test_band_too_narrow);
  return g_test_run ();
}
