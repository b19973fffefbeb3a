#include "eg-exchange.h"

enum {
  CHANNELS = 8 /* of both Mach1 Spatial and TBE */
};

/* Two Big Ears' channels: an ACN number and a sign, with the gain √(3/4π) up to first order and
 * √(5/4π) in second. */
static const int TBE[CHANNELS][2] = { { 0, 1 },  { 1, -1 }, { 3, 1 },  { 2, 1 },
                                      { 8, -1 }, { 4, -1 }, { 5, -1 }, { 7, 1 } };

const char *
eg_exchange_label (EgExchange format)
{
  if (format < EG_EXCHANGE_MACH1)
    return eg_convention_label ((EgConvention) format);
  return format == EG_EXCHANGE_MACH1 ? "Mach1 Spatial 8" : "TBE";
}

int
eg_exchange_order (EgExchange format)
{
  static const int orders[] = { EG_MAX_ORDER, EG_MAX_ORDER, EG_MAX_FUMA_ORDER, 1, 2 };
  return orders[format];
}

/* Mach1's own transcoder has (1 + 3 cos θ) / 8 towards the corners of a cube: left before right,
 * front before back, up before down. */
static EgMatrix *
to_mach1 (void)
{
  EgMatrix *matrix = eg_matrix_new (CHANNELS, eg_harmonic_count (1));
  const double side = sqrt (3) / CHANNELS;
  for (int corner = 0; corner < CHANNELS; corner++) {
    EG_AT (matrix, corner, 0) = 1.0 / CHANNELS;
    EG_AT (matrix, corner, 1) = corner & 1 ? -side : side;
    EG_AT (matrix, corner, 2) = corner & 4 ? -side : side;
    EG_AT (matrix, corner, 3) = corner & 2 ? -side : side;
  }
  return matrix;
}

static EgMatrix *
to_tbe (int order)
{
  EgMatrix *matrix = eg_matrix_new (CHANNELS, eg_harmonic_count (order));
  for (int channel = 0; channel < CHANNELS; channel++) {
    const int acn = TBE[channel][0];
    if (acn < matrix->columns)
      EG_AT (matrix, channel, acn) = TBE[channel][1] * sqrt ((acn < 4 ? 3 : 5) / (4 * G_PI));
  }
  return matrix;
}

EgMatrix *
eg_exchange_matrix (EgExchange format, int order)
{
  if (format >= EG_EXCHANGE_MACH1)
    return format == EG_EXCHANGE_MACH1 ? to_mach1 () : to_tbe (order);
  g_autoptr (EgMatrix) ambix = eg_convention_to_n3d (EG_AMBIX, order);
  g_autoptr (EgMatrix) own = eg_convention_to_n3d ((EgConvention) format, order);
  /* Each column of `own` has one entry, so its inverse is its transpose over their squares. */
  EgMatrix *matrix = eg_matrix_product (own, EG_TRANSPOSED, ambix, EG_AS_IS);
  g_autoptr (EgMatrix) squares = eg_matrix_product (own, EG_TRANSPOSED, own, EG_AS_IS);
  for (int row = 0; row < matrix->rows; row++)
    eg_matrix_scale_row (matrix, row, 1 / creal (EG_AT (squares, row, row)));
  return matrix;
}
