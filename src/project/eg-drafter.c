#include "eg-drafter.h"

/* The highest bands cost most to paint, and often hold only hiss. */
static const double FAINT_SHARE = 1e-3;

struct EgDrafter {
  GMutex lock;
  EgSteeringCache *cache; /* or NULL */
  guint generation;
};

EgDrafter *
eg_drafter_new (void)
{
  EgDrafter *drafter = g_new0 (EgDrafter, 1);
  g_mutex_init (&drafter->lock);
  return drafter;
}

void
eg_drafter_free (EgDrafter *drafter)
{
  g_clear_pointer (&drafter->cache, eg_steering_cache_unref);
  g_mutex_clear (&drafter->lock);
  g_free (drafter);
}

guint
eg_drafter_generation (EgDrafter *drafter)
{
  g_mutex_lock (&drafter->lock);
  const guint generation = drafter->generation;
  g_mutex_unlock (&drafter->lock);
  return generation;
}

/* The intensity of a part is placed in a second pass, and the other showings rest on findings. */
bool
eg_can_draft (const EgStudy *study, const EgMethodParams *method)
{
  return !eg_study_is_divided (study) ||
         (eg_method (method->method)->form &&
          (study->showing == EG_SHOW_COHERENT || study->showing == EG_SHOW_RESIDUAL));
}

EgPart
eg_drafted_part (const EgStudy *study)
{
  return study->showing == EG_SHOW_RESIDUAL ? EG_PART_RESIDUAL : EG_PART_COHERENT;
}

static EgSteeringCache *
take_cache (EgDrafter *drafter, int channels, const EgPlanParams *params)
{
  EgSteeringCache *former = NULL;
  g_mutex_lock (&drafter->lock);
  if (!drafter->cache || !eg_steering_cache_serves (drafter->cache, channels, params)) {
    former = drafter->cache;
    drafter->cache = eg_steering_cache_new (channels, params);
    drafter->generation++;
  }
  EgSteeringCache *cache = eg_steering_cache_ref (drafter->cache);
  g_mutex_unlock (&drafter->lock);
  g_clear_pointer (&former, eg_steering_cache_unref);
  return cache;
}

EgMapResult *
eg_drafter_paint (EgDrafter *drafter, const EgStudy *study, const EgMethodParams *method,
                  const EgDraftSound *sound)
{
  const EgAnalysis *analysis = study->analysis;
  /* It must not push out its successor's steering. */
  if (g_cancellable_is_cancelled (analysis->cancellable))
    return NULL;
  const EgLineWeight *weights = sound->reweighting->lines;
  g_auto (EgOwnedPlanParams) owned = eg_analysis_plan_params (analysis, study->input);
  g_autoptr (EgSteeringCache) cache = take_cache (drafter, study->input->count, &owned.params);
  /* Intensity goes with the plan by which it was placed. */
  g_autoptr (EgPlan) own =
      analysis->plan ? NULL
                     : eg_steering_cache_plan (cache, analysis->lines, &owned.params, weights);
  g_autoptr (EgField) field = eg_field_new_draft (
      own ? own : analysis->plan, analysis->cross,
      sound->estimates ? (EgMatrix **) sound->estimates->pdata : NULL, weights, cache);
  if (field->count == 0)
    return NULL;
  if (!sound->keeps_faint_bands)
    eg_field_drop_faint (field, FAINT_SHARE);
  g_autoptr (EgMapResult) draft = eg_map_result_new (study, method, NULL);
  draft->map = eg_map_new_draft (
      field, method,
      analysis->intensity ? eg_intensity_paint (analysis->intensity, field, sound->placed_length)
                          : NULL);
  return g_cancellable_is_cancelled (analysis->cancellable) ? NULL : g_steal_pointer (&draft);
}
