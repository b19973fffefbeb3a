#include "eg-hearing.h"
#include "eg-number.h"

static const double RADIUS_M = 0.155;

static void
test_papers_figures (void)
{
  static const double gains[] = { 0.96, 0.87, 0.70, 0.50, 0.25 };
  const EgPattern pattern = eg_pattern_design (EG_LAW_TIME_INTENSITY, 5, RADIUS_M, 6);
  for (size_t i = 0; i < G_N_ELEMENTS (gains); i++)
    assert_near (eg_pattern_gain (&pattern, 18.0 * i), gains[i], 0.04);
  for (int angle_deg = 108; angle_deg <= 180; angle_deg++)
    assert_near (eg_pattern_gain (&pattern, angle_deg), 0, 0.02);
  assert_near (1000 * eg_pattern_largest_delay_s (&pattern), 0.312, 0.0005);

  static const double johnstons[] = { 0.5405, 0.5748, -0.1153 };
  const EgPattern johnston = eg_pattern_design (EG_LAW_JOHNSTON, 5, RADIUS_M, 0);
  for (int power = 0; power <= 2; power++)
    assert_near (johnston.coefficients[power], johnstons[power], 1e-4);

  const EgPattern papers = {
    .degree = 5, .coefficients = { -0.0402, -0.0697, 0.6771, 1.2247, -0.1314, -0.6622 }
  };
  const EgPattern tangent = eg_pattern_design (EG_LAW_TANGENT, 5, RADIUS_M, 0);
  for (int angle_deg = 0; angle_deg <= 180; angle_deg++)
    assert_near (eg_pattern_gain (&tangent, angle_deg), eg_pattern_gain (&papers, angle_deg),
                 0.045);
}

static void
test_constraints (void)
{
  const double limit = eg_gain_from_db (-15);
  int bounded = 0;
  for (int channels = EG_FEWEST_RING_CHANNELS; channels <= EG_MOST_RING_CHANNELS; channels++)
    for (int degree = EG_LOWEST_PATTERN_DEGREE; degree <= EG_HIGHEST_PATTERN_DEGREE; degree++)
      for (EgPanningLaw law = 0; law < EG_LAWS; law++) {
        g_test_message ("%d channels, degree %d, law %d", channels, degree, law);
        const EgPattern pattern = eg_pattern_design (law, channels, RADIUS_M, degree);
        const double step_deg = 360.0 / channels;
        if (law == EG_LAW_JOHNSTON) {
          assert_near (eg_pattern_gain (&pattern, step_deg), sqrt (0.5), 1e-9);
          continue;
        }
        for (int other = 2; other <= channels - 2; other++)
          assert_near (eg_pattern_gain (&pattern, other * step_deg), 0, 1e-9);
        double worst = 0;
        for (int angle_deg = (int) ceil (1.25 * step_deg); angle_deg <= 180; angle_deg++)
          worst = fmax (worst, fabs (eg_pattern_gain (&pattern, angle_deg)));
        g_assert_cmpfloat (worst, <, limit * 1.001);
        bounded += worst > limit * 0.999;
        for (int angle_deg = 0; degree >= 6 && angle_deg <= step_deg; angle_deg++)
          assert_near (eg_pattern_gain (&pattern, angle_deg), eg_pattern_aim (&pattern, angle_deg),
                       0.12);
      }
  g_assert_cmpint (bounded, >, 0);
}

/* One loudspeaker alone makes the wave itself, and two equal ones its direction between them. */
static void
test_intensity (void)
{
  const EgPattern tangent = eg_pattern_design (EG_LAW_TANGENT, 5, 0, 10);
  const EgVector alone = eg_pattern_intensity (&tangent, 72, 1000, (EgVector){ 0.3, -0.1, 0 });
  assert_direction (eg_vector_unit (alone), eg_direction (72, 0), 2);
  assert_near (eg_vector_length (alone), 1, 0.05);
  const EgVector between = eg_pattern_intensity (&tangent, 36, 1000, (EgVector){ 0, 0, 0 });
  assert_direction (eg_vector_unit (between), eg_direction (36, 0), 1e-3);
  assert_near (eg_vector_length (between), 2 * cos (eg_radians (36)), 0.05);
  const EgVector sideways_m =
      eg_vector_scaled (eg_direction (126, 0), 0.343 / 4 / sin (eg_radians (36)));
  assert_near (eg_vector_length (eg_pattern_intensity (&tangent, 36, 1000, sideways_m)), 0, 0.03);
}

static void
test_virtual_microphones (void)
{
  g_autoptr (EgAperture) aperture = eg_hearing_ambix (5, TAKE_RATE_HZ);
  g_autoptr (EgPanner) panner = eg_hearing_panner ("10,-62,82,154,-134");
  const EgPattern pattern = eg_pattern_design (EG_LAW_TIME_INTENSITY, 5, RADIUS_M, 0);
  const EgSpeakerParams params = { aperture, panner, .pattern = &pattern };
  g_assert_cmpfloat (eg_time_intensity_limit_hz (&params), >, 1000);
  g_autofree EgTake *take = eg_take_ambix (5, &(EgWave){ 10, 0, 80, { 200, 900 }, 1 }, 1);
  g_autofree EgTake *output = eg_take_render (eg_time_intensity_new (&params), take);
  const double wave_db = eg_take_level_db (take, 0);
  assert_near (eg_take_level_db (output, 0), wave_db + 20 * log10 (0.96), 0.2);
  for (int neighbour = 1; neighbour <= 2; neighbour++) {
    assert_near (eg_take_level_db (output, neighbour), wave_db - 12, 0.7);
    assert_near (1000 * eg_take_lag (output, 0, output, neighbour) / TAKE_RATE_HZ, 0.312, 0.02);
    g_assert_cmpfloat (eg_take_level_db (output, 2 + neighbour), <, wave_db - 30);
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/pattern/papers-figures", test_papers_figures);
  g_test_add_func ("/pattern/constraints", test_constraints);
  g_test_add_func ("/pattern/intensity", test_intensity);
  eg_test_add_long ("/pattern/virtual-microphones", test_virtual_microphones);
  return g_test_run ();
}
