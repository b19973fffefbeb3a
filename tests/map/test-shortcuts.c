/* The quick ways to a map give what the plain ones do. */
#include "eg-analysis.h"
#include "eg-band-basis.h"
#include "eg-band-sums.h"
#include "eg-map-queue.h"
#include "eg-takes.h"

enum {
  FRAME_SIZE = 2048
};

typedef struct {
  EgInput *input;
  EgAnalysis *analysis;
  EgLines *lines;
  EgPlan *plan;
  EgField *field;
} Steered;

static Steered
steer (const char *pairs, int channels, EgBand band)
{
  g_autoptr (EgSettings) settings = eg_take_settings (NULL, pairs);
  Steered s = { .input =
                    eg_input_open_live (settings, "Card", channels, TAKE_RATE_HZ, NULL, NULL) };
  g_assert_nonnull (s.input);
  s.analysis = eg_analysis_begin (s.input, &(EgAnalysisParams){ .band = band }, NULL, NULL);
  s.lines = eg_lines_of_frame (&s.analysis->lines->params, FRAME_SIZE);
  s.plan = eg_analysis_plan (s.analysis, s.input, s.lines, NULL);
  s.field = eg_field_new (s.plan, NULL);
  return s;
}

static void
steered_clear (Steered *s)
{
  eg_field_free (s->field);
  eg_plan_free (s->plan);
  eg_lines_free (s->lines);
  eg_analysis_free (s->analysis);
  eg_input_free (s->input);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Steered, steered_clear)

/* A plane wave of this power in one band, and silence in the others. */
static void
sound_alone (EgField *field, int index, double power)
{
  for (int i = 0; i < field->count; i++)
    eg_matrix_clear (field->bands[i].cross);
  double complex steering[EG_MAX_CHANNELS];
  eg_band_steer (&field->bands[index], eg_direction (37 * index, 85 * sin (index)), steering);
  eg_matrix_add_outer (field->bands[index].cross, power, steering);
  field->power = power;
}

static void
assert_painted (const EgSphereMap *map, const EgField *field, int index, double tolerance)
{
  const EgFieldBand *band = &field->bands[index];
  for (int cell = index; cell < EG_MAP_CELLS; cell += 173)
    assert_near (map->values[cell] / field->power,
                 eg_pwd_at (band->cross, band, eg_sphere_map_direction (cell)) / field->power,
                 tolerance);
}

static EgSphereMap *
paint_shared (EgBandBasis *basis, const EgField *field, double most_bands)
{
  g_autofree EgFieldBand *bands = g_new (EgFieldBand, field->count);
  EgField shared = { .bands = bands };
  g_autoptr (EgForms) forms = eg_band_basis_forms (basis, field, &(EgMethodParams){ 0 }, &shared);
  g_assert_cmpfloat (forms->field->count, <=, most_bands);
  return eg_forms_paint (forms);
}

/* ‖d‖² of a rigid sphere ripples, and the grids do not hold all of a division by it. */
static void
check_basis (const char *pairs, int channels, double grid_error)
{
  g_auto (Steered) s = steer (pairs, channels, (EgBand){ 4500, 20000 });
  EgBandBasis *basis = eg_band_basis_new (s.field);
  for (int i = 0; i < s.field->count; i += 5) {
    sound_alone (s.field, i, i % 2 ? 1 : 1e-60);
    EgField from_here = *s.field; /* many bands are shared out, and a few are not */
    from_here.bands += i;
    from_here.count -= i;
    g_autoptr (EgSphereMap) all = paint_shared (basis, s.field, 0.6 * s.field->count);
    g_autoptr (EgSphereMap) some = paint_shared (basis, &from_here, from_here.count);
    assert_painted (all, s.field, i, grid_error + 1e-4);
    assert_painted (some, s.field, i, grid_error + 1e-4);
    from_here.count = 1;
    g_autoptr (EgForms) forms = eg_forms_new_pwd (&from_here);
    g_autoptr (EgSphereMap) plain = eg_forms_paint (forms);
    assert_painted (plain, s.field, i, grid_error);
  }
  eg_band_basis_free (basis);
}

static void
test_basis_of_sphere (void)
{
  check_basis ("array=em32", 32, 1e-3);
}

static void
test_basis_of_open_array (void)
{
  check_basis ("array=zylia-zm1 baffle=open", 19, 1e-5);
}

/* A few snapshots in each band, of waves of much the same level in more or less noise. A real
 * source's direction differs from band to band. */
static void
sound_at_random (EgField *field, int waves, double noise, double amplitude, double scatter_deg)
{
  EgVector directions[8];
  for (int i = 0; i < waves; i++)
    directions[i] =
        eg_direction (g_test_rand_double_range (-180, 180), g_test_rand_double_range (-90, 90));
  field->power = 0;
  for (EgFieldBand *band = field->bands; band < field->bands + field->count; band++) {
    EgVector own[G_N_ELEMENTS (directions)];
    for (int i = 0; i < waves; i++)
      own[i] = eg_direction_moved (directions[i], g_test_rand_double_range (0, 360),
                                   scatter_deg * g_test_rand_double ());
    eg_matrix_clear (band->cross);
    for (int snapshot = 0; snapshot < 12; snapshot++) {
      double complex heard[EG_MAX_CHANNELS], steering[EG_MAX_CHANNELS];
      for (int c = 0; c < band->cross->rows; c++)
        heard[c] = noise * cexp (2 * G_PI * I * g_test_rand_double ());
      for (int i = 0; i < waves; i++) {
        const double complex signal = cexp (2 * G_PI * I * g_test_rand_double ());
        eg_band_steer (band, own[i], steering);
        for (int c = 0; c < band->cross->rows; c++)
          heard[c] += signal * steering[c];
      }
      eg_matrix_add_outer (band->cross, amplitude * amplitude, heard);
    }
    field->power += band->power = eg_band_power (band);
  }
}

static void
check_unpainted (const char *pairs, int channels, EgBand band)
{
  g_auto (Steered) s = steer (pairs, channels, band);
  s.field->duration_s = 0.125;
  for (int scene = 0; scene < (g_test_thorough () ? 100 : 6); scene++) {
    sound_at_random (s.field, scene % 5, scene % 2 ? 0.01 : 1, scene % 3 ? 1 : 1e-30,
                     3 * (scene % 4));
    for (EgMethodId id = 0; id < EG_METHODS; id++) {
      const EgMethodParams params = { .method = id, .sps_microphones = 32 };
      if (!eg_method (id)->form)
        continue;
      g_autoptr (EgMap) painted = eg_map_new_brief (s.field, &params, &(EgBrief){ 0 });
      g_autoptr (EgMap) found =
          eg_map_new_brief (s.field, &params, &(EgBrief){ .is_unpainted = true });
      g_assert_null (found->power);
      assert_near (10 * log10 (found->top_power / eg_sphere_map_top (painted->power).value), 0,
                   0.01);
      g_assert_cmpint (found->source_count, ==, painted->source_count);
      if (found->source_count == 0)
        continue;
      assert_direction (found->sources[0].direction, painted->sources[0].direction, 0.1);
      assert_near (10 * log10 (found->sources[0].power / painted->sources[0].power), 0, 0.01);
    }
  }
}

static void
test_unpainted (void)
{
  check_unpainted ("array=em32", 32, (EgBand){ 3000, 7000 });
  check_unpainted ("array=em32", 32, (EgBand){ 18000, 20000 });
  check_unpainted ("array=em32", 32, (EgBand){ 100, 1000 });
  check_unpainted ("array=zylia-zm1 baffle=open", 19, (EgBand){ 7000, 8000 });
  check_unpainted ("array=zylia-zm1 baffle=open", 19, (EgBand){ 19000, 20000 });
  eg_test_write ("flat.csv", "x,y,z\n0.05,0,0\n0,0.06,0\n-0.04,0.01,0\n0,-0.05,0\n0.02,0.02,0\n",
                 -1);
  check_unpainted ("array=flat.csv", 5, (EgBand){ 2000, 4000 });
}

static int
capacity_for (const char *pairs, int channels)
{
  g_auto (Steered) s = steer (pairs, channels, (EgBand){ 20, 8000 });
  EgMapQueue *queue = eg_map_queue_new (s.field, &(EgMethodParams){ .method = EG_METHOD_MVDR });
  const int capacity = eg_map_queue_capacity (queue);
  eg_map_queue_free (queue);
  return capacity;
}

/* A wide array has small matrices, but hundreds of bands that are sampled at every degree. */
static void
test_what_waits_is_bounded (void)
{
  g_assert_cmpint (capacity_for ("array=ambeo", 4), ==, EG_MOST_MAPS_AT_ONCE);
  g_assert_cmpint (capacity_for ("array=hydrophone-tetra radius=1", 4), ==, 1);
}

typedef struct {
  const EgBandSums *sums;
  float *halves[2];
} Summing;

static void
add_frames (const EgSpectra *spectra, gpointer user_data)
{
  const Summing *summing = user_data;
  float *targets[EG_MOST_FRAMES_AT_ONCE];
  for (int frame = 0; frame < spectra->frames; frame++)
    targets[frame] = summing->halves[frame % 2];
  eg_band_sums_add (summing->sums, spectra, targets);
}

/* Against the cross-spectra of a still map, in bands of harmonics and of capsules. */
static void
test_sums (void)
{
  enum {
    CHANNELS = 19,
    FRAMES = 3 * FRAME_SIZE
  };
  g_auto (Steered) s = steer ("array=zylia-zm1", CHANNELS, (EgBand){ 1000, 20000 });
  g_assert_null (s.field->bands[0].response);
  g_assert_nonnull (s.field->bands[s.field->count - 1].response);
  EgBandSums *sums = eg_band_sums_new (s.plan, s.field);
  g_autofree float *even = g_new0 (float, eg_band_sums_count (sums));
  g_autofree float *odd = g_new0 (float, eg_band_sums_count (sums));
  Summing summing = { sums, { even, odd } };
  g_autoptr (EgCrossSpectra) cross = eg_cross_spectra_new (s.lines, CHANNELS);
  eg_cross_spectra_observe (cross, add_frames, &summing);
  g_autofree float *noise = g_new (float, FRAMES *CHANNELS);
  for (int i = 0; i < FRAMES * CHANNELS; i++)
    noise[i] = g_test_rand_double_range (-1, 1);
  eg_cross_spectra_add (cross, noise, FRAMES);
  eg_cross_spectra_finish (cross);

  g_autoptr (EgField) still = eg_field_new (s.plan, cross);
  g_assert_cmpint (still->count, ==, s.field->count);
  for (int i = 0; i < still->count; i++) {
    EgMatrix *error = s.field->bands[i].cross;
    eg_band_sums_mix (sums, i, (EgBandSumsTerm[]){ { even, 0.5F }, { odd, 0.5F } }, 2, 2.0 / FRAMES,
                      error);
    eg_matrix_add (error, -1, still->bands[i].cross);
    assert_near (sqrt (eg_matrix_inner (error, error)) / eg_matrix_trace (still->bands[i].cross), 0,
                 1e-6);
  }
  eg_band_sums_free (sums);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/shortcuts/unpainted", test_unpainted);
  g_test_add_func ("/shortcuts/what-waits-is-bounded", test_what_waits_is_bounded);
  g_test_add_func ("/shortcuts/sums", test_sums);
  g_test_add_func ("/shortcuts/basis-of-open-array", test_basis_of_open_array);
  eg_test_add_long ("/shortcuts/basis-of-sphere", test_basis_of_sphere);
  return g_test_run ();
}
