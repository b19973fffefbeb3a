#include "eg-cross-spectra.h"

#include <cblas.h>
#include <string.h>

#include "eg-edges.h"
#include "eg-fft.h"
#include "eg-number.h"
#include "eg-parallel.h"
#include "eg-vector.h"

enum {
  BATCH_BYTES = 48 << 20,
  TILE_FRAMES = 128,
};

static const double LONGEST_REACH_S = 0.05;

typedef struct {
  float *samples; /* [capacity + reach] */
  float offset;
  double gain;
  double delay_s;
  EgFft *fft;
  float complex *factors; /* [lines->bins] */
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
  bool has_just_ended;
  double frame_scale; /* on power */
  float *window;
  Channel *channel;
  int equalised;    /* the first channels */
  double *response; /* [frame_size / 2 + 1], their gain */
  float complex *values;
  EgSpectra batch;
  double complex *sums; /* [lines][channels][channels], on and above the diagonal */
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

static EgCrossSpectra *
create (const EgLines *lines, int channels, int most_frames, double reach_s)
{
  eg_blas_init ();
  const int size = lines->frame_size;
  const size_t frame_bytes = (size_t) channels * lines->bins * sizeof (float complex);
  const int batch_frames = CLAMP (BATCH_BYTES / frame_bytes, 1, (size_t) most_frames);
  const size_t stride = (size_t) lines->bins * batch_frames + EG_LANES;

  EgCrossSpectra *cross = g_new0 (EgCrossSpectra, 1);
  cross->lines = lines;
  cross->channels = channels;
  cross->hop = size / EG_HOPS_PER_FRAME;
  cross->reach = MIN (cross->hop / 2, (int) (reach_s * lines->rate_hz));
  cross->capacity = size + (batch_frames - 1) * cross->hop + cross->reach;
  cross->filled = size - cross->hop;
  /* Two sides in one, Parseval's 1/size, and the 1.5 to which the squared windows add up. */
  cross->frame_scale = 2.0 / size / 1.5;
  cross->values = g_new0 (float complex, stride *channels);
  cross->batch = (EgSpectra){
    .lines = lines, .channels = channels, .channel_stride = stride, .values = cross->values
  };
  cross->window = eg_hann_window (size);

  cross->channel = g_new0 (Channel, channels);
  for (int c = 0; c < channels; c++) {
    cross->channel[c] = (Channel){ .samples = g_new0 (float, cross->capacity + cross->reach),
                                   .fft = eg_fft_new (size),
                                   .factors = g_new (float complex, lines->bins),
                                   .power = g_new0 (double, size / 2 + 1) };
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
  cross->sums = g_new0 (double complex, (size_t) lines->count *channels *channels);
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
  for (int c = 0; c < cross->channels; c++) {
    g_clear_pointer (&cross->channel[c].samples, g_free);
    g_clear_pointer (&cross->channel[c].fft, eg_fft_free);
  }
  g_clear_pointer (&cross->window, g_free);
  g_clear_pointer (&cross->values, g_free);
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
  return response * own->gain * cexp (-2 * G_PI * I * bin * cross->lines->bin_hz * own->delay_s);
}

void
eg_cross_spectra_correct (EgCrossSpectra *cross, int channel, double gain_db, double delay_s)
{
  const EgLines *lines = cross->lines;
  cross->channel[channel].gain = eg_gain_from_db (gain_db);
  cross->channel[channel].delay_s = delay_s;
  for (int i = 0; i < lines->bins; i++)
    cross->channel[channel].factors[i] =
        sqrt (cross->frame_scale * lines->weights[i]) /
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
eg_cross_spectra_observe (EgCrossSpectra *cross, EgSpectraFunc observer, gpointer user_data)
{
  cross->observer = observer;
  cross->observer_data = user_data;
}

/* The part of the buffers that holds the stream, with `margin` samples of padding at each end. */
static void
stream_span (const EgCrossSpectra *cross, int margin, int *begin, int *end)
{
  const gint64 origin = (EG_HOPS_PER_FRAME - 1 - cross->batch.first_frame) * cross->hop;
  *begin = (int) MAX (origin - margin, 0);
  *end = (int) CLAMP (origin + cross->batch.length + margin, 0, cross->capacity);
}

static void
prepare_edges (const EgCrossSpectra *cross, Channel *channel)
{
  int begin, end;
  stream_span (cross, 0, &begin, &end);
  if (cross->batch.first_frame == 0) {
    double sum = 0;
    for (int i = begin; i < end; i++)
      sum += channel->samples[i];
    channel->offset = end > begin ? sum / (end - begin) : 0;
    eg_edge_soften (channel->samples + begin, EG_EDGE_START, end - begin, cross->reach,
                    channel->offset);
  }
  if (cross->has_just_ended)
    eg_edge_soften (channel->samples + end - 1, EG_EDGE_END, end - begin, cross->reach,
                    channel->offset);
}

EG_VECTORISED static void
transform_frame (const EgCrossSpectra *cross, const Channel *channel, int frame,
                 float complex *values)
{
  const int size = cross->lines->frame_size, start = frame * cross->hop;
  int begin, end;
  stream_span (cross, cross->reach, &begin, &end);
  begin = CLAMP (begin - start, 0, size);
  end = CLAMP (end - start, begin, size);

  float *restrict windowed = channel->fft->samples;
  const float *restrict samples = channel->samples + start, *restrict window = cross->window;
  const float offset = channel->offset;
  memset (windowed, 0, begin * sizeof (float));
  for (int i = begin; i < end; i++)
    windowed[i] = (samples[i] - offset) * window[i];
  memset (windowed + end, 0, (size - end) * sizeof (float));
  eg_fft_forward (channel->fft);

  float *restrict parts = (float *) channel->fft->spectrum;
  double *restrict power = channel->power;
  for (int bin = 0; bin <= size / 2; bin++)
    power[bin] += parts[2 * bin] * parts[2 * bin] + parts[2 * bin + 1] * parts[2 * bin + 1];

  const EgLines *lines = cross->lines;
  float *restrict in_band = parts + 2 * lines->first_bin;
  const float *restrict factors = (const float *) channel->factors;
  for (int i = 0, count = 2 * lines->bins; i < count; i += 2) {
    const float real = in_band[i], imaginary = in_band[i + 1];
    in_band[i] = real * factors[i] - imaginary * factors[i + 1];
    in_band[i + 1] = real * factors[i + 1] + imaginary * factors[i];
  }
  for (const EgLine *line = lines->lines; line < lines->lines + lines->count; line++) {
    const size_t before = (size_t) (line->first_bin - lines->first_bin) * cross->batch.frames;
    memcpy (values + before + frame * line->bins, parts + 2 * line->first_bin,
            line->bins * sizeof *values);
  }
}

static void
transform_channel (int index, gpointer user_data)
{
  const EgCrossSpectra *cross = user_data;
  Channel *channel = &cross->channel[index];
  prepare_edges (cross, channel);
  for (int frame = 0; frame < cross->batch.frames; frame++)
    transform_frame (cross, channel, frame, cross->values + index * cross->batch.channel_stride);
  const int used = cross->batch.frames * cross->hop;
  memmove (channel->samples, channel->samples + used,
           (cross->capacity + cross->reach - used) * sizeof (float));
}

/* Batches are summed in double precision, so that a day is as exact as a second. */
static void
accumulate_line (int line, gpointer user_data)
{
  const EgCrossSpectra *cross = user_data;
  const int channels = cross->summed;
  g_autofree float complex *product = g_new (float complex, channels *(channels + 1));
  cblas_cherk (CblasRowMajor, CblasUpper, CblasNoTrans, channels,
               cross->lines->lines[line].bins * cross->batch.frames, 1,
               eg_spectra_of_line (&cross->batch, line), (int) cross->batch.channel_stride, 0,
               product, channels);
  double complex *sums = cross->sums + (size_t) line * channels * channels;
  for (int row = 0; row < channels; row++)
    for (int i = row * channels + row; i < (row + 1) * channels; i++)
      sums[i] += product[i];
}

static int
frames_per_batch (const EgCrossSpectra *cross)
{
  return cross->capacity / cross->hop - (EG_HOPS_PER_FRAME - 1);
}

static void
process_batch (EgCrossSpectra *cross, int frames)
{
  cross->batch.frames = frames;
  eg_parallel_for (cross->channels, transform_channel, cross);
  if (cross->sums)
    eg_parallel_for (cross->lines->count, accumulate_line, cross);
  if (cross->observer)
    cross->observer (&cross->batch, cross->observer_data);
  cross->batch.first_frame += frames;
  cross->has_just_ended = false;
  cross->filled = cross->capacity - frames * cross->hop;
}

/* A tile stays in the cache while each channel is picked from it. */
static void
add_tile (const Channel *channel, size_t channels, int place, const float *samples, int frames)
{
  for (size_t c = 0; c < channels; c++) {
    float *restrict planar = channel[c].samples + place;
    for (int i = 0; i < frames; i++)
      planar[i] = samples[i * channels + c];
  }
}

void
eg_cross_spectra_add_beside (EgCrossSpectra *cross, const float *samples, const float *others,
                             int frames)
{
  const size_t channels = others ? cross->summed : cross->channels;
  const size_t rest = cross->channels - channels;
  for (size_t done = 0; frames > 0;) {
    const int tile = MIN (MIN (frames, TILE_FRAMES), cross->capacity - cross->filled);
    add_tile (cross->channel, channels, cross->filled, samples + done * channels, tile);
    if (others)
      add_tile (cross->channel + channels, rest, cross->filled, others + done * rest, tile);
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
  const double complex *sums = cross->sums + (size_t) line * channels * channels;
  EgMatrix *matrix = eg_matrix_new (channels, channels);
  for (int row = 0; row < channels; row++)
    for (int column = row; column < channels; column++) {
      EG_AT (matrix, row, column) =
          sums[row * channels + column] / (double) MAX (cross->batch.length, 1);
      EG_AT (matrix, column, row) = conj (EG_AT (matrix, row, column));
    }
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
