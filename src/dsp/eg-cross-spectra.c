#include "eg-cross-spectra.h"

#include <cblas.h>
#include <string.h>

#include "eg-edges.h"
#include "eg-frame-spectra.h"
#include "eg-number.h"
#include "eg-outer-sum.h"
#include "eg-parallel.h"
#include "eg-product.h"
#include "eg-transpose.h"

enum {
  BATCH_BYTES = 48 << 20,
  LINES_AT_ONCE = 16,
};

static const double LONGEST_REACH_S = 0.05;

typedef struct {
  float *samples; /* [capacity + reach] */
  float offset;
  double gain;
  double delay_s;
  float complex *factors; /* [lines->bins], and EG_LANES spare */
  double *power;          /* [frame_size / 2 + 1] */
} Channel;

struct EgCrossSpectra {
  const EgLines *lines;
  int channels;
  int summed; /* the first channels */
  int hop;
  int reach;    /* of the softened edges, to either side of each cut */
  int capacity; /* samples in a batch of frames, and a reach more, in case the stream ends there */
  int filled;
  int centred; /* of those, the first have had their offset taken off */
  bool is_start_unused;
  bool has_just_ended;
  double frame_scale; /* on power */
  EgSharedFft *fft;
  float *planes; /* [channels][plane_step], the channels' samples */
  size_t plane_step;
  Channel *channel;
  int equalised;    /* the first channels */
  double *response; /* [frame_size / 2 + 1], their gain */
  float complex *values;
  EgSpectra batch;
  double *sums;    /* [lines][channels][channels], as eg-outer-sum.h holds them */
  EgLoop *summing; /* of the last batch, while the next one's samples come in; or NULL */
  EgSpectraFunc observer;
  gpointer observer_data;
};

const float complex *
eg_spectra_of_line (const EgSpectra *spectra, int line)
{
  const int bin = spectra->lines->lines[line].first_bin - spectra->lines->first_bin;
  return spectra->values + (size_t) bin * spectra->frames;
}

float complex *
eg_spectra_mix (const EgSpectra *spectra, int line, const EgMatrix *mixes, int rows)
{
  const int count = spectra->lines->lines[line].bins * spectra->frames;
  const float complex one = 1, zero = 0;
  float complex *signals = g_new0 (float complex, (size_t) (rows + 1) * count);
  g_autofree float complex *weights = eg_matrix_to_single (mixes, rows, 1);
  cblas_cgemm (CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, count, mixes->columns, &one,
               weights, mixes->columns, eg_spectra_of_line (spectra, line),
               (int) spectra->channel_stride, &zero, signals, count);
  return signals;
}

/* The share of a squared Hann window that lies before this share of its length. */
static double
window_energy_before (double share)
{
  const double x = CLAMP (share, 0, 1);
  return x - sin (2 * G_PI * x) * 2 / (3 * G_PI) + sin (4 * G_PI * x) / (12 * G_PI);
}

double
eg_spectra_held_length (const EgSpectra *spectra, int frame)
{
  const double size = spectra->lines->frame_size, hop = size / EG_HOPS_PER_FRAME;
  const double start = (double) (spectra->first_frame + frame - (EG_HOPS_PER_FRAME - 1)) * hop;
  return hop * (window_energy_before (((double) spectra->length - start) / size) -
                window_energy_before (-start / size));
}

/* A fresh page that is read before it is written faults twice, and holds up the other threads. */
static double *
written_zeros (size_t count)
{
  return memset (g_new (double, count), 0, count * sizeof (double));
}

static EgCrossSpectra *
create (const EgLines *lines, int channels, int most_frames, double reach_s)
{
  eg_blas_init ();
  const int size = lines->frame_size;
  const size_t frame_bytes = (size_t) channels * lines->bins * sizeof (float complex);
  const int batch_frames = CLAMP (BATCH_BYTES / frame_bytes, 1, (size_t) most_frames);
  const size_t stride = eg_spread_floats (2 * ((size_t) lines->bins * batch_frames + EG_LANES)) / 2;
  const size_t rows = (size_t) (channels + EG_LANES - 1) / EG_LANES * EG_LANES;

  EgCrossSpectra *cross = g_new0 (EgCrossSpectra, 1);
  cross->lines = lines;
  cross->channels = channels;
  cross->hop = size / EG_HOPS_PER_FRAME;
  cross->reach = MIN (cross->hop / 2, (int) (reach_s * lines->rate_hz));
  cross->capacity = size + (batch_frames - 1) * cross->hop + cross->reach;
  cross->filled = size - cross->hop;
  /* Two sides in one, Parseval's 1/size, and the 1.5 to which the squared windows add up. */
  cross->frame_scale = 2.0 / size / 1.5;
  cross->values = (float complex *) eg_aligned_floats (2 * stride * rows);
  cross->batch = (EgSpectra){
    .lines = lines, .channels = channels, .channel_stride = stride, .values = cross->values
  };
  /* A live map cannot wait for a measured plan. */
  cross->fft = eg_shared_fft_new (size, most_frames > 1 ? channels : 1, false);
  cross->plane_step = eg_spread_floats (cross->capacity + cross->reach);
  cross->planes = eg_aligned_floats (cross->plane_step * channels);

  cross->channel = g_new0 (Channel, channels);
  for (int c = 0; c < channels; c++) {
    cross->channel[c] = (Channel){ .samples = cross->planes + c * cross->plane_step,
                                   .factors = g_new0 (float complex, lines->bins + EG_LANES),
                                   .power = written_zeros (size / 2 + 1) };
    eg_cross_spectra_correct (cross, c, 0, 0);
  }
  return cross;
}

EgCrossSpectra *
eg_cross_spectra_new_unsummed (const EgLines *lines, int channels)
{
  return create (lines, channels, EG_MOST_FRAMES_AT_ONCE, LONGEST_REACH_S);
}

EgCrossSpectra *
eg_cross_spectra_new_live (const EgLines *lines, int channels)
{
  EgCrossSpectra *cross = create (lines, channels, 1, 0);
  cross->filled = 0;
  cross->batch.first_frame = EG_HOPS_PER_FRAME - 1;
  return cross;
}

EgCrossSpectra *
eg_cross_spectra_new_beside (const EgLines *lines, int channels, int others)
{
  EgCrossSpectra *cross = eg_cross_spectra_new_unsummed (lines, channels + others);
  cross->summed = channels;
  cross->sums = written_zeros ((size_t) lines->count * channels * channels);
  return cross;
}

EgCrossSpectra *
eg_cross_spectra_new (const EgLines *lines, int channels)
{
  return eg_cross_spectra_new_beside (lines, channels, 0);
}

static void
free_buffers (EgCrossSpectra *cross)
{
  eg_parallel_finish (g_steal_pointer (&cross->summing));
  g_clear_pointer (&cross->planes, g_aligned_free);
  g_clear_pointer (&cross->fft, eg_shared_fft_free);
  g_clear_pointer (&cross->values, g_aligned_free);
}

void
eg_cross_spectra_free (EgCrossSpectra *cross)
{
  free_buffers (cross);
  for (int c = 0; c < cross->channels; c++) {
    g_free (cross->channel[c].factors);
    g_free (cross->channel[c].power);
  }
  g_free (cross->channel);
  g_free (cross->response);
  g_free (cross->sums);
  g_free (cross);
}

double complex
eg_cross_spectra_deviation (const EgCrossSpectra *cross, int channel, int bin)
{
  const Channel *own = &cross->channel[channel];
  const double response = channel < cross->equalised ? cross->response[bin] : 1;
  const double turns = bin * cross->lines->bin_hz * own->delay_s;
  return response * own->gain * (turns == 0 ? 1 : cexp (-2 * G_PI * I * turns));
}

void
eg_cross_spectra_correct (EgCrossSpectra *cross, int channel, double gain_db, double delay_s)
{
  const EgLines *lines = cross->lines;
  Channel *own = &cross->channel[channel];
  own->gain = eg_gain_from_db (gain_db);
  own->delay_s = delay_s;
  const Channel *first = cross->channel;
  if (own != first && own->gain == first->gain && own->delay_s == first->delay_s &&
      (cross->equalised == 0 || channel < cross->equalised)) {
    memcpy (own->factors, first->factors, lines->bins * sizeof (float complex));
    return;
  }
  for (int i = 0; i < lines->bins; i++)
    own->factors[i] = sqrt (cross->frame_scale * lines->weights[i]) /
                      eg_cross_spectra_deviation (cross, channel, lines->first_bin + i);
}

void
eg_cross_spectra_equalise (EgCrossSpectra *cross, int channels, const EgCurve *response)
{
  const EgLines *lines = cross->lines;
  cross->equalised = channels;
  cross->response = g_new (double, lines->frame_size / 2 + 1);
  for (int bin = 0; bin <= lines->frame_size / 2; bin++)
    cross->response[bin] = eg_gain_from_db (eg_curve_db (response, bin * lines->bin_hz));
  for (int c = 0; c < channels; c++)
    for (int i = 0; i < lines->bins; i++)
      cross->channel[c].factors[i] /= cross->response[lines->first_bin + i];
}

void
eg_cross_spectra_spare_start (EgCrossSpectra *cross)
{
  cross->is_start_unused = true;
}

void
eg_cross_spectra_observe (EgCrossSpectra *cross, EgSpectraFunc observer, gpointer user_data)
{
  cross->observer = observer;
  cross->observer_data = user_data;
}

/* The part of the buffers that holds the stream. The rest is zeros, but for the softened edges. */
static void
stream_span (const EgCrossSpectra *cross, int *begin, int *end)
{
  const gint64 origin = (EG_HOPS_PER_FRAME - 1 - cross->batch.first_frame) * cross->hop;
  *begin = (int) MAX (origin, 0);
  *end = (int) CLAMP (origin + cross->batch.length, 0, cross->capacity);
}

EG_WIDELY_VECTORISED static void
prepare_samples (const EgCrossSpectra *cross, Channel *channel)
{
  float *samples = channel->samples;
  int begin, end;
  stream_span (cross, &begin, &end);
  if (cross->batch.first_frame == 0) {
    double sum = 0;
    for (int i = begin; i < end; i++)
      sum += samples[i];
    channel->offset = end > begin ? sum / (end - begin) : 0;
  }
  const float offset = channel->offset;
  for (int i = MAX (begin, cross->centred); i < end; i++)
    samples[i] -= offset;
  if (cross->batch.first_frame == 0 && !cross->is_start_unused)
    eg_edge_soften (samples + begin, EG_EDGE_START, end - begin, cross->reach);
  if (cross->has_just_ended) {
    memset (samples + end, 0, (cross->capacity + cross->reach - end) * sizeof (float));
    eg_edge_soften (samples + end - 1, EG_EDGE_END, end - begin, cross->reach);
  }
}

static void
transform_channel (int index, gpointer user_data)
{
  const EgCrossSpectra *cross = user_data;
  Channel *channel = &cross->channel[index];
  prepare_samples (cross, channel);
  const EgFrameSpectra spectra =
      eg_frame_spectra (cross->lines, cross->fft, channel->samples, cross->hop, cross->batch.frames,
                        cross->sums != NULL);
  if (cross->sums)
    eg_frame_spectra_add_power (&spectra, channel->power);
  eg_frame_spectra_weigh (&spectra, channel->factors,
                          cross->values + index * cross->batch.channel_stride);
  const int used = cross->batch.frames * cross->hop, kept = cross->capacity + cross->reach - used;
  memmove (channel->samples, channel->samples + used, kept * sizeof (float));
  if (cross->has_just_ended)
    memset (channel->samples + kept, 0, used * sizeof (float));
}

/* Batches are summed in double precision, so that a day is as exact as a second. */
static void
accumulate_lines (int run, gpointer user_data)
{
  const EgCrossSpectra *cross = user_data;
  const size_t channels = cross->summed;
  /* The widest lines come first, so that the threads end together. */
  const int end = cross->lines->count - run * LINES_AT_ONCE;
  for (int line = MAX (0, end - LINES_AT_ONCE); line < end; line++)
    eg_outer_sum_add (eg_spectra_of_line (&cross->batch, line), cross->batch.channel_stride,
                      cross->summed, cross->lines->lines[line].bins * cross->batch.frames,
                      cross->sums + line * channels * channels);
}

static int
frames_per_batch (const EgCrossSpectra *cross)
{
  return cross->capacity / cross->hop - (EG_HOPS_PER_FRAME - 1);
}

static void
process_batch (EgCrossSpectra *cross, int frames)
{
  eg_parallel_finish (g_steal_pointer (&cross->summing));
  cross->batch.frames = frames;
  eg_parallel_for (cross->channels, transform_channel, cross);
  if (cross->sums)
    cross->summing = eg_parallel_start ((cross->lines->count + LINES_AT_ONCE - 1) / LINES_AT_ONCE,
                                        accumulate_lines, cross);
  if (cross->observer) {
    eg_parallel_finish (g_steal_pointer (&cross->summing));
    cross->observer (&cross->batch, cross->observer_data);
  }
  cross->batch.first_frame += frames;
  cross->has_just_ended = false;
  cross->centred = cross->filled = cross->capacity - frames * cross->hop;
}

void
eg_cross_spectra_add_beside (EgCrossSpectra *cross, const float *samples, const float *others,
                             int frames)
{
  const size_t channels = others ? cross->summed : cross->channels;
  const size_t rest = cross->channels - channels;
  for (size_t done = 0; frames > 0;) {
    const int tile = MIN (frames, cross->capacity - cross->filled);
    float *planes = cross->planes + cross->filled;
    eg_transpose (samples + done * channels, channels, tile, (int) channels, planes,
                  cross->plane_step);
    if (others)
      eg_transpose (others + done * rest, rest, tile, (int) rest,
                    planes + channels * cross->plane_step, cross->plane_step);
    done += tile;
    frames -= tile;
    cross->filled += tile;
    cross->batch.length += tile;
    if (cross->filled == cross->capacity)
      process_batch (cross, frames_per_batch (cross));
  }
}

void
eg_cross_spectra_add (EgCrossSpectra *cross, const float *samples, int frames)
{
  eg_cross_spectra_add_beside (cross, samples, NULL, frames);
}

void
eg_cross_spectra_finish (EgCrossSpectra *cross)
{
  const gint64 frames = (cross->batch.length + cross->hop - 1) / cross->hop + EG_HOPS_PER_FRAME - 1;
  cross->has_just_ended = true;
  while (cross->batch.first_frame < frames)
    process_batch (cross, (int) MIN (frames - cross->batch.first_frame, frames_per_batch (cross)));
  free_buffers (cross);

  const double scale = cross->frame_scale / MAX (cross->batch.length, 1);
  for (int c = 0; c < cross->channels; c++)
    for (int bin = 0; bin <= cross->lines->frame_size / 2; bin++)
      cross->channel[c].power[bin] *= bin % (cross->lines->frame_size / 2) ? scale : scale / 2;
}

const EgLines *
eg_cross_spectra_lines (const EgCrossSpectra *cross)
{
  return cross->lines;
}

double
eg_cross_spectra_duration_s (const EgCrossSpectra *cross)
{
  return (double) cross->batch.length / cross->lines->rate_hz;
}

EgMatrix *
eg_cross_spectra_matrix (const EgCrossSpectra *cross, int line)
{
  const int channels = cross->summed;
  const double *sums = cross->sums + (size_t) line * channels * channels;
  const double factor = 1 / (double) MAX (cross->batch.length, 1);
  EgMatrix *matrix = eg_matrix_new (channels, channels);
  for (int row = 0; row < channels; row++)
    for (int column = 0; column < channels; column++)
      EG_AT (matrix, row, column) = factor * eg_outer_sum_at (sums, channels, row, column);
  return matrix;
}

double
eg_cross_spectra_frequency_hz (const EgCrossSpectra *cross, int line)
{
  const EgLine span = cross->lines->lines[line];
  double power = 0, moment = 0;
  for (int c = 0; c < cross->summed; c++)
    for (int bin = span.first_bin; bin < span.first_bin + span.bins; bin++) {
      const double weighted = cross->channel[c].power[bin] *
                              eg_norm (cross->channel[c].factors[bin - cross->lines->first_bin]);
      power += weighted;
      moment += weighted * bin;
    }
  return power > 0 ? moment / power * cross->lines->bin_hz
                   : eg_lines_centre_hz (cross->lines, line);
}

const double *
eg_cross_spectra_power (const EgCrossSpectra *cross, int channel)
{
  return cross->channel[channel].power;
}

EgCrossSpectra *
eg_cross_spectra_new_powers (const EgLines *lines, int channels)
{
  EgCrossSpectra *powers = g_new0 (EgCrossSpectra, 1);
  powers->lines = lines;
  powers->channels = channels;
  powers->channel = g_new0 (Channel, channels);
  for (int c = 0; c < channels; c++)
    powers->channel[c].power = g_new0 (double, lines->frame_size / 2 + 1);
  return powers;
}

EG_VECTORISED void
eg_cross_spectra_blend_power (EgCrossSpectra *powers, int channel, double kept, double gain,
                              const float *added)
{
  double *power = powers->channel[channel].power;
  for (int bin = 0, bins = powers->lines->frame_size / 2 + 1; bin < bins; bin++)
    power[bin] = kept * power[bin] + gain * added[bin];
}

EgCrossSpectra *
eg_cross_spectra_powers_on (const EgCrossSpectra *cross, const EgLines *lines)
{
  EgCrossSpectra *powers = eg_cross_spectra_new_powers (lines, cross->summed);
  const double step = lines->bin_hz / cross->lines->bin_hz;
  const int joined = MAX (1, (int) lround (step)), last = cross->lines->frame_size / 2;
  for (int c = 0; c < cross->summed; c++) {
    double *power = powers->channel[c].power;
    for (int bin = lines->first_bin; bin < lines->first_bin + lines->bins; bin++) {
      const int first = (int) (bin * step + 0.5) - joined / 2;
      for (int own = first; own < first + joined && own <= last; own++)
        power[bin] += cross->channel[c].power[own] * step / joined;
    }
  }
  return powers;
}
