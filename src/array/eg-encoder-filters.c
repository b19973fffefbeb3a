#include "eg-encoder-filters.h"

#include "eg-filter-quality.h"

typedef struct {
  const EgArray *array;
  const EgDeliveryParams *params;
  const EgFilterSpectra *before;
} Design;

static EgMatrix *
wanted_response (double frequency_hz, gconstpointer user_data)
{
  const Design *design = user_data;
  g_autoptr (EgMatrix) encoder = eg_encoder_deliver (design->params, design->array, frequency_hz);
  if (!design->before)
    return g_steal_pointer (&encoder);
  g_autoptr (EgMatrix) before = eg_filter_spectra_at (design->before, frequency_hz);
  return eg_matrix_product (encoder, EG_AS_IS, before, EG_AS_IS);
}

EgFilters *
eg_encoder_filters_after (const EgArray *array, const EgDeliveryParams *params,
                          const EgFilterSpectra *before, int taps, double rate_hz)
{
  return eg_filters_from_response (eg_delivery_outputs (params),
                                   before ? before->inputs : array->count, taps, rate_hz,
                                   wanted_response, &(Design){ array, params, before });
}

EgFilters *
eg_encoder_filters (const EgArray *array, const EgDeliveryParams *params, int taps, double rate_hz,
                    EgBand *usable)
{
  EgFilters *filters = eg_encoder_filters_after (array, params, NULL, taps, rate_hz);
  g_autoptr (EgFilterSpectra) spectra = eg_trial_spectra (filters, taps, taps / 2, rate_hz);
  g_autoptr (EgMatrix) to_n3d = eg_delivery_to_n3d (params);
  eg_trial_usable (&(EgTrial){ array, NULL, spectra, to_n3d }, usable);
  return filters;
}
