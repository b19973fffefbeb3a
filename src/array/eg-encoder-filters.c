#include "eg-encoder-filters.h"

#include <string.h>

#include "eg-cache.h"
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

static GChecksum *
key_of (const EgArray *array, const EgDeliveryParams *params, int taps, double rate_hz)
{
  GChecksum *key =
      params->lambda.within == 0 ? eg_encoder_key_new ("encoder", array, &params->encoder) : NULL;
  const double numbers[] = { params->sps_microphones, taps, rate_hz };
  if (key)
    eg_cache_key_add (key, numbers, G_N_ELEMENTS (numbers));
  return key;
}

EgFilters *
eg_encoder_filters (const EgArray *array, const EgDeliveryParams *params, int taps, double rate_hz,
                    EgBand *usable)
{
  const int outputs = eg_delivery_outputs (params);
  const size_t band_bytes = params->encoder.order * sizeof *usable;
  const size_t filter_bytes = sizeof (float) * outputs * array->count * taps;
  g_autoptr (GChecksum) key = key_of (array, params, taps, rate_hz);
  g_autoptr (GBytes) kept = key ? eg_cache_load (key) : NULL;
  if (kept && g_bytes_get_size (kept) == band_bytes + filter_bytes) {
    const guint8 *bytes = g_bytes_get_data (kept, NULL);
    EgFilters *filters = eg_filters_new (outputs, array->count, taps);
    memcpy (usable, bytes, band_bytes);
    memcpy (filters->coefficients, bytes + band_bytes, filter_bytes);
    return filters;
  }
  EgFilters *filters = eg_encoder_filters_after (array, params, NULL, taps, rate_hz);
  g_autoptr (EgFilterSpectra) spectra = eg_trial_spectra (filters, taps, taps / 2, rate_hz);
  g_autoptr (EgMatrix) to_n3d = eg_delivery_to_n3d (params);
  eg_trial_usable (&(EgTrial){ array, NULL, spectra, to_n3d }, usable);
  if (key) {
    GString *both = g_string_new_len ((const char *) usable, (gssize) band_bytes);
    g_string_append_len (both, (const char *) filters->coefficients, (gssize) filter_bytes);
    g_autoptr (GBytes) content = g_string_free_to_bytes (both);
    eg_cache_store (key, content);
  }
  return filters;
}
