#include "eg-prediction.h"

#include <math.h>
#include <string.h>

#include "eg-fft.h"
#include "eg-limits.h"
#include "eg-parallel.h"
#include "eg-vector.h"

typedef struct {
  EgFft *fft;
  float complex *transfers; /* [used][bins] */
  float *sums;              /* [size], from the start of the last frame */
} Channel;

struct EgPrediction {
  EgReader references;
  int used;
  int indices[EG_MAX_REFERENCES]; /* [used] */
  int size;
  int hop;
  int first_bin;
  int bins;
  float *window;
  float *samples;         /* [size][references] */
  float complex *spectra; /* [used][bins] */
  gint64 origin;
  gint64 whole_frames;
  gint64 last_frame; /* frame f starts f hops after the origin; its first hop is complete */
  int channels;
  Channel channel[];
};

static void
find_transfers (EgPrediction *prediction, const EgCrossSpectra *cross, const EgCoherence *coherence,
                EgReferenceSet set)
{
  for (int i = 0; i < prediction->bins; i++) {
    const int bin = prediction->first_bin + i;
    g_autoptr (EgMatrix) transfer = eg_coherence_transfer (coherence, set, bin);
    for (int c = 0; c < prediction->channels; c++) {
      const double complex factor = eg_cross_spectra_deviation (cross, c, bin) / prediction->size;
      for (size_t k = 0; k < (size_t) prediction->used; k++)
        prediction->channel[c].transfers[k * prediction->bins + i] =
            factor * EG_AT (transfer, c, prediction->indices[k]);
    }
  }
}

static gint64
count_whole_frames (int size, gint64 length)
{
  return MAX (1, (length - size) / (size / EG_HOPS_PER_FRAME) + 1);
}

void
eg_prediction_span (const EgLines *lines, gint64 *first_frame, gint64 *frames)
{
  const int hop = lines->frame_size / EG_HOPS_PER_FRAME;
  *first_frame += hop;
  *frames = (count_whole_frames (lines->frame_size, *frames) + EG_HOPS_PER_FRAME - 3) * hop;
}

EgPrediction *
eg_prediction_new (const EgCrossSpectra *cross, const EgCoherence *coherence, EgReferenceSet set,
                   int channels, EgReader references, gint64 first_frame)
{
  const EgLines *lines = eg_cross_spectra_lines (cross);
  const int size = lines->frame_size;
  const size_t values = (size_t) __builtin_popcount (set) * lines->bins;
  EgPrediction *prediction = g_malloc (sizeof (EgPrediction) + channels * sizeof (Channel));
  *prediction =
      (EgPrediction){ .references = references,
                      .size = size,
                      .hop = size / EG_HOPS_PER_FRAME,
                      .first_bin = lines->first_bin,
                      .bins = lines->bins,
                      .window = eg_hann_window (size),
                      .samples = g_new (float, (size_t) size *references.channels),
                      .spectra = g_new (float complex, values),
                      .origin = first_frame,
                      .whole_frames = count_whole_frames (
                          size, llround (eg_cross_spectra_duration_s (cross) * lines->rate_hz)),
                      .last_frame = G_MAXINT64,
                      .channels = channels };
  for (int reference = 0; reference < references.channels; reference++)
    if (set & eg_reference_bit (reference))
      prediction->indices[prediction->used++] = reference;
  for (int c = 0; c < channels; c++)
    prediction->channel[c] =
        (Channel){ eg_fft_new (size), g_new (float complex, values), g_new0 (float, size) };
  find_transfers (prediction, cross, coherence, set);
  return prediction;
}

void
eg_prediction_free (EgPrediction *prediction)
{
  for (int c = 0; c < prediction->channels; c++) {
    eg_fft_free (prediction->channel[c].fft);
    g_free (prediction->channel[c].transfers);
    g_free (prediction->channel[c].sums);
  }
  g_free (prediction->window);
  g_free (prediction->samples);
  g_free (prediction->spectra);
  g_free (prediction);
}

EG_VECTORISED static void
predict_channel (int index, gpointer user_data)
{
  const EgPrediction *prediction = user_data;
  const Channel *channel = &prediction->channel[index];
  const int size = prediction->size, hop = prediction->hop;
  memset (channel->fft->spectrum, 0, (size / 2 + 1) * sizeof (float complex));
  float complex *restrict spectrum = channel->fft->spectrum + prediction->first_bin;
  for (size_t k = 0, bins = prediction->bins; k < (size_t) prediction->used; k++)
    for (size_t i = 0; i < bins; i++)
      spectrum[i] += channel->transfers[k * bins + i] * prediction->spectra[k * bins + i];
  eg_fft_inverse (channel->fft);
  memmove (channel->sums, channel->sums + hop, (size - hop) * sizeof (float));
  memset (channel->sums + size - hop, 0, hop * sizeof (float));
  for (int i = 0; i < size; i++)
    channel->sums[i] += channel->fft->samples[i] * prediction->window[i];
}

static bool
add_frame (EgPrediction *prediction, gint64 frame, GError **error)
{
  const EgReader *reader = &prediction->references;
  if (frame < 0 || frame >= prediction->whole_frames)
    memset (prediction->samples, 0, sizeof (float) * prediction->size * reader->channels);
  else if (!reader->read (prediction->origin + frame * prediction->hop, prediction->size,
                          prediction->samples, reader->user_data, error))
    return false;
  EgFft *fft = prediction->channel[0].fft;
  for (size_t k = 0; k < (size_t) prediction->used; k++) {
    for (size_t i = 0; i < (size_t) prediction->size; i++)
      fft->samples[i] = prediction->window[i] *
                        prediction->samples[i * reader->channels + prediction->indices[k]];
    eg_fft_forward (fft);
    memcpy (prediction->spectra + k * prediction->bins, fft->spectrum + prediction->first_bin,
            prediction->bins * sizeof (float complex));
  }
  eg_parallel_for (prediction->channels, predict_channel, prediction);
  prediction->last_frame = frame;
  return true;
}

static float
squared_windows (const EgPrediction *prediction, gint64 frame, int place)
{
  float sum = 0;
  for (int back = 0; back < EG_HOPS_PER_FRAME; back++)
    if (frame - back >= 0 && frame - back < prediction->whole_frames)
      sum += powf (prediction->window[place + back * prediction->hop], 2);
  return sum;
}

bool
eg_prediction_add (EgPrediction *prediction, gint64 first_frame, int frames, float factor,
                   float *samples, GError **error)
{
  first_frame -= prediction->origin;
  for (int done = 0; done < frames;) {
    const gint64 frame = (first_frame + done) / prediction->hop;
    /* After a leap, the frames that overlap this one push all else out of the sums. */
    if (frame < prediction->last_frame || frame > prediction->last_frame + EG_HOPS_PER_FRAME)
      prediction->last_frame = frame - EG_HOPS_PER_FRAME;
    while (prediction->last_frame < frame)
      if (!add_frame (prediction, prediction->last_frame + 1, error))
        return false;
    const int start = (int) (first_frame + done - frame * prediction->hop);
    const int count = MIN (frames - done, prediction->hop - start);
    for (int i = 0; i < count; i++) {
      const float gain = factor / squared_windows (prediction, frame, start + i);
      for (int c = 0; c < prediction->channels; c++)
        samples[(size_t) (done + i) * prediction->channels + c] +=
            gain * prediction->channel[c].sums[start + i];
    }
    done += count;
  }
  return true;
}
