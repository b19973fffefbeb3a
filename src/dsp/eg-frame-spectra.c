#include "eg-frame-spectra.h"

#include <string.h>

#include "eg-product.h"
#include "eg-vector.h"

enum {
  RUN = 4 * EG_CACHE_LINE_FLOATS, /* of parts, whose sums stay in registers */
  BINS_IN_LANES = EG_LANES / 2,
  AHEAD = 128, /* bins; what belongs to a channel has left the near caches since its last turn */
};

EgFrameSpectra
eg_frame_spectra (const EgLines *lines, const EgSharedFft *fft, const float *samples, int hop,
                  int frames, bool is_whole)
{
  const int last = lines->frame_size / 2;
  const size_t step = eg_spread_floats (2 * last + RUN + 2 * EG_CACHE_LINE_FLOATS);
  float *parts = eg_scratch_floats (frames * step) + EG_CACHE_LINE_FLOATS;
  for (int frame = 0; frame < frames; frame++) {
    float complex *bins = (float complex *) (parts + frame * step);
    eg_shared_fft_lowest (fft, samples + (size_t) frame * hop,
                          is_whole ? last + 1 : lines->first_bin + lines->bins + 1, (float *) bins);
    memset (bins + last + 1, 0, RUN * sizeof (float));
    bins[-1] = conjf (bins[1]);
    bins[last + 1] = conjf (bins[last - 1]);
  }
  return (EgFrameSpectra){ lines, frames, step, parts };
}

/* Twice the windowed value of a part, from its own bin and those beside it. */
#define DOUBLED_HANN(below, own, above) ((own) -0.5F * ((below) + (above)))

EG_WIDELY_VECTORISED void
eg_frame_spectra_add_power (const EgFrameSpectra *spectra, double *restrict power)
{
  const int bins = spectra->lines->frame_size / 2 + 1;
  for (int first = 0; first < bins; first += RUN / 2) {
    float sums[RUN] = { 0 };
    for (int i = 0; i < RUN / 2; i += EG_LANES)
      __builtin_prefetch (power + first + i + AHEAD);
    for (int frame = 0; frame < spectra->frames; frame++) {
      const float *parts = spectra->parts + frame * spectra->step + 2 * first;
      for (int i = 0; i < RUN; i++) {
        const float part = DOUBLED_HANN (parts[i - 2], parts[i], parts[i + 2]);
        sums[i] += part * part;
      }
    }
    for (int i = 0; i < MIN (RUN / 2, bins - first); i++)
      power[first + i] += (sums[2 * i] + sums[2 * i + 1]) / 4;
  }
}

/* Of a vector's bins in each frame. `own` is the first frame's place in a line of so many bins. */
static inline __attribute__ ((always_inline)) void
weigh_bins (const EgFrameSpectra *spectra, int first_bin, const float complex *factors, int bins,
            float complex *own)
{
  const EgLanes f = *(const EgLanes *) factors / 2, signs = { -1, 1, -1, 1, -1, 1, -1, 1 };
  const EgLanes real = __builtin_shufflevector (f, f, 0, 0, 2, 2, 4, 4, 6, 6);
  const EgLanes imaginary = signs * __builtin_shufflevector (f, f, 1, 1, 3, 3, 5, 5, 7, 7);
  const size_t step = spectra->step;
  const float *parts = spectra->parts + 2 * first_bin, *end = parts + spectra->frames * step;
  __builtin_prefetch (factors + AHEAD);
  for (; parts < end; parts += step, own += bins) {
    const EgLanes x = DOUBLED_HANN (*(const EgLanes *) (parts - 2), *(const EgLanes *) parts,
                                    *(const EgLanes *) (parts + 2));
    __builtin_prefetch (own + 4 * AHEAD);
    *(EgLanes *) own =
        x * real + __builtin_shufflevector (x, x, 1, 0, 3, 2, 5, 4, 7, 6) * imaginary;
  }
}

/* Whole vectors are written. A line's last comes first, since it may reach into the next frame. */
EG_VECTORISED void
eg_frame_spectra_weigh (const EgFrameSpectra *spectra, const float complex *factors,
                        float complex *values)
{
  const EgLines *lines = spectra->lines;
  for (const EgLine *line = lines->lines; line < lines->lines + lines->count; line++) {
    const int bins = line->bins, last = (bins - 1) / BINS_IN_LANES * BINS_IN_LANES;
    weigh_bins (spectra, line->first_bin + last, factors + last, bins, values + last);
    for (int i = 0; i < last; i += BINS_IN_LANES)
      weigh_bins (spectra, line->first_bin + i, factors + i, bins, values + i);
    factors += bins;
    values += bins * spectra->frames;
  }
}
