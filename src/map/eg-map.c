#include "eg-map.h"

#include "eg-beam.h"

static const double LEAST_DIRECTIVITY = 1.05;
static const double SAME_DEG = 5;

static EgFit *
paint_forms (EgMap *map, const EgField *field, const EgMethodParams *params)
{
  g_autoptr (EgForms) forms = eg_method_forms (field, params);
  map->power = eg_forms_paint (forms);
  const bool is_sharp = eg_method (params->method)->has_sharp_peaks;
  EgPeak peaks[EG_MAX_SOURCES];
  const int count = eg_forms_peaks (forms, map->power, peaks, is_sharp ? EG_MAX_SOURCES : 4);
  for (int i = 0; i < count; i++)
    eg_sphere_map_hold_peak (map->power, peaks[i]);
  if (is_sharp)
    return eg_sources_among (field, peaks, count);
  return eg_sources_by_cleaning (field, params->method == EG_METHOD_PWD ? map->power : NULL);
}

/* Intensity keeps apart sources that take turns, and points between those that sound together. The
 * cross-spectra say which it is. */
static EgFit *
sources_of_placed (const EgSphereMap *placed, const EgField *field)
{
  EgPeak peaks[EG_MAX_SOURCES];
  const int count = eg_sphere_map_peaks (placed, peaks, EG_MAX_SOURCES / 2);
  g_autofree EgFit *own = eg_sources_among (field, peaks, count);
  g_autofree EgFit *cleaned = eg_sources_by_cleaning (field, NULL);
  eg_fit_refine (own, 4);
  const bool is_own_better = own->count >= cleaned->count && own->misfit < cleaned->misfit;
  return is_own_better ? g_steal_pointer (&own) : g_steal_pointer (&cleaned);
}

/* From a full list the quietest drops out. */
static void
list_source (EgMap *map, EgSource source)
{
  if (map->source_count == EG_MAX_SOURCES && map->sources[EG_MAX_SOURCES - 1].power >= source.power)
    return;
  map->source_count = MIN (map->source_count + 1, EG_MAX_SOURCES);
  int place = map->source_count - 1;
  for (; place > 0 && map->sources[place - 1].power < source.power; place--)
    map->sources[place] = map->sources[place - 1];
  map->sources[place] = source;
}

static void
list_sources (EgMap *map, const EgFit *fit)
{
  for (int wave = 0; wave < fit->count; wave++)
    list_source (map, (EgSource){ fit->directions[wave], fit->powers[wave],
                                  eg_source_echoes (fit, wave) >= 0 });
}

void
eg_map_survey (EgMap *map, const EgField *field, const EgMethodParams *params)
{
  const EgVector top =
      map->source_count > 0 ? map->sources[0].direction : eg_sphere_map_top (map->power).direction;
  map->beam_width_deg = eg_beam_width_deg (field, params, top);
  map->has_alias = map->source_count > 0 && eg_beam_find_alias (field, top, &map->alias);
  for (int i = 0; i < field->count; i++)
    if (field->bands[i].directivity < LEAST_DIRECTIVITY)
      map->undirected_share += field->bands[i].power / field->power;
}

EgMap *
eg_map_new (const EgField *field, const EgMethodParams *params, EgSphereMap *placed)
{
  EgMap *map = g_new0 (EgMap, 1);
  map->power = placed;
  map->total_power = field->power;
  map->beam_width_deg = NAN;
  if (field->count == 0)
    return map;

  g_autofree EgFit *fit =
      placed ? sources_of_placed (placed, field) : paint_forms (map, field, params);
  list_sources (map, fit);
  eg_map_survey (map, field, params);
  return map;
}

/* top: written */
static EgMap *
map_without_sources (const EgField *field, const EgMethodParams *params, const EgBrief *brief,
                     EgPeak *top)
{
  EgMap *map = g_new0 (EgMap, 1);
  g_autoptr (EgForms) forms = brief->forms;
  if (!forms && !brief->placed)
    forms = eg_method_forms (field, params);
  map->power = forms && !brief->is_unpainted ? eg_forms_paint (forms) : brief->placed;
  map->total_power = field->power;
  map->beam_width_deg = NAN;
  const EgSummit summit = map->power ? eg_sphere_map_summit (map->power) : eg_forms_summit (forms);
  *top = (EgPeak){ eg_summit_of_smooth (&summit), summit.around[1][1] };
  if (forms && eg_method (params->method)->has_sharp_peaks && top->value > 0) {
    *top = eg_forms_top (forms, &summit);
    if (map->power)
      eg_sphere_map_hold_peak (map->power, *top);
  }
  map->top_power = fmax (top->value, summit.around[1][1]);
  if (brief->is_unpainted)
    g_clear_pointer (&map->power, eg_sphere_map_free);
  return map;
}

EgMap *
eg_map_new_draft (const EgField *field, const EgMethodParams *params, EgSphereMap *placed)
{
  EgPeak top;
  return map_without_sources (field, params, &(EgBrief){ .placed = placed }, &top);
}

EgMap *
eg_map_new_brief (const EgField *field, const EgMethodParams *params, const EgBrief *brief)
{
  EgPeak top;
  EgMap *map = map_without_sources (field, params, brief, &top);
  g_autofree EgFit *fit = eg_sources_among (field, &top, 1);
  list_sources (map, fit);
  return map;
}

void
eg_map_scale (EgMap *map, double factor)
{
  for (int cell = 0; map->power && cell < EG_MAP_CELLS; cell++)
    map->power->values[cell] *= factor;
  for (int i = 0; i < map->source_count; i++)
    map->sources[i].power *= factor;
  map->total_power *= factor;
  map->top_power *= factor;
}

void
eg_map_unite (EgMap *map, const EgMap *other)
{
  map->top_power = fmax (map->top_power, other->top_power);
  for (int cell = 0; map->power && cell < EG_MAP_CELLS; cell++)
    map->power->values[cell] = MAX (map->power->values[cell], other->power->values[cell]);
  EgMap both = { 0 };
  for (int i = 0; i < map->source_count + other->source_count; i++)
    list_source (&both,
                 i < map->source_count ? map->sources[i] : other->sources[i - map->source_count]);
  map->source_count = 0;
  for (const EgSource *source = both.sources; source < both.sources + both.source_count; source++) {
    bool is_new = true;
    for (int i = 0; i < map->source_count; i++)
      is_new &= eg_angle_between_deg (map->sources[i].direction, source->direction) > SAME_DEG;
    if (is_new)
      list_source (map, *source);
  }
  map->total_power = NAN;
  map->beam_width_deg = fmax (map->beam_width_deg, other->beam_width_deg);
}

/* dᴴ A d is at most ‖d‖² times the Frobenius norm of A, and a sharp method's band is scaled to lie
 * under the regular beam's. */
bool
eg_map_may_exceed (const EgField *field, const EgMethodParams *params, double power)
{
  const EgMethod *method = eg_method (params->method);
  if (!method->form || field->power <= power)
    return field->power > power;
  const EgFormFunc find_form = method->has_sharp_peaks ? eg_pwd_form : method->form;
  double ceiling = 0;
  for (int i = 0; i < field->count && ceiling <= power; i++) {
    const EgFieldBand *band = &field->bands[i];
    g_auto (EgForm) form = { .scale = 1 };
    find_form (band, params, &form);
    ceiling +=
        form.scale * sqrt (eg_matrix_inner (form.numerator, form.numerator)) / band->mean_norm;
  }
  return ceiling > power;
}

void
eg_map_free (EgMap *map)
{
  eg_sphere_map_free (map->power);
  g_free (map);
}
