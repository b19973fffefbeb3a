#include "eg-encoding.h"

#include "eg-encoder-filters.h"
#include "eg-fft.h"
#include "eg-number.h"
#include "eg-sps-format.h"

static const double FILTER_S = 0.085;
static const double MOST_COEFFICIENTS = 1 << 28;
static const double AUDIBLE_TOP_HZ = 20000;

bool
eg_encoding_check_order (int order, const char *label, GError **error)
{
  return order > 0 || EG_FAIL (error, EG_ERROR_INPUT,
                               _ ("%s is flat or has too few capsules for all of first order; "
                                  "--order 1 encodes what it can"),
                               label);
}

bool
eg_encoding_check (const EgInput *input, GError **error)
{
  return eg_encoding_check_order (input->encoder.order, input->label, error);
}

bool
eg_encoding_check_size (const EgDeliveryParams *params, const EgArray *array, int taps,
                        GError **error)
{
  const double count = (double) eg_delivery_outputs (params) * array->count * taps;
  return count <= MOST_COEFFICIENTS ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%d × %d filters of %d taps take %s GB, and at most 1 is allowed; use fewer "
                     "--taps"),
                  eg_delivery_outputs (params), array->count, taps,
                  eg_number_fixed (count / MOST_COEFFICIENTS, 1).text);
}

int
eg_encoding_taps (const EgSettings *settings, double rate_hz)
{
  if (!settings || !eg_settings_has (settings, EG_SET_TAPS))
    return MIN (eg_power_of_two_above (FILTER_S * rate_hz), EG_MAX_TAPS);
  const int taps = (int) eg_settings_number (settings, EG_SET_TAPS);
  return taps + taps % 2;
}

EgDeliveryParams
eg_encoding_params (const EgSettings *settings, EgEncoderParams encoder)
{
  static const int microphones[] = { 0, 32, 122 };
  EgDeliveryParams params = { .encoder = encoder };
  params.sps_microphones =
      settings ? microphones[1 + eg_settings_choice (settings, EG_SET_SPS_TARGET)] : 0;
  if (params.sps_microphones)
    params.encoder.order = MIN (encoder.order, eg_sps_order (params.sps_microphones));
  return params;
}

EgFilters *
eg_encoding_filters (const EgInput *input, const EgSettings *settings, EgBand *usable)
{
  const double rate_hz = input->info->rate_hz;
  const EgDeliveryParams params = eg_encoding_params (settings, input->encoder);
  if (input->array)
    return eg_encoder_filters (input->array, &params, eg_encoding_taps (settings, rate_hz), rate_hz,
                               usable);
  g_autoptr (EgMatrix) to_n3d = eg_input_to_n3d (input);
  if (params.sps_microphones == 0) {
    eg_rows_to_sn3d (to_n3d);
    return eg_filters_from_gains (to_n3d);
  }
  g_autoptr (EgMatrix) aims = eg_sps_from_n3d (params.sps_microphones, params.encoder.order);
  g_autoptr (EgMatrix) used = eg_matrix_top (to_n3d, aims->columns);
  g_autoptr (EgMatrix) gains = eg_matrix_product (aims, EG_AS_IS, used, EG_AS_IS);
  return eg_filters_from_gains (gains);
}

void
eg_encoding_warn (const EgArray *array, const char *label, const EgBand *usable, int order,
                  double rate_hz, GPtrArray *warnings)
{
  for (int n = 1; n <= order; n++)
    if (usable[n - 1].high_hz == 0)
      eg_warn (warnings, _ ("%s gives no usable order %d at any frequency"), label, n);
  const EgBand known = eg_array_band (array);
  if (known.high_hz < fmin (AUDIBLE_TOP_HZ, 0.45 * rate_hz))
    eg_warn (warnings, _ ("%s is known only from %s to %s Hz; beyond that the filters are a guess"),
             label, eg_number_fixed (known.low_hz, 0).text,
             eg_number_fixed (known.high_hz, 0).text);
}
