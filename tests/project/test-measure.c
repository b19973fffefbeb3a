/* The sweeps through a simulated room, and back to responses. */
#include <mysofa.h>
#include <netcdf.h>

#include "cabin.h"
#include "eg-ears-job.h"
#include "eg-measure-job.h"
#include "eg-sofa.h"
#include "eg-sweep-job.h"

enum {
  SPEAKERS = 6,
  SWEEP_RATE = 16000,
};

#define SWEEPS "rate=16000 sweep=1 decay=0.2 sweep-band=50:22000 "
#define ROOM SWEEPS "speakers=rig.csv "

static const char RIG[] =
    "azimuth,elevation,radius\n0,0,2\n90,0,2.3\n180,0,2\n-90,0,2\n0,90,1.5\n0,-90,2\n";
static const double LEFTNESS[SPEAKERS] = { 0, 1, 0, -1, 0, 0 };

/* From a loudspeaker to a receiver. */
typedef struct {
  double gain;
  int delay_frames;
} Path;

typedef Path (*PathFunc) (int speaker, int receiver);

static Path
to_ears (int speaker, int ear)
{
  const double nearness = LEFTNESS[speaker] * (ear ? -1 : 1);
  return (Path){ 1 + 0.6 * nearness, (int) (-5 * nearness) };
}

static Path
to_centre (G_GNUC_UNUSED int speaker, G_GNUC_UNUSED int receiver)
{
  return (Path){ 1, 0 };
}

static Path
with_a_dead_speaker (int speaker, int ear)
{
  return speaker == 2 ? (Path){ 0, 0 } : to_ears (speaker, ear);
}

static Path
with_a_dead_ear (int speaker, int ear)
{
  return ear ? (Path){ 0, 0 } : to_ears (speaker, ear);
}

static Path
to_capsules (int speaker, int capsule)
{
  return (Path){ 1, (speaker + 1) * capsule % 5 };
}

/* The first is in the middle, and the others are two samples ahead, to the left and above. */
static Path
to_corner (int speaker, int capsule)
{
  static const int AXES[SPEAKERS] = { 1, 2, -1, -2, 3, -3 };
  return (Path){ 1, abs (AXES[speaker]) != capsule ? 0 : AXES[speaker] > 0 ? -2 : 2 };
}

static Path
to_own_ear (int speaker, int ear)
{
  return (Path){ speaker == ear, 0 };
}

/* Each loudspeaker has its own distance, level and colour, distorts, and has a reflection. */
static void
record (const char *pairs, PathFunc path_of, int receivers, int late_frames, const char *name)
{
  g_autoptr (EgSettings) settings = eg_take_settings ("", pairs);
  EgSweepResult result;
  g_assert_true (eg_sweep_job (settings, "sweeps.wav", &result, NULL, NULL));
  g_autoptr (EgRecording) file =
      eg_recording_open ((const char *const[]){ "sweeps.wav", NULL }, EG_JOIN_AUTO, 0, NULL, NULL);
  const int frames = (int) eg_recording_info (file)->frames, length = frames + late_frames + 2000;
  g_autofree float *played = g_malloc_n (frames, result.channels * sizeof (float));
  g_autofree float *heard = g_malloc0_n (length, receivers * sizeof (float));
  g_assert_cmpint (eg_recording_read (file, played, frames, NULL, NULL), ==, frames);
  for (int speaker = 0; speaker < result.channels; speaker++)
    for (int receiver = 0; receiver < receivers; receiver++) {
      const Path path = path_of (speaker, receiver);
      float *to =
          heard + (late_frames + 100 + 9 * speaker + path.delay_frames) * receivers + receiver;
      for (int i = 0; i < frames; i++, to += receivers) {
        const double x = played[i * result.channels + speaker];
        const double sound = path.gain * (0.2 + 0.03 * speaker) * (x + 0.02 * x * x);
        to[0] += sound;
        to[2 * receivers] += 0.1 * speaker * sound;
        to[200 * receivers] += 0.4 * sound;
      }
    }
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  eg_add_white_noise (heard, (size_t) length * receivers, 1e-8, random);
  save_sound (heard, receivers, length, SWEEP_RATE, name);
}

static GError *
measure (const char *recording, const char *pairs, const char *path, GPtrArray *warnings)
{
  g_autoptr (EgSettings) settings = eg_take_settings (recording, pairs);
  GError *error = NULL;
  EgMeasureResult result;
  eg_measure_job (settings, path, &result, NULL, warnings, &error);
  return error;
}

static double complex
response_at (const float *taps, int count, double frequency_hz)
{
  double complex sum = 0;
  for (int i = 0; i < count; i++)
    sum += taps[i] * cexp (-2 * G_PI * I * frequency_hz * i / SWEEP_RATE);
  return sum;
}

/* With one delay for all, which the first response gives. At a third of the rate, the
 * simulated distortion aliases onto the sweep. */
static void
assert_paths (const float *responses, int receivers, int taps, PathFunc path_of)
{
  for (int frequency_hz = 300; frequency_hz < 5000; frequency_hz += 450) {
    const double complex common = response_at (responses, taps, frequency_hz);
    assert_near (cabs (common), 1, 0.02);
    for (int i = 0; i < SPEAKERS * receivers; i++) {
      const Path path = path_of (i / receivers, i % receivers);
      const double complex wanted =
          path.gain * cexp (-2 * G_PI * I * frequency_hz * path.delay_frames / SWEEP_RATE);
      assert_near (
          cabs (response_at (responses + i * taps, taps, frequency_hz) / common / wanted - 1), 0,
          0.03);
    }
  }
}

static void
test_head (void)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_assert_null (measure ("ears.wav", ROOM "centre=centre.wav", "me.sofa", warnings));
  assert_no_warning (warnings);
  int status = 0;
  struct MYSOFA_HRTF *sofa = mysofa_load ("me.sofa", &status);
  g_assert_nonnull (sofa);
  g_assert_cmpint (mysofa_check (sofa), ==, MYSOFA_OK);
  const float fourth[] = { 270, 0, 2 };
  for (int i = 0; i < 3; i++)
    assert_near (sofa->SourcePosition.values[9 + i], fourth[i], 1e-4);
  assert_paths (sofa->DataIR.values, EG_EARS, (int) sofa->N, to_ears);
  mysofa_free (sofa);

  g_autoptr (EgSettings) settings = eg_take_settings ("", "hrtf=me.sofa");
  g_autoptr (EgListener) listener = eg_listener_load (settings, warnings, NULL);
  assert_no_warning (warnings);
  const EgFilters *filters = listener->head->filters;
  const int left = eg_response_set_nearest (listener->head, eg_direction (90, 0));
  assert_near (cabs (response_at (EG_FILTER (filters, left, 0), filters->taps, 1000)), 1.6, 0.03);
}

/* An attribute that is a string, as Python writes one with an accent, stops libmysofa. */
static void
test_head_that_only_netcdf_reads (void)
{
  g_assert_null (measure ("ears.wav", ROOM, "köln.sofa", NULL));
  g_autoptr (EgResponseSet) plain = eg_sofa_read_head ("köln.sofa", NULL);
  int file = 0, status = 0;
  g_assert_cmpint (nc_open ("köln.sofa", NC_WRITE, &file), ==, NC_NOERR);
  nc_put_att_string (file, NC_GLOBAL, "Organization", 1, (const char *[]){ "Köln" });
  nc_put_att_string (file, NC_GLOBAL, "SOFAConventions", 1,
                     (const char *[]){ "SimpleFreeFieldHRIR" });
  nc_close (file);
  g_assert_null (mysofa_load ("köln.sofa", &status));
  g_autoptr (EgResponseSet) accented = eg_sofa_read_head ("köln.sofa", NULL);
  const size_t bytes = sizeof (float) * SPEAKERS * EG_EARS * plain->filters->taps;
  g_assert_cmpmem (accented->filters->coefficients, bytes, plain->filters->coefficients, bytes);
  for (int i = 0; i < SPEAKERS; i++)
    assert_direction (accented->directions[i], plain->directions[i], 1e-3);
}

/* Without a centre the distances still go, and the loudspeakers' colours stay. */
static void
test_head_alone (void)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_assert_null (measure ("ears.wav", ROOM "channels=2,1", "me.sofa", warnings));
  assert_warning (warnings, "--centre");
  assert_warning (warnings, "right side", "--channels");
  g_autoptr (EgSettings) settings = eg_take_settings ("", "hrtf=me.sofa");
  g_autoptr (EgListener) listener = eg_listener_load (settings, warnings, NULL);
  assert_warning (warnings, "me.sofa", "swapped");
  const EgFilters *filters = listener->head->filters;
  const float *front =
      EG_FILTER (filters, eg_response_set_nearest (listener->head, eg_direction (0, 0)), 0);
  const float *below =
      EG_FILTER (filters, eg_response_set_nearest (listener->head, eg_direction (0, -90)), 0);
  assert_near (cabs (response_at (front, filters->taps, 4000)), 0.2, 0.005);
  assert_near (
      cabs (response_at (below, filters->taps, 4000) / response_at (front, filters->taps, 4000) -
            0.35 * 0.5 / 0.2),
      0, 0.03);
}

static void
test_array (void)
{
  record (ROOM, to_capsules, 4, 777, "capsules.wav");
  g_assert_null (
      measure ("capsules.wav", ROOM "array=ambeo centre=centre.wav", "array.sofa", NULL));
  int file = 0, variable = 0, dimension = 0;
  size_t taps = 0;
  double places_m[12];
  g_assert_cmpint (nc_open ("array.sofa", NC_NOWRITE, &file), ==, NC_NOERR);
  nc_inq_dimid (file, "N", &dimension);
  nc_inq_dimlen (file, dimension, &taps);
  g_autofree float *responses = g_new0 (float, taps * 4 * SPEAKERS);
  nc_inq_varid (file, "Data.IR", &variable);
  g_assert_cmpint (nc_get_var_float (file, variable, responses), ==, NC_NOERR);
  nc_inq_varid (file, "ReceiverPosition", &variable);
  g_assert_cmpint (nc_get_var_double (file, variable, places_m), ==, NC_NOERR);
  nc_close (file);
  assert_paths (responses, 4, (int) taps, to_capsules);
  assert_near (places_m[4], -0.014 / sqrt (3), 1e-5);

  GError *error = NULL;
  g_assert_null (eg_sofa_read_head ("array.sofa", &error));
  assert_refusal (error, "array.sofa", "GeneralFIR", "SimpleFreeFieldHRIR");
}

static void
test_array_alone (void)
{
  eg_test_write ("corner.csv", "x,y,z\n0,0,0\n0.0429,0,0\n0,0.0429,0\n0,0,0.0429\n", -1);
  record (ROOM, to_corner, 4, 777, "corner.wav");
  g_assert_null (measure ("corner.wav", ROOM "array=corner.csv", "corner.sofa", NULL));
  g_autoptr (EgResponseTable) table = eg_sofa_read_table ("corner.sofa", NULL, NULL);
  const int bin = (int) (2000 / table->frequencies_hz[1]);
  const double complex first = EG_TABLE_RESPONSE (table, 0, 0)[bin];
  for (int d = 0; d < SPEAKERS; d++)
    for (int capsule = 0; capsule < 4; capsule++) {
      const double lead_m = eg_vector_dot (table->positions_m[capsule], table->directions[d]);
      /* The loudspeakers' colours alone shift the phase by up to 27°. */
      assert_near (eg_degrees (carg (EG_TABLE_RESPONSE (table, d, capsule)[bin] / first)),
                   360 * table->frequencies_hz[bin] * lead_m / 343, 30);
    }
}

static void
test_headphones (void)
{
  record (SWEEPS "speakers=headphones", to_own_ear, 2, 0, "worn.wav");
  g_assert_null (
      measure ("worn.wav", SWEEPS "speakers=headphones length=0.01", "phones.wav", NULL));
  g_autoptr (EgSettings) settings = eg_take_settings ("", "headphones=phones.wav");
  g_autoptr (EgListener) listener = eg_listener_load (settings, NULL, NULL);
  const EgFilters *filters = listener->headphones->filters;
  assert_near (cabs (response_at (EG_FILTER (filters, 0, 0), filters->taps, 4000)), 0.2, 0.005);
  assert_near (cabs (response_at (EG_FILTER (filters, 0, 1), filters->taps, 4000)), 0.23 * 0.9,
               0.005);
}

static void
test_refusals (void)
{
  record (ROOM, with_a_dead_speaker, 2, 0, "dead.wav");
  record (ROOM, with_a_dead_ear, 2, 0, "deaf.wav");
  static const char *const cases[][4] = {
    { "deaf.wav", ROOM, "Channel 2", "microphone" },
    { "dead.wav", ROOM, "5 clear sweeps of 6", "above all 3" },
    { "ears.wav", ROOM "sweep=2", "clear sweeps of 6", "--sweep" },
    { "ears.wav", ROOM "decay=0.4", "clear sweeps of 6", "--decay" },
    { "ears.wav", SWEEPS "speakers=0,90,180,-90", "more sweeps than the 4", "layout" },
    { "ears.wav", ROOM "array=ambeo", "2 channels", "has 4" },
    { "centre.wav", ROOM, "1 channels", "a head has 2" },
    { "ears.wav", ROOM "channels=1,3", "has 2 channels", "asks for channel 3" },
    { "ears.wav", SWEEPS, "--speakers", "" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    GError *error = measure (cases[i][0], cases[i][1], "none.sofa", NULL);
    assert_refusal (error, cases[i][2], cases[i][3]);
  }
  g_assert_false (g_file_test ("none.sofa", G_FILE_TEST_EXISTS));
}

static void
test_damaged_heads (void)
{
  static const EgVector places_m[3];
  static const double distances_m[] = { 1, 1, 1, 1 };
  static const struct {
    int directions;
    int receivers;
    float value;
    const char *words;
  } cases[] = { { 4, 3, 1, "3 receivers" },
                { 2, 2, 1, "2 directions" },
                { 4, 2, 0, "silent" },
                { 4, 2, NAN, "no numbers" } };
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (EgResponseSet) set =
        eg_response_set_new (cases[i].directions, cases[i].receivers, 8, 48000);
    for (int tap = 0; tap < 16; tap++)
      set->filters->coefficients[tap] = cases[i].value;
    g_assert_true (eg_sofa_write ("odd.sofa", set,
                                  &(EgSofaParams){ true, places_m, distances_m, "", "" }, NULL));
    GError *error = NULL;
    g_assert_null (eg_sofa_read_head ("odd.sofa", &error));
    assert_refusal (error, "odd.sofa", cases[i].words);
  }
  g_autofree char *path = eg_sofa_default_head (NULL);
  g_autofree char *bytes = NULL;
  gsize size = 0;
  g_assert_true (g_file_get_contents (path, &bytes, &size, NULL));
  GError *error = NULL;
  g_assert_null (eg_sofa_read_head (eg_test_write ("cut.sofa", bytes, size / 2), &error));
  assert_refusal (error, "cut.sofa", "damaged");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  eg_test_write ("rig.csv", RIG, -1);
  record (ROOM, to_ears, 2, 3 * SWEEP_RATE + 7, "ears.wav");
  record (ROOM, to_centre, 1, 1234, "centre.wav");
  g_test_add_func ("/measure/head", test_head);
  g_test_add_func ("/measure/head-that-only-netcdf-reads", test_head_that_only_netcdf_reads);
  g_test_add_func ("/measure/head-alone", test_head_alone);
  g_test_add_func ("/measure/array", test_array);
  g_test_add_func ("/measure/array-alone", test_array_alone);
  g_test_add_func ("/measure/headphones", test_headphones);
  g_test_add_func ("/measure/refusals", test_refusals);
  g_test_add_func ("/measure/damaged-heads", test_damaged_heads);
  return g_test_run ();
}
