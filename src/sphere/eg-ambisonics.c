#include "eg-ambisonics.h"

/* For each FuMa channel: its ACN number, and the square of its gain over SN3D. */
static const struct {
  int acn;
  double power;
} FUMA[] = {
  { 0, 0.5 },      { 3, 1 },        { 1, 1 },          { 2, 1 },
  { 6, 1 },        { 7, 4.0 / 3 },  { 5, 4.0 / 3 },    { 8, 4.0 / 3 },
  { 4, 4.0 / 3 },  { 12, 1 },       { 13, 45.0 / 32 }, { 11, 45.0 / 32 },
  { 14, 9.0 / 5 }, { 10, 9.0 / 5 }, { 15, 8.0 / 5 },   { 9, 8.0 / 5 },
};

int
eg_ambisonic_order (int channels)
{
  const int order = (int) sqrt (channels) - 1;
  return eg_harmonic_count (order) == channels ? order : -1;
}

EgMatrix *
eg_convention_to_n3d (EgConvention convention, int order)
{
  g_assert (convention != EG_FUMA || order <= EG_MAX_FUMA_ORDER);
  const int channels = eg_harmonic_count (order);
  EgMatrix *matrix = eg_matrix_new (channels, channels);
  for (int channel = 0; channel < channels; channel++) {
    const double from_sn3d = sqrt (2 * eg_harmonic_order (channel) + 1);
    if (convention == EG_FUMA)
      EG_AT (matrix, FUMA[channel].acn, channel) = from_sn3d / sqrt (FUMA[channel].power);
    else
      EG_AT (matrix, channel, channel) = convention == EG_AMBIX ? from_sn3d : 1;
  }
  return matrix;
}

const char *
eg_convention_label (EgConvention convention)
{
  static const char *const labels[] = { "AmbiX", "N3D", "FuMa" };
  return labels[convention];
}

const char *
eg_convention_word (EgConvention convention)
{
  static const char *const words[] = { "ambix", "n3d", "fuma" };
  return words[convention];
}

void
eg_rows_to_sn3d (EgMatrix *n3d)
{
  for (int row = 0; row < n3d->rows; row++)
    eg_matrix_scale_row (n3d, row, 1 / sqrt (2 * eg_harmonic_order (row) + 1));
}
