/* Each loudspeaker method against its paper. */
#include "eg-filter-renderer.h"
#include "eg-hearing.h"
#include "eg-mixing.h"
#include "eg-number.h"

static const char RING[] = "array=circular-8";
static const char SMALL_SPHERE[] = "array=circular-8 baffle=rigid radius=0.02";
static const char SURROUND[] = "0,45,-45,110,-110", SQUARE[] = "45,135,-135,-45";

static EgTake *
play (const char *array, const EgTake *take, const char *speakers, EgSpeakerMethodId method)
{
  g_autoptr (EgAperture) aperture = eg_hearing_array (array);
  return eg_take_render (eg_hearing_speakers (aperture, speakers, method), take);
}

static EgTake *
play_fixed (const char *array, const EgTake *take, EgResponseFunc beams)
{
  g_autoptr (EgAperture) aperture = eg_hearing_array (array);
  g_autoptr (EgPanner) panner = eg_hearing_panner (SURROUND);
  g_autoptr (EgPanningTable) table = eg_panning_table_new (panner, aperture);
  return eg_take_render (
      eg_filter_renderer_design (
          aperture,
          (EgFilterDesign){ 5, beams, &(EgBeamDesign){ aperture, table }, .is_uniform = false }),
      take);
}

static void
test_condition_peaks (void)
{
  static const double peaks_hz[] = { 2630, 4180, 6010 };
  g_autoptr (EgAperture) aperture = eg_hearing_array (RING);
  g_autoptr (EgPanner) panner = eg_hearing_panner (SQUARE);
  g_autoptr (EgPanningTable) table = eg_panning_table_new (panner, aperture);
  double last_db[2] = { 0 };
  size_t found = 0;
  for (int frequency_hz = 1000; frequency_hz <= 6500; frequency_hz += 5) {
    g_autoptr (EgBeamFit) fit = eg_beam_fit_new (aperture, frequency_hz, table->directions, 360, 0);
    const double condition_db = eg_beam_fit_condition_db (fit);
    if (frequency_hz > 1010 && last_db[1] > fmax (last_db[0], condition_db) && last_db[1] > 40) {
      g_assert_cmpuint (found, <, G_N_ELEMENTS (peaks_hz));
      assert_near (frequency_hz - 5, peaks_hz[found++], 25);
    }
    last_db[0] = last_db[1];
    last_db[1] = condition_db;
  }
  g_assert_cmpuint (found, ==, G_N_ELEMENTS (peaks_hz));
}

/* The paper's equations 6 to 8, by a plain inverse. */
static void
test_beam_weights (void)
{
  const double frequency_hz = 1300;
  g_autoptr (EgAperture) aperture = eg_hearing_array (RING);
  g_autoptr (EgPanner) panner = eg_hearing_panner (SQUARE);
  g_autoptr (EgPanningTable) table = eg_panning_table_new (panner, aperture);
  g_autoptr (EgMatrix) a = eg_aperture_steering (aperture, frequency_hz, table->directions, 360);
  g_autoptr (EgMatrix) gram = eg_matrix_product (a, EG_AS_IS, a, EG_ADJOINT);
  double powers[8];
  eg_matrix_free (eg_matrix_eigen (gram, powers));
  eg_matrix_add_diagonal (gram, 0.003 * frequency_hz * 20 * log10 (powers[7] / powers[0]));
  g_autoptr (EgMatrix) inverse = eg_matrix_inverse (gram);
  g_autoptr (EgMatrix) overlap = eg_matrix_product (a, EG_AS_IS, table->gains, EG_TRANSPOSED);
  g_autoptr (EgMatrix) w = eg_matrix_product (inverse, EG_AS_IS, overlap, EG_AS_IS);
  g_autoptr (EgMatrix) patterns = eg_matrix_product (w, EG_ADJOINT, a, EG_AS_IS);
  g_autoptr (EgMatrix) own = eg_panning_beams (frequency_hz, &(EgBeamDesign){ aperture, table });
  for (int beam = 0; beam < 4; beam++)
    for (int i = 0; i < 8; i++)
      assert_near (cabs (EG_AT (own, beam, i) -
                         conj (EG_AT (w, i, beam)) / EG_AT (patterns, beam, 45 + 90 * beam)),
                   0, 1e-9);
}

static void
test_doa_pans_each_point (void)
{
  const EgWave waves[] = { { 20, 0, 80, { 300, 1000 }, 1 }, { -135, 0, 74, { 2000, 3000 }, 2 } };
  g_autofree EgTake *take = eg_take_capsules (RING, waves, 2);
  g_autofree EgTake *output = play (RING, take, SQUARE, EG_SPEAKERS_DOA);
  assert_near (eg_take_level_db (output, 0), 80 + 20 * log10 (cos (eg_radians (25))), 0.3);
  assert_near (eg_take_level_db (output, 3), 80 + 20 * log10 (sin (eg_radians (25))), 0.3);
  assert_near (eg_take_level_db (output, 2), 74, 0.3);
  g_assert_cmpfloat (eg_take_level_db (output, 1), <, 30);
}

static void
test_blend (void)
{
  g_autofree EgTake *take = eg_take_capsules (RING, &(EgWave){ 45, 0, 80, { 400, 2200 }, 1 }, 1);
  g_autofree EgTake *beams = play (RING, take, SQUARE, EG_SPEAKERS_BEAMS);
  g_autoptr (EgAperture) aperture = eg_hearing_array (RING);
  g_autoptr (EgPanner) panner = eg_hearing_panner (SQUARE);
  g_autofree EgTake *all =
      eg_take_render (eg_doa_new (&(EgSpeakerParams){ aperture, panner, .blend = 1 }), take);
  g_autofree EgTake *half =
      eg_take_render (eg_doa_new (&(EgSpeakerParams){ aperture, panner, .blend = 0.5 }), take);
  g_assert_cmpfloat (eg_take_error_db (all, beams), <, -35);
  assert_near (eg_take_level_db (half, 0), eg_take_level_db (beams, 0), 0.7);
  assert_near (eg_take_level_db (half, 0) - eg_take_level_db (half, 1),
               eg_take_level_db (beams, 0) - eg_take_level_db (beams, 1) + 6, 0.5);
}

static void
test_only_dirac_leaks_into_the_centre (void)
{
  const EgWave talkers[] = { { 45, 0, 80, { 400, 2200 }, 1 }, { -45, 0, 80, { 400, 2200 }, 2 } };
  g_autofree EgTake *take = eg_take_capsules (RING, talkers, 2);
  g_autofree EgTake *covariance = play (RING, take, SURROUND, EG_SPEAKERS_COVARIANCE);
  g_autofree EgTake *dirac = play (RING, take, SURROUND, EG_SPEAKERS_DIRAC);
  g_test_message ("centre: %.1f and %.1f dB",
                  eg_take_level_db (covariance, 0) - eg_take_level_db (covariance, 1),
                  eg_take_level_db (dirac, 0) - eg_take_level_db (dirac, 1));
  g_assert_cmpfloat (eg_take_level_db (covariance, 0) - eg_take_level_db (covariance, 1), <, -8);
  g_assert_cmpfloat (eg_take_level_db (dirac, 0) - eg_take_level_db (dirac, 1), >, 0);
  assert_near (eg_take_level_db (covariance, -1), 83, 0.3);
  assert_near (eg_take_level_db (dirac, -1), 83, 0.3);
}

/* ‖C − Cy‖ / ‖Cy‖, where Cy is the sharp beams' covariance with this level. */
static double
covariance_error (const EgTake *output, const EgTake *sharp, double level_db)
{
  const double scale = eg_power_from_db (level_db - eg_take_level_db (sharp, -1));
  double error = 0, size = 0;
  for (int row = 0; row < 5; row++)
    for (int column = 0; column < 5; column++) {
      const double target = scale * eg_take_product (sharp, row, sharp, column, 0);
      error += pow (eg_take_product (output, row, output, column, 0) - target, 2);
      size += target * target;
    }
  return sqrt (error / size);
}

/* In a band where the quiet beams are far too wide, so that the decorrelators have much to fill. */
static void
test_output_has_the_target_covariance (void)
{
  const EgWave waves[] = { { 45, 0, 80, { 300, 900 }, 1 },
                           { -45, 0, 78, { 300, 900 }, 2 },
                           { -110, 0, 76, { 300, 900 }, 1 },
                           { 150, 0, 77, { 300, 900 }, 3 },
                           { 0, 0, 75, { 300, 900 }, 4 } };
  for (int count = 1; count <= 5; count += 2) {
    g_autofree EgTake *take = eg_take_capsules (SMALL_SPHERE, waves, count);
    g_autofree EgTake *pressure = eg_take_ambix (0, waves, count);
    g_autofree EgTake *output = play (SMALL_SPHERE, take, SURROUND, EG_SPEAKERS_COVARIANCE);
    g_autofree EgTake *sharp = play_fixed (SMALL_SPHERE, take, eg_sharp_beams);
    g_autofree EgTake *quiet = play_fixed (SMALL_SPHERE, take, eg_quiet_beams);
    const double level_db = eg_take_level_db (pressure, 0);
    g_test_message ("%d sources: %.3f, against %.3f of the quiet beams", count,
                    covariance_error (output, sharp, level_db),
                    covariance_error (quiet, sharp, level_db));
    g_assert_cmpfloat (covariance_error (output, sharp, level_db), <, 0.07);
    g_assert_cmpfloat (covariance_error (quiet, sharp, level_db), >, 0.3);
  }
}

/* At the paper's 45 dB of signal to noise. What the hiss changes counts as noise, although under
 * the talker it is mostly the talker's own sound, panned a little differently. */
static void
test_less_noise_than_the_sharp_beams (void)
{
  const EgWave talker = { -45, 0, 80, { 200, 4000 }, 1 };
  g_autofree EgTake *take = eg_take_capsules (SMALL_SPHERE, &talker, 1);
  g_autofree EgTake *output_clean = play (SMALL_SPHERE, take, SURROUND, EG_SPEAKERS_COVARIANCE);
  g_autofree EgTake *sharp_clean = play_fixed (SMALL_SPHERE, take, eg_sharp_beams);
  eg_take_add_hiss (take, 35);
  g_autofree EgTake *output = play (SMALL_SPHERE, take, SURROUND, EG_SPEAKERS_COVARIANCE);
  g_autofree EgTake *sharp = play_fixed (SMALL_SPHERE, take, eg_sharp_beams);
  const double own_db = eg_take_error_db (output, output_clean);
  const double sharp_db = eg_take_error_db (sharp, sharp_clean);
  g_test_message ("noise: %.1f dB, against %.1f dB of the sharp beams", own_db, sharp_db);
  g_assert_cmpfloat (own_db, <, sharp_db - 2);

  /* In a pause the hiss stays at its own level. */
  g_autofree EgTake *pause = eg_take_new (8);
  eg_take_add_hiss (pause, 35);
  g_autofree EgTake *output_pause = play (SMALL_SPHERE, pause, SURROUND, EG_SPEAKERS_COVARIANCE);
  g_autofree EgTake *sharp_pause = play_fixed (SMALL_SPHERE, pause, eg_sharp_beams);
  g_test_message ("pause: %.1f and %.1f dB", eg_take_level_db (output_pause, -1),
                  eg_take_level_db (sharp_pause, -1));
  g_assert_cmpfloat (eg_take_level_db (output_pause, -1), <, 35);
  g_assert_cmpfloat (eg_take_level_db (sharp_pause, -1), >, 50);
}

/* Capsules that differ by a decibel, as uncalibrated ones do. */
static void
test_mismatch_does_not_turn_the_bass (void)
{
  static const float gains[] = { 1.1F, 0.92F, 1.05F, 0.9F, 1.0F, 1.12F, 0.95F, 1.03F };
  g_autoptr (EgPanner) panner = eg_hearing_panner (SQUARE);
  for (int azimuth_deg = 45; azimuth_deg < 360; azimuth_deg += 90) {
    g_autofree EgTake *take =
        eg_take_capsules (RING, &(EgWave){ azimuth_deg, 0, 80, { 150, 400 }, 1 }, 1);
    for (int i = 0; i < 8 * TAKE_FRAMES; i++)
      take->samples[i] *= gains[i % 8];
    g_autofree EgTake *output = play (RING, take, SQUARE, EG_SPEAKERS_COVARIANCE);
    EgVector energy = { 0 };
    for (int c = 0; c < 4; c++)
      energy = eg_vector_add (energy, eg_take_product (output, c, output, c, 0),
                              eg_panner_speakers (panner)->directions[c]);
    assert_direction (eg_vector_unit (energy), eg_direction (azimuth_deg, 0), 15);
  }
}

static EgMatrix *
random_covariance (int size, int rank)
{
  g_autoptr (EgMatrix) factor = eg_matrix_new (size, rank);
  for (int i = 0; i < size * rank; i++)
    factor->values[i] = g_test_rand_double_range (-1, 1) + I * g_test_rand_double_range (-1, 1);
  return eg_matrix_product (factor, EG_AS_IS, factor, EG_ADJOINT);
}

static void
add_mixed (EgMatrix *sum, const float complex *gains, const EgMatrix *source)
{
  g_autoptr (EgMatrix) mix = eg_matrix_new (sum->rows, sum->rows);
  for (int i = 0; i < sum->rows * sum->rows; i++)
    mix->values[i] = gains[i];
  g_autoptr (EgMatrix) mixed = eg_matrix_transform (mix, source);
  eg_matrix_add (sum, 1, mixed);
}

static void
test_mixing (void)
{
  enum {
    SIZE = 6
  };
  g_autoptr (EgMixing) mixing = eg_mixing_new (SIZE);
  float complex primary[SIZE * SIZE], residual[SIZE * SIZE];
  for (int trial = 0; trial < SIZE * SIZE; trial++) {
    g_autoptr (EgMatrix) source = random_covariance (SIZE, 1 + trial / SIZE);
    g_autoptr (EgMatrix) target = random_covariance (SIZE, 1 + trial % SIZE);
    g_autoptr (EgMatrix) powers = eg_matrix_identity (SIZE);
    g_autoptr (EgMatrix) evener = eg_matrix_identity (SIZE);
    for (int i = 0; i < SIZE; i++)
      EG_AT (evener, i, i) = sqrt ((i + 1) / creal (EG_AT (source, i, i)));
    for (int i = 0; i < SIZE; i++)
      EG_AT (powers, i, i) = i + 1;
    g_autoptr (EgMatrix) even = eg_matrix_transform (evener, source);
    eg_mixing_solve (mixing, even, target, primary, residual);
    const double size = eg_matrix_trace (target);
    eg_matrix_scale (target, -1);
    add_mixed (target, primary, even);
    add_mixed (target, residual, powers);
    assert_near (sqrt (eg_matrix_inner (target, target)) / size, 0, 1e-3);
  }

  /* Signals that have the target already are left alone. */
  g_autoptr (EgMatrix) same = random_covariance (SIZE, 10 * SIZE);
  eg_mixing_solve (mixing, same, same, primary, residual);
  for (int i = 0; i < SIZE * SIZE; i++)
    assert_near (cabsf (primary[i] - (i % (SIZE + 1) == 0)) + cabsf (residual[i]), 0, 1e-3);
}

/* Pressure without velocity is wholly diffuse to DirAC, and the quiet beams are then all alike. */
static void
test_decorrelators (void)
{
  g_autoptr (EgAperture) aperture = eg_hearing_ambix (1, TAKE_RATE_HZ);
  g_autofree EgTake *take = eg_take_ambix (1, &(EgWave){ 0, 0, 80, { 100, 10000 }, 1 }, 1);
  g_autofree EgTake *click = eg_take_new (4);
  for (int i = 0; i < TAKE_FRAMES; i++)
    take->samples[4 * i + 3] = 0;
  click->samples[4 * TAKE_RATE_HZ] = 1;
  g_autofree EgTake *output =
      eg_take_render (eg_hearing_speakers (aperture, SQUARE, EG_SPEAKERS_DIRAC), take);
  g_test_message ("diffuse: %.2f dB", eg_take_level_db (output, -1));
  assert_near (eg_take_level_db (output, -1), eg_take_level_db (take, 0), 0.5);
  for (int row = 0; row < 4; row++)
    for (int column = 0; column < row; column++)
      assert_near (eg_take_product (output, row, output, column, 0) /
                       eg_take_product (output, row, output, row, 0),
                   0, 0.12);

  g_autofree EgTake *echoes =
      eg_take_render (eg_hearing_speakers (aperture, SQUARE, EG_SPEAKERS_DIRAC), click);
  double on_time = 0, late = 0;
  for (int i = 0; i < 4 * TAKE_FRAMES; i++)
    *(i / 4 < TAKE_RATE_HZ + 240 ? &on_time : &late) += pow (echoes->samples[i], 2);
  g_test_message ("late: %.1f dB", eg_db_from_power (late / on_time));
  g_assert_cmpfloat (eg_db_from_power (late / on_time), <, -10);
}

static void
test_allrad_keeps_level_and_direction (void)
{
  g_autoptr (EgAperture) aperture = eg_hearing_ambix (3, TAKE_RATE_HZ);
  static const char *const layouts[] = { "0,45,90,135,180,-135,-90,-45", "0,30,-30,110,-110" };
  for (size_t i = 0; i < G_N_ELEMENTS (layouts); i++) {
    g_autoptr (EgPanner) panner = eg_hearing_panner (layouts[i]);
    g_autoptr (EgRenderer) renderer =
        eg_hearing_speakers (aperture, layouts[i], EG_SPEAKERS_DECODE);
    for (int azimuth_deg = 0; azimuth_deg < 360; azimuth_deg += 10) {
      double wave[16];
      float input[16], feeds[8];
      eg_harmonics (3, eg_direction (azimuth_deg, 0), wave);
      for (int c = 0; c < 16; c++)
        input[c] = wave[c] / sqrt (2 * eg_harmonic_order (c) + 1);
      for (int frame = 0; frame <= eg_renderer_latency_frames (renderer); frame++)
        eg_renderer_process (renderer, input, feeds, 1);
      double power = 0;
      EgVector energy = { 0 };
      for (int c = 0; c < renderer->kind.outputs; c++) {
        power += feeds[c] * feeds[c];
        energy =
            eg_vector_add (energy, feeds[c] * feeds[c], eg_panner_speakers (panner)->directions[c]);
      }
      assert_near (eg_db_from_power (power), 0, i == 0 ? 0.05 : 0.6);
      if (i == 0) {
        assert_direction (eg_vector_unit (energy), eg_direction (azimuth_deg, 0), 0.5);
        g_assert_cmpfloat (eg_vector_length (energy), >, 0.88);
      }
    }
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/speakers/condition-peaks", test_condition_peaks);
  g_test_add_func ("/speakers/beam-weights", test_beam_weights);
  g_test_add_func ("/speakers/doa-pans-each-point", test_doa_pans_each_point);
  eg_test_add_long ("/speakers/blend", test_blend);
  g_test_add_func ("/speakers/only-dirac-leaks", test_only_dirac_leaks_into_the_centre);
  eg_test_add_long ("/speakers/target-covariance", test_output_has_the_target_covariance);
  eg_test_add_long ("/speakers/less-noise", test_less_noise_than_the_sharp_beams);
  eg_test_add_long ("/speakers/mismatch", test_mismatch_does_not_turn_the_bass);
  g_test_add_func ("/speakers/mixing", test_mixing);
  g_test_add_func ("/speakers/decorrelators", test_decorrelators);
  g_test_add_func ("/speakers/allrad", test_allrad_keeps_level_and_direction);
  return g_test_run ();
}
