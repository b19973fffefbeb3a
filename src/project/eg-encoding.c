#include "eg-encoding.h"

#include "eg-fft.h"

static const double FILTER_S = 0.085;

bool
eg_encoding_check (const EgInput *input, GError **error)
{
  return input->encoder.order > 0 ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s is flat or has too few capsules for all of first order; --order 1 "
                     "encodes what it can"),
                  input->label);
}

EgFilters *
eg_encoding_filters (const EgInput *input, int taps, EgBand *usable)
{
  const double rate_hz = input->info->rate_hz;
  if (input->array) {
    const int usual = MIN (eg_power_of_two_above (FILTER_S * rate_hz), EG_MAX_TAPS);
    return eg_encoder_filters (input->array, &input->encoder, taps > 0 ? taps + taps % 2 : usual,
                               rate_hz, usable);
  }
  g_autoptr (EgMatrix) to_n3d = eg_input_to_n3d (input);
  for (int row = 0; row < to_n3d->rows; row++)
    eg_matrix_scale_row (to_n3d, row, 1 / sqrt (2 * eg_harmonic_order (row) + 1));
  return eg_filters_from_gains (to_n3d);
}
