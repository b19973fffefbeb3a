#include "eg-kept-plan.h"

#include <string.h>

#include "eg-cache.h"
#include "eg-harmonics.h"
#include "eg-parallel.h"

/* Of the frequency. The energy of noise lies this near a line's middle, and the encoder made there
 * moves a fourth-order map by under 0.005 dB. */
static const double NEAR_MIDDLE = 2e-4;

/* In the cache, each is followed by its encoder's values. */
typedef struct {
  gint32 line;
  gint32 order;
  gint32 has_intensity;
} Record;

typedef struct {
  EgPlan *plan;
  const EgPlanParams *params;
  EgPlan *middles; /* silent where not yet known; NULL without a cache */
  int has_grown;   /* atomic */
} Planning;

static GChecksum *
key_of (const EgPlan *plan, const EgPlanParams *params)
{
  GChecksum *key = plan->array ? eg_encoder_key_new ("plan", plan->array, &params->encoder) : NULL;
  if (!key)
    return NULL;
  eg_cache_key_add (key, (double[]){ plan->channels, params->prefers_harmonics }, 2);
  for (int i = 0; i < plan->array->count; i++)
    eg_cache_key_add (key, &(double){ plan->capsules[i] }, 1);
  for (int line = 0; line < plan->grid->count; line++)
    eg_cache_key_add (key, &(double){ eg_lines_centre_hz (plan->grid, line) }, 1);
  return key;
}

static size_t
encoder_bytes (const EgPlan *plan, int order)
{
  return order == EG_CAPSULES
             ? 0
             : sizeof (double complex) * eg_harmonic_count (order) * plan->channels;
}

static void
load (EgPlan *middles, const GChecksum *key)
{
  for (int line = 0; line < middles->grid->count; line++)
    middles->lines[line].is_silent = true;
  g_autoptr (GBytes) kept = eg_cache_load (key);
  size_t size = 0;
  const guint8 *bytes = kept ? g_bytes_get_data (kept, &size) : NULL;
  for (size_t done = 0; bytes && done + sizeof (Record) <= size;) {
    Record record;
    memcpy (&record, bytes + done, sizeof record);
    done += sizeof record;
    if (record.line < 0 || record.line >= middles->grid->count || record.order < EG_CAPSULES ||
        record.order > EG_MAX_ORDER || encoder_bytes (middles, record.order) > size - done ||
        !middles->lines[record.line].is_silent)
      return;
    EgLinePlan *line = &middles->lines[record.line];
    *line = (EgLinePlan){ false, line->frequency_hz, record.order, NULL, record.has_intensity };
    if (record.order == EG_CAPSULES)
      continue;
    line->encoder = eg_matrix_new (eg_harmonic_count (record.order), middles->channels);
    memcpy (line->encoder->values, bytes + done, encoder_bytes (middles, record.order));
    done += encoder_bytes (middles, record.order);
  }
}

static void
store (const EgPlan *middles, const GChecksum *key)
{
  GString *bytes = g_string_new (NULL);
  for (int i = 0; i < middles->grid->count; i++) {
    const EgLinePlan *line = &middles->lines[i];
    if (line->is_silent)
      continue;
    const Record record = { i, line->order, line->has_intensity };
    g_string_append_len (bytes, (const char *) &record, sizeof record);
    if (line->encoder)
      g_string_append_len (bytes, (const char *) line->encoder->values,
                           (gssize) encoder_bytes (middles, line->order));
  }
  g_autoptr (GBytes) content = g_string_free_to_bytes (bytes);
  eg_cache_store (key, content);
}

static void
steer_line (int index, gpointer user_data)
{
  Planning *self = user_data;
  EgLinePlan *line = &self->plan->lines[index];
  EgLinePlan *middle = self->middles ? &self->middles->lines[index] : NULL;
  line->is_silent = line->is_silent || g_cancellable_is_cancelled (self->plan->cancellable);
  if (line->is_silent)
    return;
  if (!middle || fabs (line->frequency_hz / middle->frequency_hz - 1) > NEAR_MIDDLE) {
    eg_plan_steer (self->plan, self->params, line);
    return;
  }
  if (middle->is_silent) {
    middle->is_silent = false;
    eg_plan_steer (self->middles, self->params, middle);
    g_atomic_int_set (&self->has_grown, 1);
  }
  line->order = middle->order;
  line->has_intensity = middle->has_intensity;
  line->encoder = middle->encoder ? eg_matrix_copy (middle->encoder) : NULL;
}

EgPlan *
eg_kept_plan_new (const EgLines *grid, int channels, const EgPlanParams *params,
                  const EgCrossSpectra *heard)
{
  EgPlan *plan = eg_plan_new_unsteered (grid, channels, params);
  if (heard)
    eg_plan_listen (plan, heard);
  g_autoptr (GChecksum) key = params->encoder.order > 0 ? key_of (plan, params) : NULL;
  g_autoptr (EgPlan) middles = key ? eg_plan_new_unsteered (grid, channels, params) : NULL;
  if (middles)
    load (middles, key);
  Planning planning = { plan, params, middles, 0 };
  eg_parallel_for (grid->count, steer_line, &planning);
  if (middles && planning.has_grown)
    store (middles, key);
  return plan;
}
