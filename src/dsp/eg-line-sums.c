#include "eg-line-sums.h"

#include "eg-vector.h"

enum {
  BINS_IN_LANES = EG_LANES / 2
};

struct EgLineSums {
  const EgLines *lines;
  int channels;
  int pairs;
  int first_line;
  int end_line;
  int frames;
  float complex *values; /* [lines][pairs], the lower triangle row by row */
};

EgLineSums *
eg_line_sums_new (const EgLines *lines, int channels)
{
  const int pairs = channels * (channels + 1) / 2;
  EgLineSums *sums = g_new (EgLineSums, 1);
  *sums = (EgLineSums){ lines, channels, pairs,
                        .values = g_new0 (float complex, (size_t) lines->count *pairs) };
  return sums;
}

void
eg_line_sums_free (EgLineSums *sums)
{
  g_free (sums->values);
  g_free (sums);
}

void
eg_line_sums_clear (EgLineSums *sums, EgBand band)
{
  const EgLines *lines = sums->lines;
  memset (sums->values, 0, (size_t) lines->count * sums->pairs * sizeof *sums->values);
  sums->frames = sums->first_line = sums->end_line = 0;
  for (int line = 0; line < lines->count; line++) {
    const EgLine own = lines->lines[line];
    sums->first_line += (own.first_bin + own.bins - 0.5) * lines->bin_hz <= band.low_hz;
    sums->end_line += (own.first_bin - 0.5) * lines->bin_hz < band.high_hz;
  }
}

/* Σ a b* */
static inline float complex
product_of (const float complex *a, const float complex *b, int bins)
{
  float complex sum = 0;
  int bin = 0;
  if (bins >= 2 * BINS_IN_LANES) {
    EgLanes alike = { 0 }, crossed = { 0 };
    for (; bin + BINS_IN_LANES <= bins; bin += BINS_IN_LANES) {
      const EgLanes x = *(const EgLanes *) (a + bin), y = *(const EgLanes *) (b + bin);
      alike += x * y;
      crossed += x * __builtin_shufflevector (y, y, 1, 0, 3, 2, 5, 4, 7, 6);
    }
    for (int lane = 0; lane < EG_LANES; lane += 2)
      sum += alike[lane] + alike[lane + 1] + I * (crossed[lane + 1] - crossed[lane]);
  }
  for (; bin < bins; bin++)
    sum += a[bin] * conjf (b[bin]);
  return sum;
}

EG_VECTORISED void
eg_line_sums_add (EgLineSums *sums, const EgSpectra *spectra)
{
  const size_t stride = spectra->channel_stride;
  for (int line = sums->first_line; line < sums->end_line; line++) {
    const EgLine own = sums->lines->lines[line];
    const float complex *values = spectra->values + (own.first_bin - sums->lines->first_bin);
    float complex *sum = sums->values + (size_t) line * sums->pairs;
    for (int row = 0; row < sums->channels; row++)
      for (int column = 0; column <= row; column++)
        *sum++ += product_of (values + row * stride, values + column * stride, own.bins);
  }
  sums->frames++;
}

int
eg_line_sums_frames (const EgLineSums *sums)
{
  return sums->frames;
}

void
eg_line_sums_mix (const EgLineSums *sums, int line, double factor, EgMatrix *cross)
{
  const float complex *sum = sums->values + (size_t) line * sums->pairs;
  for (int row = 0; row < sums->channels && sums->frames > 0; row++)
    for (int column = 0; column <= row; column++, sum++) {
      EG_AT (cross, row, column) += factor / sums->frames * *sum;
      EG_AT (cross, column, row) = conj (EG_AT (cross, row, column));
    }
}
