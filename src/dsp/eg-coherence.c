#include "eg-coherence.h"

#include <math.h>

#include "eg-limits.h"
#include "eg-parallel.h"
#include "eg-vector.h"

/* Of Hann frames that overlap by 75%, from the window's autocorrelation. */
static const double AVERAGES_PER_FRAME_LENGTH = 2.08;
static const double AVERAGES_AT_THE_ENDS = 0.3;

/* One signal times the conjugates of a group of references. */
typedef struct {
  double real[EG_LANES];
  double imaginary[EG_LANES];
} Products;

struct EgCoherence {
  const EgLines *lines;
  int channels;
  int references;
  int groups;
  gint64 length;
  Products *sums; /* [bins][groups][channels + references] */
};

EgCoherence *
eg_coherence_new (const EgLines *lines, int channels, int references)
{
  const int groups = (references + EG_LANES - 1) / EG_LANES;
  const size_t count = (size_t) lines->bins * groups * (channels + references);
  EgCoherence *coherence = g_new (EgCoherence, 1);
  *coherence = (EgCoherence){ lines, channels, references, groups, 0, g_new0 (Products, count) };
  return coherence;
}

void
eg_coherence_free (EgCoherence *coherence)
{
  g_free (coherence->sums);
  g_free (coherence);
}

static Products *
sums_of (const EgCoherence *coherence, int bin, int group)
{
  const size_t place = (size_t) (bin - coherence->lines->first_bin) * coherence->groups + group;
  return coherence->sums + place * (coherence->channels + coherence->references);
}

/* values: the bin in the first channel's first frame */
EG_VECTORISED static void
add_bin (const EgSpectra *spectra, const float complex *values, int frame_stride,
         int first_reference, Products *sums)
{
  EgLanes real[EG_MOST_FRAMES_AT_ONCE] = { 0 }, imaginary[EG_MOST_FRAMES_AT_ONCE] = { 0 };
  for (int lane = 0; lane < MIN (EG_LANES, spectra->channels - first_reference); lane++)
    for (int frame = 0; frame < spectra->frames; frame++) {
      const float complex value =
          values[(first_reference + lane) * spectra->channel_stride + frame * frame_stride];
      real[frame][lane] = crealf (value);
      imaginary[frame][lane] = cimagf (value);
    }
  for (int channel = 0; channel < spectra->channels; channel++) {
    EgLanes real_sum = { 0 }, imaginary_sum = { 0 };
    for (int frame = 0; frame < spectra->frames; frame++) {
      const float complex value = values[channel * spectra->channel_stride + frame * frame_stride];
      real_sum += crealf (value) * real[frame] + cimagf (value) * imaginary[frame];
      imaginary_sum += cimagf (value) * real[frame] - crealf (value) * imaginary[frame];
    }
    for (int lane = 0; lane < EG_LANES; lane++) {
      sums[channel].real[lane] += real_sum[lane];
      sums[channel].imaginary[lane] += imaginary_sum[lane];
    }
  }
}

typedef struct {
  const EgCoherence *coherence;
  const EgSpectra *spectra;
} Batch;

static void
add_line (int index, gpointer user_data)
{
  const Batch *batch = user_data;
  const EgCoherence *coherence = batch->coherence;
  const EgLine line = coherence->lines->lines[index];
  const float complex *values = eg_spectra_of_line (batch->spectra, index);
  for (int i = 0; i < line.bins; i++)
    for (int group = 0; group < coherence->groups; group++)
      add_bin (batch->spectra, values + i, line.bins, coherence->channels + group * EG_LANES,
               sums_of (coherence, line.first_bin + i, group));
}

void
eg_coherence_add (EgCoherence *coherence, const EgSpectra *spectra)
{
  coherence->length = spectra->length;
  eg_parallel_for (coherence->lines->count, add_line, &(Batch){ coherence, spectra });
}

double
eg_independent_averages (const EgLines *lines, gint64 length)
{
  return AVERAGES_PER_FRAME_LENGTH * (double) length / lines->frame_size + AVERAGES_AT_THE_ENDS;
}

static EgMatrix *
rows_of (const EgCoherence *coherence, int bin, int first_row, int rows)
{
  const double scale = 1 / (double) MAX (coherence->length, 1);
  EgMatrix *matrix = eg_matrix_new (rows, coherence->references);
  for (int column = 0; column < matrix->columns; column++) {
    const Products *sums = sums_of (coherence, bin, column / EG_LANES) + first_row;
    for (int row = 0, lane = column % EG_LANES; row < rows; row++)
      EG_AT (matrix, row, column) = scale * (sums[row].real[lane] + I * sums[row].imaginary[lane]);
  }
  return matrix;
}

EgMatrix *
eg_coherence_with_references (const EgCoherence *coherence, int bin)
{
  return rows_of (coherence, bin, 0, coherence->channels);
}

EgMatrix *
eg_coherence_among_references (const EgCoherence *coherence, int bin)
{
  return rows_of (coherence, bin, coherence->channels, coherence->references);
}

/* Gram and Schmidt: the first `rank` rows are mixes wₖ with wⱼᴴ G_rr wₖ = δⱼₖ, the others zero, so
 * that G_rr⁺ = Σ wₖ wₖᴴ. No reference's unit matters. */
static EgMatrix *
independent_mixes (const EgCoherence *coherence, EgReferenceSet set, int bin, int *rank)
{
  const int count = coherence->references;
  g_autoptr (EgMatrix) among = eg_coherence_among_references (coherence, bin);
  EgMatrix *mixes = eg_matrix_new (count, count);
  *rank = 0;
  for (int reference = 0; reference < count; reference++) {
    if (!(set & eg_reference_bit (reference)))
      continue;
    double complex mix[EG_MAX_REFERENCES] = { 0 };
    mix[reference] = 1;
    const double power = creal (EG_AT (among, reference, reference));
    double own = power;
    for (int k = 0; k < *rank; k++) {
      double complex shared = 0;
      for (int i = 0; i < reference; i++)
        shared += conj (EG_AT (mixes, k, i)) * EG_AT (among, i, reference);
      for (int i = 0; i < reference; i++)
        mix[i] -= shared * EG_AT (mixes, k, i);
      own -= eg_norm (shared);
    }
    if (own <= EG_LEAST_OWN_SHARE * power)
      continue;
    for (int i = 0; i <= reference; i++)
      EG_AT (mixes, *rank, i) = mix[i] / sqrt (own);
    ++*rank;
  }
  return mixes;
}

EgMatrix *
eg_coherence_explained (const EgCoherence *coherence, EgReferenceSet set, int line, double *rank)
{
  const EgLine span = coherence->lines->lines[line];
  const int most = __builtin_popcount (set);
  g_autoptr (EgMatrix) parts = eg_matrix_new (coherence->channels, span.bins * most);
  *rank = 0;
  for (int i = 0; i < span.bins; i++) {
    int count;
    g_autoptr (EgMatrix) mixes = independent_mixes (coherence, set, span.first_bin + i, &count);
    g_autoptr (EgMatrix) with = eg_coherence_with_references (coherence, span.first_bin + i);
    g_autoptr (EgMatrix) own = eg_matrix_product (with, EG_AS_IS, mixes, EG_TRANSPOSED);
    for (int row = 0; row < parts->rows; row++)
      for (int k = 0; k < count; k++)
        EG_AT (parts, row, i * most + k) = EG_AT (own, row, k);
    *rank += (double) count / span.bins;
  }
  return eg_matrix_product (parts, EG_AS_IS, parts, EG_ADJOINT);
}

EgMatrix *
eg_coherence_transfer (const EgCoherence *coherence, EgReferenceSet set, int bin)
{
  int rank;
  g_autoptr (EgMatrix) mixes = independent_mixes (coherence, set, bin, &rank);
  g_autoptr (EgMatrix) conjugate = eg_matrix_product (mixes, EG_ADJOINT, mixes, EG_AS_IS);
  g_autoptr (EgMatrix) with = eg_coherence_with_references (coherence, bin);
  return eg_matrix_product (with, EG_AS_IS, conjugate, EG_TRANSPOSED);
}
