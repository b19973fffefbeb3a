#include "eg-stft.h"

#include <string.h>

#include "eg-fft.h"
#include "eg-parallel.h"
#include "eg-vector.h"

struct EgStft {
  int size;
  int hop;
  int inputs;
  int outputs;
  EgFft *fft;
  float *window;
  float *dual;   /* the synthesis window of least squares */
  float *frames; /* [inputs][size] */
  float *sums;   /* [outputs][size] */
};

EgStft *
eg_stft_new (int size, int hop, int inputs, int outputs)
{
  EgStft *stft = g_new (EgStft, 1);
  *stft = (EgStft){ size,
                    hop,
                    inputs,
                    outputs,
                    eg_fft_new_planned (size),
                    eg_hann_window (size),
                    g_new (float, size),
                    g_malloc0_n (inputs * size, sizeof (float)),
                    g_malloc0_n (outputs * size, sizeof (float)) };
  for (int i = 0; i < size; i++) {
    double overlap = 0;
    for (int other = i % hop; other < size; other += hop)
      overlap += stft->window[other] * stft->window[other];
    stft->dual[i] = stft->window[i] / (overlap * size);
  }
  return stft;
}

void
eg_stft_free (EgStft *stft)
{
  eg_fft_free (stft->fft);
  g_free (stft->window);
  g_free (stft->dual);
  g_free (stft->frames);
  g_free (stft->sums);
  g_free (stft);
}

void
eg_stft_analyse (EgStft *stft, const float *samples, int stride, float complex *spectra)
{
  const int size = stft->size, kept = size - stft->hop, bins = size / 2 + 1;
  for (int input = 0; input < stft->inputs; input++) {
    float *frame = stft->frames + input * size;
    memmove (frame, frame + stft->hop, kept * sizeof (float));
    memcpy (frame + kept, samples + input * stride, stft->hop * sizeof (float));
    for (int i = 0; i < size; i++)
      stft->fft->samples[i] = frame[i] * stft->window[i];
    eg_fft_forward (stft->fft);
    memcpy (spectra + input * bins, stft->fft->spectrum, bins * sizeof *spectra);
  }
}

void
eg_stft_synthesise (EgStft *stft, const float complex *spectra, float *samples, int stride)
{
  const int size = stft->size, kept = size - stft->hop, bins = size / 2 + 1;
  for (int output = 0; output < stft->outputs; output++) {
    float *sum = stft->sums + output * size;
    memcpy (stft->fft->spectrum, spectra + output * bins, bins * sizeof *spectra);
    eg_fft_inverse (stft->fft);
    for (int i = 0; i < size; i++)
      sum[i] += stft->fft->samples[i] * stft->dual[i];
    memcpy (samples + output * stride, sum, stft->hop * sizeof (float));
    memmove (sum, sum + stft->hop, kept * sizeof (float));
    memset (sum + kept, 0, stft->hop * sizeof (float));
  }
}

typedef struct {
  EgBinWeights *weights;
  double bin_hz;
  EgResponseFunc response;
  gconstpointer user_data;
} Sampling;

static void
sample_bin (int bin, gpointer user_data)
{
  const Sampling *sampling = user_data;
  EgBinWeights *weights = sampling->weights;
  g_autoptr (EgMatrix) response = sampling->response (bin * sampling->bin_hz, sampling->user_data);
  for (size_t pair = 0; pair < (size_t) weights->outputs * weights->inputs; pair++)
    weights->values[pair * weights->bins + bin] = response->values[pair];
}

EgBinWeights *
eg_bin_weights_new (int outputs, int inputs, int size, double rate_hz, EgResponseFunc response,
                    gconstpointer user_data)
{
  const size_t bins = size / 2 + 1;
  EgBinWeights *weights =
      g_malloc (sizeof (EgBinWeights) + bins * outputs * inputs * sizeof (float complex));
  *weights = (EgBinWeights){ outputs, inputs, (int) bins };
  eg_parallel_for (weights->bins, sample_bin,
                   &(Sampling){ weights, rate_hz / size, response, user_data });
  return weights;
}

EG_VECTORISED static void
add_products (const float complex *a, const float complex *b, int count,
              float complex *restrict sums)
{
  for (int i = 0; i < count; i++)
    sums[i] += a[i] * b[i];
}

void
eg_bin_weights_apply (const EgBinWeights *weights, const float complex *spectra,
                      float complex *mixes)
{
  const size_t bins = weights->bins;
  const float complex *row = weights->values;
  memset (mixes, 0, bins * weights->outputs * sizeof *mixes);
  for (int output = 0; output < weights->outputs; output++)
    for (int input = 0; input < weights->inputs; input++, row += bins)
      add_products (row, spectra + input * bins, weights->bins, mixes + output * bins);
}
