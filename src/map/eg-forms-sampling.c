/* Forms on their bands' coarse grids. */
#include "eg-forms-private.h"
#include "eg-parallel.h"
#include "eg-vector.h"

/* Of the least ‖d‖² on its grid. It dips deeper only where the array is deaf, and no top lies
 * there. */
static const double BETWEEN_SAMPLES = 0.8;

/* Turns ‖U d‖² into dᴴ B d. */
EG_WIDELY_VECTORISED static void
penalise (EgSamples *spared, const EgSamples *norms, float penalty)
{
  const float factor = spared->scale / norms->scale;
  for (int i = 0; i < norms->grid->count; i++)
    spared->values[i] =
        norms->values[i] + penalty * (norms->values[i] - factor * spared->values[i]);
  spared->scale = norms->scale;
}

/* Divides by the audible norm's square, and for a ratio multiplies by the norm. Returns whether all
 * values are now 1. */
EG_WIDELY_VECTORISED static bool
weigh (EgSamples *numerator, const EgSamples *norms, double mean_norm, bool is_ratio)
{
  const float least = eg_audible_norm (0, mean_norm) / norms->scale;
  int others = 0;
  for (int i = 0; i < norms->grid->count; i++) {
    const float norm = norms->values[i], audible = MAX (norm, least);
    numerator->values[i] = numerator->values[i] * (is_ratio ? norm : 1) / (audible * audible);
    others += numerator->values[i] != 1;
  }
  numerator->scale /= is_ratio ? norms->scale : norms->scale * norms->scale;
  return others == 0 && numerator->scale == 1;
}

/* One band's forms in several maps. */
typedef struct {
  const EgFieldBand *band;
  GCancellable *cancellable;
  int count;
  EgForm *forms[EG_MOST_MAPS_AT_ONCE];
} Bundle;

static void
finish (EgForm *form, const EgFieldBand *band, const EgSamples *norms, double least_norm)
{
  const bool is_ratio = eg_form_is_ratio (form);
  EgSampledForm *sampled = &form->ahead;
  g_assert (sampled->denominator || !is_ratio);
  if (!sampled->numerator)
    sampled->numerator = eg_samples_copy (norms);
  if (weigh (sampled->numerator, norms, band->mean_norm, is_ratio) && is_ratio)
    g_clear_pointer (&sampled->numerator, g_free);
  if (!is_ratio)
    return;
  if (form->spared)
    penalise (sampled->denominator, norms, (float) form->penalty);
  eg_samples_normalise (sampled->denominator);
  sampled->least = form->spared ? BETWEEN_SAMPLES * least_norm / sampled->denominator->scale : 0;
}

static void
sample_bundle (int index, gpointer user_data)
{
  const Bundle *bundle = (const Bundle *) user_data + index;
  if (g_cancellable_is_cancelled (bundle->cancellable))
    return;
  EgQuadratic quadratics[EG_MOST_QUADRATICS];
  int count = 0;
  for (int i = 0; i < bundle->count; i++) {
    EgForm *form = bundle->forms[i];
    if (form->numerator)
      quadratics[count++] = (EgQuadratic){ form->numerator, false, &form->ahead.numerator };
    if (eg_form_is_ratio (form))
      quadratics[count++] = (EgQuadratic){ form->spared ? form->spared : form->denominator,
                                           form->spared != NULL, &form->ahead.denominator };
  }
  g_autofree EgSamples *norms =
      eg_sampled_steering_forms (bundle->band->sampled, quadratics, count);
  const double least_norm = bundle->forms[0]->spared ? eg_samples_least (norms) : 0;
  for (int i = 0; i < bundle->count; i++)
    finish (bundle->forms[i], bundle->band, norms, least_norm);
}

EgSampledForm
eg_form_sample (EgForm *form, const EgFieldBand *band)
{
  if (!form->ahead.numerator && !form->ahead.denominator)
    sample_bundle (0, &(Bundle){ band, NULL, 1, { form } });
  const EgSampledForm sampled = form->ahead;
  form->ahead = (EgSampledForm){ 0 };
  return sampled;
}

/* places: from a band's steering to its bundle's index, plus 1 */
static Bundle *
bundle_of (const EgFieldBand *band, GArray *bundles, GHashTable *places)
{
  guint place = GPOINTER_TO_UINT (g_hash_table_lookup (places, band->sampled));
  if (place == 0) {
    place = g_array_append_vals (bundles, &(Bundle){ .band = band }, 1)->len;
    g_hash_table_insert (places, band->sampled, GUINT_TO_POINTER (place));
  }
  return &g_array_index (bundles, Bundle, place - 1);
}

void
eg_forms_sample_together (EgForms *const *forms, int count)
{
  g_assert (count <= EG_MOST_MAPS_AT_ONCE);
  g_autoptr (GArray) bundles = g_array_new (FALSE, FALSE, sizeof (Bundle));
  g_autoptr (GHashTable) places = g_hash_table_new (NULL, NULL);
  for (int map = 0; map < count; map++)
    for (int i = 0; forms[map] && i < forms[map]->field->count; i++) {
      if (eg_form_is_left_out (&forms[map]->forms[i]))
        continue;
      Bundle *bundle = bundle_of (&forms[map]->field->bands[i], bundles, places);
      bundle->cancellable = forms[map]->field->cancellable;
      if (bundle->count < EG_MOST_MAPS_AT_ONCE)
        bundle->forms[bundle->count++] = &forms[map]->forms[i];
    }
  eg_parallel_for ((int) bundles->len, sample_bundle, bundles->data);
}
