/* What holds for every renderer. */
#include "allocations.h"
#include "eg-hearing.h"
#include "eg-scene-encoder.h"
#include "eg-steered-beam.h"

typedef enum {
  BLENDED_DOA = EG_SPEAKER_METHODS,
  SPS_FEEDS,
  BEAM,
  BINAURAL,
  RENDERERS,
} Extra;

static const char PENTAGON[] = "0,72,144,-144,-72";
static const EgWave WAVE = { 72, 0, 80, { 700, 2000 }, 1 };

static EgRenderer *
create (const EgAperture *aperture, int which)
{
  g_test_message ("renderer %d", which);
  if (which < EG_SPEAKER_METHODS)
    return eg_hearing_speakers (aperture, PENTAGON, which);
  if (which == BEAM)
    return eg_steered_beam_new (aperture, eg_direction (WAVE.azimuth_deg, 0));
  g_autoptr (EgPanner) panner = eg_hearing_panner (PENTAGON);
  const EgSpeakerParams params = { aperture, panner, EG_DECODER_SPS, 0.5, NULL };
  if (which != BINAURAL)
    return which == SPS_FEEDS ? eg_decoder_new (&params) : eg_doa_new (&params);
  g_autoptr (EgFilters) ears = eg_hearing_ears (aperture, NULL);
  const EgRotation head = eg_rotation (WAVE.azimuth_deg, 0, 0);
  return eg_binaural_renderer (eg_binaural_new (aperture, ears, &head));
}

/* Two sources and hiss bring the decorrelators in. */
static void
check_blocks (const EgAperture *aperture, EgTake *take)
{
  const int frames = TAKE_FRAMES / 4;
  eg_take_add_hiss (take, 50);
  for (int which = 0; which < RENDERERS; which++) {
    g_autoptr (EgRenderer) whole = create (aperture, which);
    g_autoptr (EgRenderer) pieces = create (aperture, which);
    const int outputs = whole->kind.outputs;
    g_autofree EgTake *expected = eg_take_new (outputs);
    const int before_probe = allocations;
    g_autofree EgTake *actual = eg_take_new (outputs);
    g_assert_cmpint (allocations, >, before_probe);

    const int before = allocations;
    eg_renderer_process (whole, take->samples, expected->samples, frames);
    static const int sizes[] = { 1, 0, 7, 64, 1000, 4099, 255, 2048 };
    for (int done = 0, turn = 0, size = 0; done < frames; done += size, turn++) {
      size = MIN (sizes[turn % G_N_ELEMENTS (sizes)], frames - done);
      eg_renderer_process (pieces, take->samples + done * take->channels,
                           actual->samples + done * outputs, size);
    }
    g_assert_cmpint (allocations, ==, before);
    g_assert_cmpfloat (eg_take_level_db (expected, -1), >, 60);
    g_assert_cmpmem (actual->samples, sizeof (float) * frames * outputs, expected->samples,
                     sizeof (float) * frames * outputs);
  }
}

static const EgWave PAIR[] = { { 72, 0, 80, { 100, 8000 }, 1 }, { -30, 20, 80, { 100, 8000 }, 2 } };

static void
test_blocks_of_ambisonics (void)
{
  g_autoptr (EgAperture) aperture = eg_hearing_ambix (1, TAKE_RATE_HZ);
  g_autofree EgTake *take = eg_take_ambix (1, PAIR, 2);
  check_blocks (aperture, take);
}

static void
test_blocks_of_capsules (void)
{
  g_autoptr (EgAperture) aperture = eg_hearing_array ("array=circular-8");
  g_autofree EgTake *take = eg_take_capsules ("array=circular-8", PAIR, 2);
  check_blocks (aperture, take);
}

/* Before any sound, and again once a burst has left the filters. */
static void
test_silence (void)
{
  g_autoptr (EgAperture) aperture = eg_hearing_array ("array=ambeo");
  g_autofree EgTake *take = eg_take_new (4);
  g_autofree EgTake *silence = eg_take_new (4);
  g_autofree EgTake *burst = eg_take_capsules ("array=ambeo", PAIR, 2);
  eg_take_splice (take, burst, 0.7);
  eg_take_splice (take, silence, 1);
  for (int which = 0; which < RENDERERS; which++) {
    g_autofree EgTake *output = eg_take_render (create (aperture, which), take);
    g_assert_cmpfloat (eg_take_level_db (output, -1), >, 65);
    for (int i = 0; i < TAKE_FRAMES * output->channels; i++) {
      const double time_s = (double) i / output->channels / TAKE_RATE_HZ;
      g_assert_true (time_s > 0.5 && time_s < 1.25 ? isfinite (output->samples[i])
                                                   : output->samples[i] == 0);
    }
  }
}

/* The beams have the wave's level on its loudspeaker, a head in each ear that faces it, and all
 * others in the sum of their channels. */
static void
check_wave (const EgAperture *aperture, const EgTake *take)
{
  g_autofree EgTake *pressure = eg_take_ambix (0, &WAVE, 1);
  for (int which = 0; which < RENDERERS; which++) {
    g_autofree EgTake *output = eg_take_render (create (aperture, which), take);
    const int own = MIN (1, output->channels - 1);
    const bool by_channel = which == EG_SPEAKERS_BEAMS || which == BLENDED_DOA || which == BINAURAL;
    const bool is_loose = which == EG_SPEAKERS_TIME_INTENSITY || which == BINAURAL ||
                          which == SPS_FEEDS || which == BLENDED_DOA;
    assert_near (eg_take_level_db (output, by_channel ? own : -1), eg_take_level_db (pressure, 0),
                 is_loose ? 2 : 0.6);
    for (int other = 0; which != BINAURAL && other < output->channels; other++)
      g_assert_true (other == own ||
                     eg_take_level_db (output, other) < eg_take_level_db (output, own) - 1);
    const bool is_one_omni = which == EG_SPEAKERS_DOA && eg_aperture_is_faceless (aperture);
    assert_near (eg_take_lag (is_one_omni ? take : pressure, 0, output, own), 0,
                 which == BINAURAL ? 8 : 1.5);
  }
}

static void
test_wave_in_ambisonics (void)
{
  g_autoptr (EgAperture) aperture = eg_hearing_ambix (2, TAKE_RATE_HZ);
  g_autofree EgTake *take = eg_take_ambix (2, &WAVE, 1);
  check_wave (aperture, take);
}

static void
test_wave_on_arrays (void)
{
  static const char *const arrays[] = { "array=circular-8", "array=zylia-zm1", "array=tetramic",
                                        "array=hydrophone-tetra radius=0.1 medium=water" };
  for (size_t i = 0; i < G_N_ELEMENTS (arrays); i++) {
    g_test_message ("%s", arrays[i]);
    g_autoptr (EgAperture) aperture = eg_hearing_array (arrays[i]);
    g_autofree EgTake *take = eg_take_capsules (arrays[i], &WAVE, 1);
    check_wave (aperture, take);
  }
}

/* One capsule is 6 dB too loud and 10 samples late, as its table says. */
static void
test_capsule_errors_are_undone (void)
{
  g_autoptr (EgAperture) aperture = eg_hearing_array ("array=tetramic");
  g_autofree EgTake *take = eg_take_capsules ("array=tetramic", &WAVE, 1);
  aperture->array->capsules[0].gain_db = 20 * log10 (2);
  aperture->array->capsules[0].delay_s = 10.0 / TAKE_RATE_HZ;
  for (int i = TAKE_FRAMES - 1; i >= 10; i--)
    take->samples[4 * i] = 2 * take->samples[4 * (i - 10)];
  check_wave (aperture, take);
}

static void
test_other_rates (void)
{
  static const double rates_hz[] = { 1000, 8000, 44100, 192000 };
  g_autofree EgTake *take = eg_take_ambix (1, &WAVE, 1);
  for (size_t i = 0; i < G_N_ELEMENTS (rates_hz); i++)
    for (int which = 0; which < RENDERERS; which++) {
      g_autoptr (EgAperture) aperture = eg_hearing_ambix (1, rates_hz[i]);
      g_autofree EgTake *output = eg_take_render (create (aperture, which), take);
      assert_near (eg_take_level_db (output, -1), WAVE.level_db + (which == BINAURAL ? 3 : 0),
                   which == EG_SPEAKERS_BEAMS || which == BLENDED_DOA || which == BINAURAL ? 4 : 1);
    }
}

/* An array of spaced hydrophones aliases over most of what it records. */
static void
test_level_above_aliasing (void)
{
  const char *array = "array=hydrophone-tetra radius=1 medium=water";
  const EgWave clicks = { 72, 0, 80, { 3000, 16000 }, 1 };
  g_autoptr (EgAperture) aperture = eg_hearing_array (array);
  g_autofree EgTake *take = eg_take_capsules (array, &clicks, 1);
  static const int kinds[] = { BEAM, BINAURAL, EG_SPEAKERS_DECODE, EG_SPEAKERS_COVARIANCE };
  for (size_t i = 0; i < G_N_ELEMENTS (kinds); i++) {
    g_autofree EgTake *output = eg_take_render (create (aperture, kinds[i]), take);
    assert_near (eg_take_level_db (output, kinds[i] == BINAURAL ? 0 : -1), 80,
                 kinds[i] == BEAM ? 0.2 : 2);
  }
}

/* One of them is found to be twice as sensitive as the others. */
static void
test_on_axis_keeps_the_aliased_sound (void)
{
  const double frequency_hz = 12000;
  g_autoptr (EgAperture) aperture =
      eg_hearing_array ("array=hydrophone-tetra radius=1 medium=water");
  g_autoptr (EgMatrix) plain = eg_scene_encoder (aperture, frequency_hz, NULL);
  EgDeviations *deviations = aperture->array->deviations = g_atomic_rc_box_alloc0 (
      sizeof (EgDeviations) + 4 * sizeof (double complex[EG_DEVIATION_STEPS]));
  deviations->capsules = 4;
  for (int step = 0; step < EG_DEVIATION_STEPS; step++)
    deviations->logarithms[2][step] = log (2);
  g_autoptr (EgMatrix) corrected = eg_scene_encoder (aperture, frequency_hz, NULL);
  for (int row = 0; row < plain->rows; row++)
    for (int c = 0; c < 4; c++)
      assert_near (cabs (EG_AT (corrected, row, c) * (c == 2 ? 2 : 1) - EG_AT (plain, row, c)), 0,
                   1e-9);
}

/* Of a file whose third order begins at 3 kHz, the beam must not count on it below. */
static void
test_missing_orders (void)
{
  g_autoptr (EgAperture) aperture = eg_hearing_ambix (3, TAKE_RATE_HZ);
  g_autofree EgTake *take = eg_take_ambix (3, &WAVE, 1);
  aperture->usable[2].low_hz = 3000;
  for (int i = 0; i < 16 * TAKE_FRAMES; i++)
    take->samples[i] *= i % 16 < 9;
  check_wave (aperture, take);
}

static void
test_heights (void)
{
  const char *dome = eg_test_write ("dome.csv",
                                    "azimuth,elevation\n0,0\n60,0\n120,0\n180,0\n-120,0\n-60,0\n"
                                    "45,45\n135,45\n-135,45\n-45,45\n",
                                    -1);
  const EgWave wave = { 135, 45, 80, WAVE.band, 1 };
  g_autoptr (EgAperture) aperture = eg_hearing_ambix (3, TAKE_RATE_HZ);
  g_autofree EgTake *take = eg_take_ambix (3, &wave, 1);
  for (EgSpeakerMethodId id = 0; id < EG_SPEAKERS_TIME_INTENSITY; id++) {
    g_test_message ("%s", eg_speaker_method (id)->name);
    g_autofree EgTake *output = eg_take_render (eg_hearing_speakers (aperture, dome, id), take);
    assert_near (eg_take_level_db (output, id == EG_SPEAKERS_BEAMS ? 7 : -1), 80, 0.6);
    const double lead_db = id == EG_SPEAKERS_DOA || id == EG_SPEAKERS_DIRAC ? 35 : 6;
    for (int other = 0; other < output->channels; other++)
      g_assert_true (other == 7 ||
                     eg_take_level_db (output, other) < eg_take_level_db (output, 7) - lead_db);
  }
}

/* A level layout plays a source from above or below at its azimuth. */
static void
check_elevated (const EgAperture *aperture, const EgTake *take)
{
  g_autoptr (EgPanner) panner = eg_hearing_panner (PENTAGON);
  for (int which = 0; which <= BLENDED_DOA; which++) {
    g_autofree EgTake *output = eg_take_render (create (aperture, which), take);
    EgVector energy = { 0 };
    for (int c = 0; c < output->channels; c++)
      energy = eg_vector_add (energy, eg_take_product (output, c, output, c, 0),
                              eg_panner_speakers (panner)->directions[c]);
    assert_near (eg_azimuth_deg (energy), WAVE.azimuth_deg, 6);
    assert_near (eg_take_level_db (output, -1), 80,
                 which == EG_SPEAKERS_BEAMS || which == BLENDED_DOA ? 3.5 : 1.5);
  }
}

static void
test_elevated_sources (void)
{
  static const char *const arrays[] = { "array=ambeo", "array=zylia-zm1" };
  for (int elevation_deg = -45; elevation_deg < 60; elevation_deg += 75) {
    const EgWave wave = { WAVE.azimuth_deg, elevation_deg, 80, { 200, 3000 }, 1 };
    for (int i = 0; i < 3; i++) {
      g_test_message ("input %d, elevation %d", i, elevation_deg);
      g_autoptr (EgAperture) aperture =
          i < 2 ? eg_hearing_array (arrays[i]) : eg_hearing_ambix (3, TAKE_RATE_HZ);
      g_autofree EgTake *take =
          i < 2 ? eg_take_capsules (arrays[i], &wave, 1) : eg_take_ambix (3, &wave, 1);
      check_elevated (aperture, take);
    }
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/renderers/blocks-of-ambisonics", test_blocks_of_ambisonics);
  eg_test_add_long ("/renderers/blocks-of-capsules", test_blocks_of_capsules);
  g_test_add_func ("/renderers/silence", test_silence);
  g_test_add_func ("/renderers/wave-in-ambisonics", test_wave_in_ambisonics);
  eg_test_add_long ("/renderers/wave-on-arrays", test_wave_on_arrays);
  eg_test_add_long ("/renderers/capsule-errors-are-undone", test_capsule_errors_are_undone);
  eg_test_add_long ("/renderers/other-rates", test_other_rates);
  g_test_add_func ("/renderers/level-above-aliasing", test_level_above_aliasing);
  g_test_add_func ("/renderers/on-axis-keeps-the-aliased-sound",
                   test_on_axis_keeps_the_aliased_sound);
  eg_test_add_long ("/renderers/missing-orders", test_missing_orders);
  eg_test_add_long ("/renderers/elevated-sources", test_elevated_sources);
  g_test_add_func ("/renderers/heights", test_heights);
  return g_test_run ();
}
