#include "allocations.h"
#include "eg-hearing.h"
#include "eg-number.h"

enum {
  ORDER = 4
};

static const EgRotation AHEAD = { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } };

static double complex
response_at (const float *taps, int count, double rate_hz, double frequency_hz)
{
  const double complex turn = cexp (-2 * G_PI * I * frequency_hz / rate_hz);
  double complex sum = 0;
  for (int i = count - 1; i >= 0; i--)
    sum = sum * turn + taps[i];
  return sum;
}

static double complex
ear_response (const EgFilters *ears, int ear, EgVector direction, double frequency_hz)
{
  double wave[EG_MAX_HARMONICS];
  eg_harmonics (eg_harmonic_order (ears->inputs - 1), direction, wave);
  double complex sum = 0;
  for (int c = 0; c < ears->inputs; c++)
    sum += wave[c] * response_at (EG_FILTER (ears, ear, c), ears->taps, TAKE_RATE_HZ, frequency_hz);
  return sum;
}

static double complex
head_response (const EgResponseSet *head, int index, int ear, double frequency_hz)
{
  return response_at (EG_FILTER (head->filters, index, ear), head->filters->taps, head->rate_hz,
                      frequency_hz);
}

/* The set is at 44.1 kHz and the filters at 48. Plain least squares would lose 10 dB and more of
 * the level difference at the top. */
static void
test_differences_between_the_ears (void)
{
  const EgResponseSet *head = eg_hearing_head ();
  g_autoptr (EgAperture) aperture = eg_hearing_ambix (ORDER, TAKE_RATE_HZ);
  g_autoptr (EgFilters) ears = eg_hearing_ears (aperture, NULL);
  for (int azimuth_deg = -150; azimuth_deg <= 180; azimuth_deg += 30) {
    const int index = eg_response_set_nearest (head, eg_direction (azimuth_deg, 10));
    const EgVector direction = head->directions[index];
    const double complex own =
        ear_response (ears, 0, direction, 500) / ear_response (ears, 1, direction, 500);
    const double complex measured =
        head_response (head, index, 0, 500) / head_response (head, index, 1, 500);
    assert_near (1e6 * carg (own / measured) / (2 * G_PI * 500), 0, 45);

    double powers[2][EG_EARS] = { { 0 } };
    for (int frequency_hz = 4000; frequency_hz <= 12000; frequency_hz += 250)
      for (int ear = 0; ear < EG_EARS; ear++) {
        const double weight =
            1 / eg_norm (head_response (head, index, azimuth_deg < 0, frequency_hz)) *
            eg_norm (ear_response (ears, azimuth_deg < 0, direction, frequency_hz));
        powers[0][ear] += eg_norm (ear_response (ears, ear, direction, frequency_hz));
        powers[1][ear] += weight * eg_norm (head_response (head, index, ear, frequency_hz));
      }
    assert_near (eg_db_from_power (powers[0][0] / powers[0][1]),
                 eg_db_from_power (powers[1][0] / powers[1][1]), 4);
  }
}

static void
test_diffuse_field_is_flat (void)
{
  for (int order = 1; order <= EG_MAX_ORDER; order += 3) {
    g_autoptr (EgAperture) aperture = eg_hearing_ambix (order, TAKE_RATE_HZ);
    g_autoptr (EgFilters) ears = eg_hearing_ears (aperture, NULL);
    for (int octave = 0; octave < 10; octave++) {
      double power = 0;
      for (int step = 0; step < 12; step++)
        for (int c = 0; c < ears->inputs; c++)
          power += eg_norm (response_at (EG_FILTER (ears, 0, c), ears->taps, TAKE_RATE_HZ,
                                         20 * exp2 (octave + step / 12.0)));
      assert_near (eg_db_from_power (power / 12), 0, 0.5);
    }
  }
}

static EgTake *
hear (const EgFilters *ears, const EgRotation *head, EgVector from)
{
  const int order = eg_harmonic_order (ears->inputs - 1);
  g_autoptr (EgAperture) aperture = eg_hearing_ambix (order, TAKE_RATE_HZ);
  const EgWave wave = { eg_azimuth_deg (from), eg_elevation_deg (from), 80, { 200, 8000 }, 1 };
  g_autofree EgTake *take = eg_take_ambix (order, &wave, 1);
  return eg_take_render (eg_binaural_renderer (eg_binaural_new (aperture, ears, head)), take);
}

static void
test_turned_head (void)
{
  g_autoptr (EgAperture) aperture = eg_hearing_ambix (EG_MAX_ORDER, TAKE_RATE_HZ);
  g_autoptr (EgFilters) ears = eg_hearing_ears (aperture, NULL);
  const EgRotation head = eg_rotation (70, -25, 40);
  const EgVector source = eg_direction (-20, 15);
  g_autofree EgTake *turned = hear (ears, &head, source);
  g_autofree EgTake *moved = hear (ears, &AHEAD, eg_unrotate (&head, source));
  g_assert_cmpfloat (eg_take_error_db (turned, moved), <, -90);
}

/* A tone's fourth difference is next to nothing, and a step's is three times the step. */
static double
click_db (const EgTake *take)
{
  double peak = 0, jump = 0;
  for (const float *x = take->samples + 2 * SETTLED_FRAME; x < take->samples + 2 * UNSETTLED_FRAME;
       x++) {
    peak = fmax (peak, fabsf (*x));
    jump = fmax (jump, fabsf (x[0] - 4 * x[2] + 6 * x[4] - 4 * x[6] + x[8]) / 3);
  }
  return 20 * log10 (jump / peak);
}

static void
test_changes_without_clicks (void)
{
  g_autoptr (EgAperture) aperture = eg_hearing_ambix (2, TAKE_RATE_HZ);
  g_autoptr (EgFilters) ears = eg_hearing_ears (aperture, NULL);
  g_autofree EgTake *take = eg_take_ambix (2, &(EgWave){ 90, 0, 80, { 410, 0 }, 1 }, 1);
  g_autofree EgTake *output = eg_take_new (2);
  g_autofree EgTake *expected = eg_take_new (2);
  const EgRotation last = eg_rotation (170, 20, 0);
  EgBinaural *binaural = eg_binaural_new (aperture, ears, &AHEAD);
  g_autoptr (EgRenderer) renderer = eg_binaural_renderer (binaural);
  for (int done = 0, size = 1000; done < TAKE_FRAMES; done += size) {
    const EgRotation head =
        done < TAKE_FRAMES / 2 ? eg_rotation (done * 0.077, 0, done * 0.01) : last;
    eg_binaural_turn (binaural, &head);
    const int before = allocations;
    eg_renderer_process (renderer, take->samples + 9 * done, output->samples + 2 * done, size);
    g_assert_cmpint (allocations, ==, before);
  }
  g_assert_cmpfloat (click_db (output), <, -70);

  g_autoptr (EgRenderer) fixed = eg_binaural_renderer (eg_binaural_new (aperture, ears, &last));
  eg_renderer_process (fixed, take->samples, expected->samples, TAKE_FRAMES);
  g_assert_cmpmem (output->samples + 2 * UNSETTLED_FRAME, 8000,
                   expected->samples + 2 * UNSETTLED_FRAME, 8000);
}

/* Through the headphones, the filters give what those for ideal ones give by themselves. A notch is
 * not filled beyond the limit. */
static void
test_headphones (void)
{
  g_autoptr (EgResponseSet) ideal = eg_response_set_new (1, EG_EARS, 400, 96000);
  g_autoptr (EgResponseSet) real = eg_response_set_new (1, EG_EARS, 400, 96000);
  for (int ear = 0; ear < EG_EARS; ear++) {
    float *taps = EG_FILTER (real->filters, 0, ear);
    EG_FILTER (ideal->filters, 0, ear)[7] = 1;
    taps[100] = 0.01F;
    taps[ear ? 104 : 112] = ear ? 0.01F : 0.004F; /* a zero at 12 kHz; a ripple of 7 dB */
  }
  g_autoptr (EgAperture) aperture = eg_hearing_ambix (1, TAKE_RATE_HZ);
  g_autoptr (EgFilters) plain = eg_hearing_ears (aperture, ideal);
  g_autoptr (EgFilters) equalised = eg_hearing_ears (aperture, real);
  const EgVector ahead = { 1, 0, 0 };
  double first_db = NAN;
  for (int frequency_hz = 100; frequency_hz < 16000; frequency_hz += 100)
    for (int ear = 0; ear < EG_EARS; ear++) {
      const double gain_db =
          eg_db_from_power (eg_norm (ear_response (equalised, ear, ahead, frequency_hz) /
                                     ear_response (plain, ear, ahead, frequency_hz)));
      const double heard_db =
          gain_db + eg_db_from_power (eg_norm (head_response (real, 0, ear, frequency_hz)));
      first_db = isnan (first_db) ? heard_db : first_db;
      g_assert_cmpfloat (gain_db, <, 12.5);
      if (frequency_hz < 7000)
        assert_near (heard_db, first_db, 1);
    }
  /* The head is as measured, with its ear canal's resonance. */
  g_assert_cmpfloat (cabs (ear_response (plain, 0, ahead, 2500)), >, 4);
  assert_near (cabs (ear_response (plain, 0, ahead, 50)), 1, 0.05);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  eg_test_add_long ("/binaural/differences-between-the-ears", test_differences_between_the_ears);
  eg_test_add_long ("/binaural/diffuse-field-is-flat", test_diffuse_field_is_flat);
  eg_test_add_long ("/binaural/turned-head", test_turned_head);
  g_test_add_func ("/binaural/changes-without-clicks", test_changes_without_clicks);
  g_test_add_func ("/binaural/headphones", test_headphones);
  return g_test_run ();
}
