#include "eg-map-job.h"

#include "eg-map-warnings.h"
#include "eg-number.h"
#include "eg-vector.h"

static const double ABOVE_FLOOR = 2;

/* The divisor of a map of ratios is kept this near the top. */
static const double DEEPEST_RESIDUAL = 1e-6;
static const double DEEPEST_COMPARED = 1e-4;

static EgMethodParams
choose_method (const EgSettings *settings, EgStudyDepth depth)
{
  /* Only a fixed beam hears the total and the residual alike. */
  if (depth != EG_STUDY_TOTAL && eg_settings_flag (settings, EG_SET_ATTAINABLE))
    return (EgMethodParams){ .method = EG_METHOD_PWD };
  const bool is_counted = eg_settings_has (settings, EG_SET_MUSIC_SOURCES);
  return (EgMethodParams){
    .method = eg_settings_choice (settings, EG_SET_METHOD),
    .music_sources = is_counted ? (int) eg_settings_number (settings, EG_SET_MUSIC_SOURCES) : 0,
    .sps_microphones = g_str_equal (eg_settings_text (settings, EG_SET_SPS), "32") ? 32 : 122,
    .sps_sum_to_total = g_str_equal (eg_settings_text (settings, EG_SET_SPS_SCALING), "sum"),
  };
}

static EgMap *
map_field (const EgMapResult *result, const EgField *field, const EgIntensity *intensity,
           gint64 frames)
{
  EgSphereMap *placed =
      intensity && field->count > 0 ? eg_intensity_paint (intensity, field, (double) frames) : NULL;
  return eg_map_new (field, &result->method, placed);
}

static EgMap *
map_whole (const EgStudy *study, const EgMapResult *result)
{
  const EgAnalysis *analysis = study->analysis;
  EgMap *map = map_field (result, analysis->field, analysis->intensity, analysis->frames);
  eg_map_warn (map, analysis->field, result->warnings);
  return map;
}

/* In each direction, chance takes its share of what is left there. */
static void
drop_sources_near_floor (EgMap *map, const EgField *coherent, const EgField *total, double floor)
{
  g_autoptr (EgForms) explained = eg_forms_new_pwd (coherent);
  g_autoptr (EgForms) all = eg_forms_new_pwd (total);
  int kept = 0;
  for (const EgSource *source = map->sources; source < map->sources + map->source_count; source++) {
    const double left =
        eg_forms_at (all, source->direction) - eg_forms_at (explained, source->direction);
    if (source->power > ABOVE_FLOOR * floor * left)
      map->sources[kept++] = *source;
  }
  map->source_count = kept;
}

/* `explained` is what the set explains. */
static EgMap *
map_part (const EgStudy *study, const EgMapResult *result, EgReferenceSet set,
          EgExplained explained, const EgProgress *progress, GError **error)
{
  const EgAttribution attribution = eg_study_attribution (study);
  const bool is_coherent = study->showing != EG_SHOW_RESIDUAL;
  const EgInput shaped = eg_study_shaped_input (study);
  g_autofree EgIntensity *intensity = NULL;
  if (!eg_method (result->method.method)->form) {
    g_auto (EgShaper) shaper = eg_study_shaper (study, set);
    if (!(intensity = eg_analysis_place (study->analysis, &shaped, shaper, progress, error)))
      return NULL;
    if (is_coherent)
      eg_findings_warn_of_chance (study->findings, explained, result->warnings);
  }
  g_autoptr (EgField) field =
      eg_attribution_field (&attribution, set, is_coherent ? EG_PART_COHERENT : EG_PART_RESIDUAL);
  EgMap *map = map_field (result, field, intensity, shaped.frames);
  if (is_coherent)
    drop_sources_near_floor (map, field, study->analysis->field, eg_explained_floor (explained));
  if (!is_coherent || eg_explained_is_clear (explained))
    eg_map_warn (map, field, result->warnings);
  /* The field's own total gained from dropping what chance left negative. */
  if (is_coherent && map->power)
    map->total_power = eg_explained_is_clear (explained) ? eg_explained_power (explained) : NAN;
  return map;
}

static EgMap *
map_normalised (const EgStudy *study, EgMapResult *result, const EgProgress *progress,
                GError **error)
{
  const EgRanking *ranking = study->findings->ranking;
  g_autoptr (EgMap) united = NULL;
  for (int i = 0; i < ranking->count; i++) {
    const EgRank *rank = &ranking->ranks[i];
    if (!eg_explained_is_clear (rank->alone)) {
      eg_warn (result->warnings,
               _ ("Reference %s explains hardly more than chance, and is not in the map"),
               eg_findings_sensor (study->findings, i)->label);
      continue;
    }
    const EgProgress own =
        eg_progress_part (progress, (double) i / ranking->count, (i + 1.0) / ranking->count);
    g_autoptr (EgMap) map =
        map_part (study, result, eg_reference_bit (rank->reference), rank->alone, &own, error);
    if (!map)
      return NULL;
    if (!map->power)
      continue;
    result->tops[rank->reference] = eg_sphere_map_top (map->power).value;
    eg_map_scale (map, 1 / result->tops[rank->reference]);
    /* Noise spreads a sharp spot, whose top then lies under its source's level. */
    for (int source = map->source_count - 1; source >= 0; source--)
      map->sources[source].power /= fmax (1, map->sources[0].power);
    if (united)
      eg_map_unite (united, map);
    else
      united = g_steal_pointer (&map);
  }
  result->levels = (EgLevels){ .is_calibrated = true, .kind = EG_LEVELS_RELATIVE };
  if (!united)
    return eg_map_new (&(EgField){ 0 }, &result->method, NULL);
  united->total_power = NAN;
  return g_steal_pointer (&united);
}

/* Turns the result's map into its ratio to `divisor`, which is in the same unit. */
static void
divide_map (EgMapResult *result, const EgSphereMap *divisor, double deepest, double least_ratio)
{
  EgMap *map = result->map;
  if (map->power) {
    g_autoptr (EgMap) higher = g_new0 (EgMap, 1);
    higher->power = g_memdup2 (map->power, sizeof (EgSphereMap));
    for (int cell = 0; cell < EG_MAP_CELLS; cell++)
      higher->power->values[cell] = fmax (map->power->values[cell], divisor->values[cell]);
    result->basis_db = eg_map_levels (higher, &result->levels);
    const double least = deepest * eg_sphere_map_top (higher->power).value;
    for (int cell = 0; cell < EG_MAP_CELLS; cell++)
      map->power->values[cell] = fmax (least_ratio, fmax (map->power->values[cell], least) /
                                                        fmax (divisor->values[cell], least));
    for (int i = 0; i < map->source_count; i++)
      map->sources[i].power = eg_sphere_map_at (map->power, map->sources[i].direction);
  }
  map->total_power = NAN;
  result->levels = (EgLevels){ .is_calibrated = true, .kind = EG_LEVELS_RATIO };
}

static void
map_attainable (const EgStudy *study, EgMapResult *result)
{
  const EgAttribution attribution = eg_study_attribution (study);
  g_autoptr (EgField) field = eg_attribution_field (&attribution, study->live, EG_PART_RESIDUAL);
  g_autoptr (EgForms) forms = eg_forms_new_pwd (field);
  g_autoptr (EgSphereMap) residual = eg_forms_paint (forms);
  result->map = map_whole (study, result);
  divide_map (result, residual, DEEPEST_RESIDUAL, 1);
}

static bool
make_map (const EgStudy *study, EgMapResult *result, const EgProgress *progress, GError **error)
{
  const bool is_divided = eg_study_is_divided (study);
  g_assert (study->findings || !is_divided);
  if (!is_divided)
    result->map = map_whole (study, result);
  else if (study->showing == EG_SHOW_ATTAINABLE)
    map_attainable (study, result);
  else if (study->showing == EG_SHOW_NORMALISED)
    result->map = map_normalised (study, result, progress, error);
  else
    result->map =
        map_part (study, result, study->live, study->findings->ranking->all, progress, error);
  return result->map && eg_progress_update (progress, 1, error);
}

EgMapSteps
eg_map_steps (const EgSettings *settings, EgStudyDepth depth, const EgProgress *progress)
{
  const EgMethodParams params = choose_method (settings, depth);
  const EgMethod *method = eg_method (params.method);
  const bool reads_twice = !method->form && (eg_settings_has (settings, EG_SET_COHERENT_WITH) ||
                                             eg_settings_has (settings, EG_SET_WITHOUT));
  return (EgMapSteps){
    .method = params,
    .study = { .depth = depth,
               .prefers_harmonics = method->prefers_harmonics,
               .places_intensity = !method->form },
    .reading = eg_progress_part (progress, 0, reads_twice ? 0.5 : 0.9),
    .mapping = eg_progress_part (progress, reads_twice ? 0.5 : 0.9, 1),
  };
}

EgMapResult *
eg_map_result_new (const EgStudy *study, const EgMethodParams *method, GPtrArray *warnings)
{
  EgMapResult *result = g_atomic_rc_box_new0 (EgMapResult);
  result->warnings = warnings ? g_ptr_array_ref (warnings) : eg_warnings_new ();
  result->method = *method;
  const EgInput *input = study->input;
  result->levels = study->levels;
  result->band = study->band;
  result->weighting = study->weighting;
  result->from_s = input->first_frame / input->info->rate_hz;
  result->to_s = (input->first_frame + input->frames) / input->info->rate_hz;
  result->recording_name = g_strdup (input->info->name);
  result->array_label = g_strdup (input->label);
  result->is_simulated = input->info->tags.simulated;
  result->showing = study->showing;
  result->part = g_strdup (study->part);
  result->findings = study->findings ? eg_findings_ref (study->findings) : NULL;
  return result;
}

EgMapResult *
eg_map_of_study (const EgStudy *study, const EgMapSteps *steps, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgMapResult) result = eg_map_result_new (study, &steps->method, warnings);
  return make_map (study, result, &steps->mapping, error) ? g_steal_pointer (&result) : NULL;
}

EgMapResult *
eg_map_job_keeping (const EgSettings *settings, EgStudyDepth depth, EgStudy **kept,
                    const EgProgress *progress, GError **error)
{
  const EgMapSteps steps = eg_map_steps (settings, depth, progress);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgStudy) own = NULL;
  const EgStudy *study = *(kept ? kept : &own) =
      eg_study_new (settings, &steps.study, &steps.reading, warnings, error);
  return study ? eg_map_of_study (study, &steps, warnings, error) : NULL;
}

EgMapResult *
eg_map_job (const EgSettings *settings, const EgProgress *progress, GError **error)
{
  return eg_map_job_keeping (settings, EG_STUDY_RANKED, NULL, progress, error);
}

EgMapResult *
eg_map_result_reduction (const EgMapResult *before, const EgMapResult *after)
{
  EgMapResult *result = g_atomic_rc_box_new (EgMapResult);
  *result = *before;
  result->map = g_memdup2 (before->map, sizeof (EgMap));
  result->map->power = g_memdup2 (before->map->power, sizeof (EgSphereMap));
  result->recording_name = g_strdup (before->recording_name);
  result->array_label = g_strdup (before->array_label);
  result->is_simulated |= after->is_simulated;
  result->warnings = eg_warnings_new ();
  result->showing = EG_SHOW_REDUCTION;
  result->part = g_strdup (before->part);
  result->findings = NULL;
  g_autoptr (EgSphereMap) divisor = eg_sphere_map_new ();
  if (after->map->power)
    eg_sphere_map_add (
        divisor, eg_power_from_db (after->levels.full_scale_db - before->levels.full_scale_db),
        after->map->power);
  divide_map (result, divisor, DEEPEST_COMPARED, 0);
  return result;
}

EgMapResult *
eg_map_result_ref (EgMapResult *result)
{
  return g_atomic_rc_box_acquire (result);
}

static void
clear_result (gpointer data)
{
  EgMapResult *result = data;
  g_clear_pointer (&result->map, eg_map_free);
  g_ptr_array_unref (result->warnings);
  g_free (result->recording_name);
  g_free (result->array_label);
  g_free (result->part);
  g_clear_pointer (&result->findings, eg_findings_unref);
  eg_sphere_map_free (result->basis_db);
}

void
eg_map_result_unref (EgMapResult *result)
{
  g_atomic_rc_box_release_full (result, clear_result);
}

double
eg_map_result_top_db (const EgMapResult *result)
{
  const EgSphereMap *power = result->map->power;
  if (result->levels.kind == EG_LEVELS_RATIO)
    return NAN;
  return eg_level_db (&result->levels, power ? eg_sphere_map_top (power).value : 0);
}

/* Of the larger of the two, from the series of artanh; libm's would not vectorise. `least` is a
 * positive, normal number. */
static inline float
natural_log (float value, float least)
{
  const gint32 root_of_half = 0x3F3504F3, octave = 1 << 23;
  EgSingle number = { .bits = MAX ((EgSingle){ value }.bits, (EgSingle){ least }.bits) };
  const gint32 octaves = (number.bits - root_of_half) >> 23;
  number.bits -= octaves * octave;
  const float s = (number.value - 1) / (number.value + 1), square = s * s;
  return (float) G_LN2 * octaves +
         2 * s * (1 + square * (1.0F / 3 + square * (1.0F / 5 + square * (1.0F / 7))));
}

EG_WIDELY_VECTORISED EgSphereMap *
eg_map_levels (const EgMap *map, const EgLevels *levels)
{
  const double top = map->power ? eg_sphere_map_top (map->power).value : 0;
  if (!map->power || top <= 0)
    return NULL;
  EgSphereMap *level_db = eg_sphere_map_new ();
  const double top_db = eg_level_db (levels, top);
  const float least = eg_power_from_db (-EG_DEEPEST_DB);
  for (int cell = 0; cell < EG_MAP_CELLS; cell++) {
    const float share = map->power->values[cell] / top;
    /* Single precision is several times quicker, and errs by 10⁻⁵ dB. */
    level_db->values[cell] = top_db + 10 / G_LN10 * natural_log (share, least);
  }
  return level_db;
}
