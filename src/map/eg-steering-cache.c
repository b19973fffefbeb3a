#include "eg-steering-cache.h"

#include <string.h>

#include "eg-parallel.h"

enum {
  ENCODERS_PER_OCTAVE = 48
};

/* A kept encoder may cost a tone 0.2 dB, so a line with this share of the sound gets its own. */
static const double LOUD_SHARE = 0.1;

/* How far off the frequency of kept steering vectors may be: within both. */
static const double NEAR_SHARE_OF_STEERABLE = 1.0 / 6, NEAR_SHARE_OF_FREQUENCY = 0.01;

struct EgSteeringCache {
  int channels;
  EgArray *array; /* NULL for Ambisonics, which is quick to steer */
  int capsules[EG_MAX_CHANNELS];
  EgEncoderParams encoder;
  double steerable_hz;

  GMutex lock;
  GHashTable *lines[2]; /* [prefers harmonics], from a slice of the octave to an EgLinePlan */
  GPtrArray *steerings; /* EgCapsuleSteering */
  size_t spare_bytes;
};

static void
free_line (gpointer data)
{
  eg_matrix_free (((EgLinePlan *) data)->encoder);
  g_free (data);
}

static void
free_steering (gpointer data)
{
  EgCapsuleSteering *steering = data;
  eg_sampled_steering_free (steering->sampled);
  eg_response_free (steering->response);
  g_free (steering);
}

EgSteeringCache *
eg_steering_cache_new (int channels, const EgPlanParams *params)
{
  EgSteeringCache *cache = g_atomic_rc_box_new0 (EgSteeringCache);
  cache->channels = channels;
  cache->encoder = params->encoder;
  if (params->array) {
    cache->array = eg_array_copy (params->array);
    memcpy (cache->capsules, params->capsules, params->array->count * sizeof (int));
    cache->steerable_hz = eg_steerable_width_hz (eg_array_crossing_s (params->array));
  }
  g_mutex_init (&cache->lock);
  for (size_t i = 0; i < G_N_ELEMENTS (cache->lines); i++)
    cache->lines[i] = g_hash_table_new_full (NULL, NULL, NULL, free_line);
  cache->steerings = g_ptr_array_new_with_free_func (free_steering);
  cache->spare_bytes = EG_KEPT_STEERING_BYTES;
  return cache;
}

EgSteeringCache *
eg_steering_cache_ref (EgSteeringCache *cache)
{
  return g_atomic_rc_box_acquire (cache);
}

static void
clear_cache (gpointer data)
{
  EgSteeringCache *cache = data;
  g_ptr_array_unref (cache->steerings);
  for (size_t i = 0; i < G_N_ELEMENTS (cache->lines); i++)
    g_hash_table_unref (cache->lines[i]);
  g_mutex_clear (&cache->lock);
  eg_array_free (cache->array);
}

void
eg_steering_cache_unref (EgSteeringCache *cache)
{
  g_atomic_rc_box_release_full (cache, clear_cache);
}

bool
eg_steering_cache_serves (const EgSteeringCache *cache, int channels, const EgPlanParams *params)
{
  return cache->channels == channels && eg_array_equal (cache->array, params->array) &&
         (!cache->array ||
          memcmp (cache->capsules, params->capsules, cache->array->count * sizeof (int)) == 0) &&
         cache->encoder.order == params->encoder.order &&
         cache->encoder.inversion == params->encoder.inversion &&
         cache->encoder.max_gain_db == params->encoder.max_gain_db;
}

typedef struct {
  EgSteeringCache *cache;
  EgPlan *plan;
  const EgPlanParams *params;
  const EgLineWeight *weights;
} Planning;

static const EgLinePlan *
find_line (const Planning *planning, int slice)
{
  EgSteeringCache *cache = planning->cache;
  GHashTable *lines = cache->lines[planning->params->prefers_harmonics];
  g_mutex_lock (&cache->lock);
  const EgLinePlan *kept = g_hash_table_lookup (lines, GINT_TO_POINTER (slice));
  g_mutex_unlock (&cache->lock);
  if (kept)
    return kept;

  EgLinePlan *own = g_new0 (EgLinePlan, 1);
  own->frequency_hz = eg_band_slice_centre_hz (slice, ENCODERS_PER_OCTAVE);
  eg_plan_steer (planning->plan, planning->params, own);
  g_mutex_lock (&cache->lock);
  if ((kept = g_hash_table_lookup (lines, GINT_TO_POINTER (slice))))
    free_line (own);
  else
    g_hash_table_insert (lines, GINT_TO_POINTER (slice), own);
  g_mutex_unlock (&cache->lock);
  return kept ? kept : own;
}

static void
steer_line (int index, gpointer user_data)
{
  const Planning *planning = user_data;
  const EgLineWeight *weight = &planning->weights[index];
  EgLinePlan *line = &planning->plan->lines[index];
  line->is_silent = weight->share <= EG_NEGLIGIBLE_SHARE ||
                    g_cancellable_is_cancelled (planning->plan->cancellable);
  if (line->is_silent)
    return;
  line->frequency_hz = weight->frequency_hz;
  if (!planning->cache->array || weight->share >= LOUD_SHARE) {
    eg_plan_steer (planning->plan, planning->params, line);
    return;
  }
  const EgLinePlan *kept =
      find_line (planning, eg_band_slice (line->frequency_hz, ENCODERS_PER_OCTAVE));
  line->order = kept->order;
  line->has_intensity = kept->has_intensity;
  line->encoder = kept->encoder ? eg_matrix_copy (kept->encoder) : NULL;
}

EgPlan *
eg_steering_cache_plan (EgSteeringCache *cache, const EgLines *grid, const EgPlanParams *params,
                        const EgLineWeight *weights)
{
  EgPlan *plan = eg_plan_new_unsteered (grid, cache->channels, params);
  eg_parallel_for (grid->count, steer_line, &(Planning){ cache, plan, params, weights });
  return plan;
}

static const EgCapsuleSteering *
nearest_steering (const EgSteeringCache *cache, double frequency_hz)
{
  double reach_hz =
      fmin (NEAR_SHARE_OF_STEERABLE * cache->steerable_hz, NEAR_SHARE_OF_FREQUENCY * frequency_hz);
  const EgCapsuleSteering *nearest = NULL;
  for (guint i = 0; i < cache->steerings->len; i++) {
    const EgCapsuleSteering *kept = cache->steerings->pdata[i];
    if (fabs (kept->frequency_hz - frequency_hz) <= reach_hz) {
      reach_hz = fabs (kept->frequency_hz - frequency_hz);
      nearest = kept;
    }
  }
  return nearest;
}

static const EgCapsuleSteering *
add_steering (EgSteeringCache *cache, double frequency_hz)
{
  EgCapsuleSteering *steering = g_new (EgCapsuleSteering, 1);
  EgResponse *response = eg_response_new (cache->array, frequency_hz);
  g_autoptr (EgMatrix) diffuse = eg_response_diffuse (response);
  *steering = (EgCapsuleSteering){ frequency_hz, response,
                                   eg_sampled_steering_new (response, 0, cache->array->count,
                                                            &cache->spare_bytes),
                                   eg_matrix_trace (diffuse) };
  g_ptr_array_add (cache->steerings, steering);
  return steering;
}

const EgCapsuleSteering *
eg_steering_cache_capsules (EgSteeringCache *cache, double frequency_hz)
{
  g_mutex_lock (&cache->lock);
  const EgCapsuleSteering *steering = nearest_steering (cache, frequency_hz);
  if (!steering)
    steering = add_steering (cache, frequency_hz);
  g_mutex_unlock (&cache->lock);
  return steering;
}
