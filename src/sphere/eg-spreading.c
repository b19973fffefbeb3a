/* Between two rows the spreading is a circular convolution. */
#include "eg-spreading.h"

#include <string.h>

#include "eg-fft.h"
#include "eg-vector.h"

enum {
  BINS = EG_MAP_COLUMNS / 2 + 1
};

static const double WHOLE_SIGMAS = 6; /* where a Gaussian and its spectrum are lost in rounding */

struct EgSpreading {
  int reach_deg;
  int bins;        /* above which a kernel holds nothing */
  float kernels[]; /* [EG_MAP_ROWS][reach_deg + 1][bins]: to the rows from this one downward */
};

/* The kernel from one row to another, along the azimuth. */
static void
sample_kernel (int row, int other_row, double sigma_deg, double reach_deg, float *kernel)
{
  const double a = eg_radians (row), b = eg_radians (other_row);
  const double along = cos (a) * cos (b), across = sin (a) * sin (b);
  double angle_deg = 0;
  for (int column = 0; column <= EG_MAP_COLUMNS / 2; column++) {
    if (angle_deg <= reach_deg)
      angle_deg = eg_degrees (acos (CLAMP (along + across * cos (eg_radians (column)), -1, 1)));
    const double sigmas = angle_deg / sigma_deg;
    kernel[column] = angle_deg <= reach_deg ? exp (-0.5 * sigmas * sigmas) : 0;
    kernel[(EG_MAP_COLUMNS - column) % EG_MAP_COLUMNS] = kernel[column];
  }
}

static size_t
kernel_index (const EgSpreading *spreading, int row, int other)
{
  return ((size_t) MIN (row, other) * (spreading->reach_deg + 1) + ABS (other - row)) *
         spreading->bins;
}

EgSpreading *
eg_spreading_new (double sigma_deg)
{
  const int reach_deg = (int) ceil (WHOLE_SIGMAS * sigma_deg);
  const int bins = MIN (BINS, 16 * (int) ceil (WHOLE_SIGMAS / eg_radians (sigma_deg) / 16));
  const size_t count = (size_t) EG_MAP_ROWS * (reach_deg + 1) * bins;
  EgSpreading *spreading = g_malloc (sizeof (EgSpreading) + count * sizeof (float));
  spreading->reach_deg = reach_deg;
  spreading->bins = bins;
  g_autoptr (EgFft) fft = eg_fft_new (EG_MAP_COLUMNS);
  for (int row = 0; row < EG_MAP_ROWS; row++)
    for (int other = row; other <= MIN (row + reach_deg, EG_MAP_ROWS - 1); other++) {
      sample_kernel (row, other, sigma_deg, reach_deg, fft->samples);
      eg_fft_forward (fft);
      float *kernel = spreading->kernels + kernel_index (spreading, row, other);
      for (int bin = 0; bin < bins; bin++)
        kernel[bin] = crealf (fft->spectrum[bin]) / EG_MAP_COLUMNS;
    }
  return spreading;
}

EG_WIDELY_VECTORISED static void
add_filtered (const float *restrict kernel, const float *restrict parts, int bins,
              float *restrict sums)
{
  for (int bin = 0; bin < bins; bin++) {
    sums[2 * bin] += kernel[bin] * parts[2 * bin];
    sums[2 * bin + 1] += kernel[bin] * parts[2 * bin + 1];
  }
}

EgSphereMap *
eg_spreading_apply (const EgSpreading *spreading, const EgSphereMap *map)
{
  const int reach_deg = spreading->reach_deg;
  const int bins = spreading->bins;
  const size_t row_bytes = bins * sizeof (float complex);
  g_autoptr (EgFft) fft = eg_fft_new (EG_MAP_COLUMNS);
  g_autofree float *rows = g_malloc (EG_MAP_ROWS * row_bytes);
  for (int row = 0; row < EG_MAP_ROWS; row++) {
    for (int column = 0; column < EG_MAP_COLUMNS; column++)
      fft->samples[column] = map->values[row * EG_MAP_COLUMNS + column];
    eg_fft_forward (fft);
    memcpy (rows + row * 2 * bins, fft->spectrum, row_bytes);
  }

  EgSphereMap *spread = eg_sphere_map_new ();
  for (int row = 0; row < EG_MAP_ROWS; row++) {
    memset (fft->spectrum, 0, BINS * sizeof (float complex));
    for (int other = MAX (row - reach_deg, 0); other <= MIN (row + reach_deg, EG_MAP_ROWS - 1);
         other++)
      add_filtered (spreading->kernels + kernel_index (spreading, row, other),
                    rows + other * 2 * bins, bins, (float *) fft->spectrum);
    eg_fft_inverse (fft);
    for (int column = 0; column < EG_MAP_COLUMNS; column++)
      spread->values[row * EG_MAP_COLUMNS + column] = MAX (0, fft->samples[column]);
  }
  return spread;
}
