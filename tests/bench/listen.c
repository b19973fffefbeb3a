/* Times each renderer on one thread, in a sound card's blocks, as a multiple of real time and as a
 * ratio to the bare FFTs of its inputs and outputs just before. */
#include <stdio.h>

#include "eg-fft.h"
#include "eg-hearing.h"
#include "eg-number.h"
#include "eg-steered-beam.h"

enum {
  BLOCK_FRAMES = 256,
  FFT_SIZE = 2048,
  TURNS = 5,
  REPEATS = 5,
};

static const EgWave WAVES[] = { { 40, 10, 90, { 20, 20000 }, 1 },
                                { -100, -20, 88, { 20, 20000 }, 2 },
                                { 160, 35, 86, { 20, 20000 }, 3 } };

static double
time_floor_s (int channels)
{
  g_autoptr (EgFft) fft = eg_fft_new_planned (FFT_SIZE);
  const gint64 start_us = g_get_monotonic_time ();
  for (int i = 0; i < TURNS * channels * (2 * TAKE_FRAMES / FFT_SIZE); i++)
    eg_fft_forward (fft);
  return 1e-6 * (g_get_monotonic_time () - start_us);
}

/* A head turns in every block. */
static double
time_renderer_s (EgRenderer *renderer, EgBinaural *binaural, const EgTake *take)
{
  g_autofree EgTake *output = eg_take_new (renderer->kind.outputs);
  const gint64 start_us = g_get_monotonic_time ();
  for (int block = 0; block < TURNS * TAKE_FRAMES / BLOCK_FRAMES; block++) {
    const EgRotation head = eg_rotation (block, 0, 0);
    if (binaural)
      eg_binaural_turn (binaural, &head);
    eg_renderer_process (renderer,
                         take->samples + block * BLOCK_FRAMES % TAKE_FRAMES * take->channels,
                         output->samples, BLOCK_FRAMES);
  }
  return 1e-6 * (g_get_monotonic_time () - start_us);
}

static void
report (const char *input, const char *name, EgRenderer *renderer, EgBinaural *binaural,
        const EgTake *take)
{
  double speeds[REPEATS], ratios[REPEATS];
  for (int i = 0; i < REPEATS; i++) {
    const double floor_s = time_floor_s (renderer->kind.inputs + renderer->kind.outputs);
    const double own_s = time_renderer_s (renderer, binaural, take);
    speeds[i] = TURNS * TAKE_FRAMES / (own_s * TAKE_RATE_HZ);
    ratios[i] = own_s / floor_s;
  }
  const double speed = eg_median (speeds, REPEATS);
  printf ("%-17s %-15s %4.0f times real time (%.0f to %.0f)  ratio %.1f  latency %.0f ms\n", input,
          name, speed, speeds[0], speeds[REPEATS - 1], eg_median (ratios, REPEATS),
          1000.0 * eg_renderer_latency_frames (renderer) / TAKE_RATE_HZ);
  eg_renderer_free (renderer);
}

int
main (void)
{
  static const char *const inputs[] = { "order 4", "array=circular-8", "array=em32" };
  for (size_t i = 0; i < G_N_ELEMENTS (inputs); i++) {
    const int count = G_N_ELEMENTS (WAVES);
    g_autoptr (EgAperture) aperture =
        i ? eg_hearing_array (inputs[i]) : eg_hearing_ambix (4, TAKE_RATE_HZ);
    g_autofree EgTake *take =
        i ? eg_take_capsules (inputs[i], WAVES, count) : eg_take_ambix (4, WAVES, count);
    eg_take_add_hiss (take, 50);
    g_autoptr (EgFilters) ears = eg_hearing_ears (aperture, NULL);
    const EgRotation head = eg_rotation (0, 0, 0);
    EgBinaural *binaural = eg_binaural_new (aperture, ears, &head);
    report (inputs[i], "binaural", eg_binaural_renderer (binaural), binaural, take);
    report (inputs[i], "beam", eg_steered_beam_new (aperture, head.forward), NULL, take);
    for (EgSpeakerMethodId id = 0; id < EG_SPEAKER_METHODS; id++)
      report (inputs[i], eg_speaker_method (id)->name,
              eg_hearing_speakers (aperture, "0,72,144,-144,-72", id), NULL, take);
  }
  return 0;
}
