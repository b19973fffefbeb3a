/* A plan from the cache is the plan that would have been made. */
#include "eg-analysis.h"
#include "eg-kept-plan.h"
#include "eg-takes.h"

static int
count_entries (void)
{
  g_autoptr (GDir) listing = g_dir_open ("earglobe/kept", 0, NULL);
  int count = 0;
  while (listing && g_dir_read_name (listing))
    count++;
  return count;
}

static void
assert_as_if_made (const EgPlan *plan, const EgPlanParams *params, int index, double frequency_hz)
{
  const EgLinePlan *line = &plan->lines[index];
  EgLinePlan fresh = { .frequency_hz = frequency_hz };
  eg_plan_steer (plan, params, &fresh);
  g_autoptr (EgMatrix) encoder = fresh.encoder;
  g_assert_false (line->is_silent);
  g_assert_cmpint (line->order, ==, fresh.order);
  g_assert_cmpint (line->has_intensity, ==, fresh.has_intensity);
  g_assert_true (!line->encoder == !encoder);
  const size_t bytes = encoder ? sizeof (double complex) * encoder->rows * encoder->columns : 0;
  g_assert_true (!encoder || memcmp (line->encoder->values, encoder->values, bytes) == 0);
}

/* Each change must miss what was kept before it, and find that again afterwards. */
static void
test_cache_tells_plans_apart (void)
{
  g_autoptr (EgSettings) settings = eg_take_settings (NULL, "array=ambeo");
  g_autoptr (EgInput) input = eg_input_open_live (settings, "Card", 4, TAKE_RATE_HZ, NULL, NULL);
  int capsules[] = { 0, 1, 2, 3 }, channels = 4;
  EgLinesParams band = { .rate_hz = TAKE_RATE_HZ, .band = { 500, 12000 } };
  EgPlanParams params = { .array = input->array, .capsules = capsules, .encoder = input->encoder };
  const int before = count_entries ();
  for (int change = 0; change < 7; change++) {
    params.prefers_harmonics |= change == 1;
    channels += change == 2;
    capsules[3] += change == 3;
    band.rate_hz += change == 4;
    params.encoder.max_gain_db -= change == 5 ? 18 : 0;
    input->array->sound_speed_m_s += change == 6;
    g_autoptr (EgLines) lines = eg_lines_of_frame (&band, 128);
    for (int time = 0; time < 2; time++) {
      g_autoptr (EgPlan) plan = eg_kept_plan_new (lines, channels, &params, NULL);
      for (int i = 0; i < lines->count; i++)
        assert_as_if_made (plan, &params, i, eg_lines_centre_hz (lines, i));
      g_assert_cmpint (count_entries (), ==, before + change + 1);
    }
  }
}

static double
beam_db (const EgPlan *plan, const EgCrossSpectra *cross, EgVector direction)
{
  g_autoptr (EgField) field = eg_field_new (plan, cross);
  g_autoptr (EgForms) forms = eg_forms_new_pwd (field);
  return 10 * log10 (eg_forms_at (forms, direction));
}

/* Returns whether the line had the encoder of its middle. */
static bool
check_tone (const EgLines *lines, int index, double off_middle)
{
  const double middle_hz = eg_lines_centre_hz (lines, index);
  const EgWave wave = { 50, 20, 80, { middle_hz * (1 + off_middle), 0 }, 1 };
  g_autofree EgTake *take = eg_take_capsules ("array=em32", &wave, 1);
  g_autoptr (EgSettings) settings =
      eg_take_settings (eg_take_save (take, "tone.wav"), "array=em32");
  g_autoptr (EgInput) input = eg_input_open (settings, NULL, NULL);
  g_autoptr (EgAnalysis) analysis =
      eg_analyse (input, &(EgAnalysisParams){ .band = lines->params.band }, NULL, NULL, NULL);
  g_auto (EgOwnedPlanParams) owned = eg_analysis_plan_params (analysis, input);
  const double heard_hz = analysis->plan->lines[index].frequency_hz;
  const bool is_near = fabs (heard_hz / middle_hz - 1) < 2e-4;
  assert_as_if_made (analysis->plan, &owned.params, index, is_near ? middle_hz : heard_hz);
  g_assert_cmpint (analysis->plan->lines[index].order, ==, 4);

  g_autoptr (EgPlan) own = eg_plan_new_unsteered (analysis->lines, input->count, &owned.params);
  eg_plan_listen (own, analysis->cross);
  for (int i = 0; i < lines->count; i++)
    if (!own->lines[i].is_silent)
      eg_plan_steer (own, &owned.params, &own->lines[i]);
  const EgVector direction = eg_direction (wave.azimuth_deg, wave.elevation_deg);
  assert_near (beam_db (analysis->plan, analysis->cross, direction),
               beam_db (own, analysis->cross, direction), 0.005);
  return is_near;
}

static void
test_tones_near_a_middle (void)
{
  g_autoptr (EgSettings) settings = eg_take_settings (NULL, "array=em32");
  g_autoptr (EgInput) input = eg_input_open_live (settings, "Card", 32, TAKE_RATE_HZ, NULL, NULL);
  g_autoptr (EgAnalysis) analysis =
      eg_analysis_begin (input, &(EgAnalysisParams){ .band = { 1900, 2100 } }, NULL, NULL);
  const int index = analysis->lines->count / 2;
  g_assert_true (check_tone (analysis->lines, index, 1.8e-4));
  g_assert_false (check_tone (analysis->lines, index, 1e-3));
}

int
main (int argc, char **argv)
{
  eg_test_enter_folder ();
  g_autofree char *folder = g_get_current_dir ();
  g_setenv ("XDG_CACHE_HOME", folder, TRUE);
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/kept-plan/cache-tells-plans-apart", test_cache_tells_plans_apart);
  g_test_add_func ("/kept-plan/tones-near-a-middle", test_tones_near_a_middle);
  return g_test_run ();
}
