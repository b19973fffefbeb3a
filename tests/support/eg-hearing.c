#include "eg-hearing.h"

#include "eg-sofa.h"
#include "eg-speaker-layout.h"

enum {
  LONGEST_LAG = 60
};

EgAperture *
eg_hearing_ambix (int order, double rate_hz)
{
  g_autoptr (EgMatrix) to_n3d = eg_convention_to_n3d (EG_AMBIX, order);
  const EgPlanParams params = { .encoder = { EG_INVERSION_KIRKEBY, 20, order }, .to_n3d = to_n3d };
  return eg_aperture_new (&params, to_n3d->rows, rate_hz);
}

EgAperture *
eg_hearing_array (const char *pairs)
{
  g_autoptr (EgSettings) settings = eg_take_settings ("", pairs);
  g_autoptr (EgArray) array =
      eg_input_load_array (settings, eg_settings_text (settings, EG_SET_ARRAY), NULL, NULL);
  g_assert_nonnull (array);
  int capsules[EG_MAX_CHANNELS];
  for (int i = 0; i < EG_MAX_CHANNELS; i++)
    capsules[i] = i;
  const EgPlanParams params = {
    .array = array,
    .capsules = capsules,
    .encoder = { EG_INVERSION_KIRKEBY, 20, eg_array_highest_order (array) },
  };
  return eg_aperture_new (&params, array->count, TAKE_RATE_HZ);
}

EgPanner *
eg_hearing_panner (const char *speakers)
{
  g_autoptr (EgSettings) settings = eg_settings_new ();
  g_autoptr (GError) error = NULL;
  EgSpeakerLayout layout;
  eg_settings_set (settings, EG_SET_SPEAKERS, speakers, NULL);
  EgPanner *panner = eg_speaker_layout_load (settings, &layout, &error)
                         ? eg_speaker_layout_panner (&layout, NULL, &error)
                         : NULL;
  g_assert_no_error (error);
  return panner;
}

EgRenderer *
eg_hearing_speakers (const EgAperture *aperture, const char *speakers, EgSpeakerMethodId method)
{
  g_autoptr (EgPanner) panner = eg_hearing_panner (speakers);
  const int count = MIN (eg_panner_speakers (panner)->count, EG_MOST_RING_CHANNELS);
  const EgPattern pattern = eg_pattern_design (EG_LAW_TIME_INTENSITY, count, 0.155, 0);
  return eg_speaker_method (method)->create (
      &(EgSpeakerParams){ aperture, panner, .pattern = &pattern });
}

const EgResponseSet *
eg_hearing_head (void)
{
  static EgResponseSet *head;
  g_autofree char *path = eg_sofa_default_head (NULL);
  head = head ? head : eg_sofa_read_head (path, NULL);
  g_assert_nonnull (head);
  return head;
}

EgFilters *
eg_hearing_ears (const EgAperture *aperture, const EgResponseSet *headphones)
{
  return eg_ear_filters (&(EgEarParams){ eg_hearing_head (), headphones, aperture->encoder.order,
                                         aperture->rate_hz, aperture });
}

EgTake *
eg_take_render (EgRenderer *renderer, const EgTake *take)
{
  const int latency = eg_renderer_latency_frames (renderer), rest = TAKE_FRAMES - latency;
  g_assert_cmpint (renderer->kind.inputs, ==, take->channels);
  EgTake *output = eg_take_new (renderer->kind.outputs);
  g_autofree EgTake *silence = eg_take_new (take->channels);
  eg_renderer_process (renderer, take->samples, output->samples, latency);
  eg_renderer_process (renderer, take->samples + latency * take->channels, output->samples, rest);
  eg_renderer_process (renderer, silence->samples, output->samples + rest * output->channels,
                       latency);
  eg_renderer_free (renderer);
  return output;
}

EgTake *
eg_take_load (const char *path)
{
  g_autoptr (EgRecording) recording =
      eg_recording_open ((const char *const[]){ path, NULL }, EG_JOIN_AUTO, 0, NULL, NULL);
  g_assert_nonnull (recording);
  g_assert_cmpint (eg_recording_info (recording)->frames, ==, TAKE_FRAMES);
  EgTake *take = eg_take_new (eg_recording_info (recording)->channels);
  g_assert_cmpint (eg_recording_read (recording, take->samples, TAKE_FRAMES, NULL, NULL), ==,
                   TAKE_FRAMES);
  return take;
}

double
eg_take_product (const EgTake *a, int a_channel, const EgTake *b, int b_channel, int lag)
{
  double sum = 0;
  for (int i = SETTLED_FRAME; i < UNSETTLED_FRAME; i++)
    sum += (double) a->samples[i * a->channels + a_channel] *
           b->samples[(i + lag) * b->channels + b_channel];
  return sum / (UNSETTLED_FRAME - SETTLED_FRAME);
}

double
eg_take_level_db (const EgTake *take, int channel)
{
  double power = 0;
  for (int i = 0; i < take->channels; i++)
    power += channel < 0 || i == channel ? eg_take_product (take, i, take, i, 0) : 0;
  return TAKE_FULL_SCALE_DB + 10 * log10 (power);
}

double
eg_take_error_db (const EgTake *take, const EgTake *ideal)
{
  double error = 0, power = 0;
  for (int i = SETTLED_FRAME; i < UNSETTLED_FRAME; i++)
    for (int c = 0; c < take->channels; c++) {
      const double wanted = ideal->samples[i * ideal->channels + c];
      error += pow (take->samples[i * take->channels + c] - wanted, 2);
      power += wanted * wanted;
    }
  return 10 * log10 (error / power);
}

double
eg_take_lag (const EgTake *a, int a_channel, const EgTake *b, int b_channel)
{
  int best = 0;
  double top = -INFINITY;
  for (int lag = -LONGEST_LAG; lag <= LONGEST_LAG; lag++) {
    const double product = eg_take_product (a, a_channel, b, b_channel, lag);
    best = product > top ? lag : best;
    top = fmax (top, product);
  }
  const double before = eg_take_product (a, a_channel, b, b_channel, best - 1);
  const double after = eg_take_product (a, a_channel, b, b_channel, best + 1);
  return best + (before - after) / (2 * (before + after - 2 * top));
}
