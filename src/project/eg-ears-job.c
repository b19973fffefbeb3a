#include "eg-ears-job.h"

#include <cblas.h>

#include "eg-filter-file.h"
#include "eg-grids.h"
#include "eg-number.h"
#include "eg-sofa.h"

enum {
  PLAYERS_ORDER = 3
};

static const double WIDEST_HOLE_DEG = 60;
static const double LONGEST_HEADPHONES_S = 10;
static const double BEFORE_PEAK_S = 0.02, AFTER_PEAK_S = 0.06;
static const double LEAST_DIRECT_SHARE = 0.8; /* of an impulse response's energy, within those */

static void
warn_of_head (const EgListener *listener, GPtrArray *warnings)
{
  const EgResponseSet *head = listener->head;
  const EgGrid *grid = eg_grid_t_design ();
  double hole_deg = 0;
  for (int i = 0; i < grid->count; i++) {
    const EgVector nearest = head->directions[eg_response_set_nearest (head, grid->directions[i])];
    hole_deg = fmax (hole_deg, eg_angle_between_deg (nearest, grid->directions[i]));
  }
  if (hole_deg > WIDEST_HOLE_DEG)
    eg_warn (warnings,
             _ ("%s has directions that are %s° from any measured one; sound from there is heard "
                "from the nearest"),
             listener->name, eg_number_fixed (hole_deg, 0).text);
  if (eg_response_set_is_mirrored (head))
    eg_warn (
        warnings,
        _ ("The first ear of %s hears the right side better, so left and right will be swapped"),
        listener->name);
}

/* One channel serves both ears. */
static EgResponseSet *
cut_around_peak (const EgImpulseFile *file, const char *name, GError **error)
{
  const int channels = file->filters->inputs, frames = file->filters->taps;
  const int peak = (int) cblas_isamax (frames * channels, file->filters->coefficients, 1) % frames;
  const int first = MAX (0, peak - (int) (BEFORE_PEAK_S * file->rate_hz));
  const int taps = MIN (frames, peak + (int) (AFTER_PEAK_S * file->rate_hz)) - first;
  g_autoptr (EgResponseSet) set = eg_response_set_new (1, EG_EARS, taps, file->rate_hz);
  for (int ear = 0; ear < EG_EARS; ear++) {
    const float *channel = EG_FILTER (file->filters, 0, ear % channels);
    cblas_scopy (taps, channel + first, 1, EG_FILTER (set->filters, 0, ear), 1);
    const double kept = pow (cblas_snrm2 (taps, channel + first, 1), 2);
    if (!(kept > LEAST_DIRECT_SHARE * pow (cblas_snrm2 (frames, channel, 1), 2))) {
      eg_set_error (error, EG_ERROR_INPUT,
                    _ ("Channel %d of %s is silent or no impulse response; “measure --speakers "
                       "headphones” makes one for --headphones"),
                    ear % channels + 1, name);
      return NULL;
    }
  }
  return g_steal_pointer (&set);
}

static EgResponseSet *
read_headphones (const char *path, GPtrArray *warnings, GError **error)
{
  g_auto (EgImpulseFile) file = { 0 };
  if (!eg_impulse_file_read (path, EG_MOST_IMPULSE_FRAMES, &file, warnings, error))
    return NULL;
  g_autofree char *name = g_filename_display_basename (path);
  const double duration_s = file.filters->taps / file.rate_hz;
  if (file.filters->inputs <= EG_EARS && duration_s <= LONGEST_HEADPHONES_S)
    return cut_around_peak (&file, name, error);
  eg_set_error (error, EG_ERROR_INPUT,
                _ ("%s has %d channels and %s s, and --headphones needs a short impulse response "
                   "of one or two"),
                name, file.filters->inputs, eg_number_fixed (duration_s, 1).text);
  return NULL;
}

EgListener *
eg_listener_load (const EgSettings *settings, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgListener) listener = g_new0 (EgListener, 1);
  const char *own = eg_settings_text (settings, EG_SET_HRTF);
  const char *headphones = eg_settings_text (settings, EG_SET_HEADPHONES);
  if (!(listener->path = own ? g_strdup (own) : eg_sofa_default_head (error)) ||
      !(listener->head = eg_sofa_read_head (listener->path, error)) ||
      (headphones && !(listener->headphones = read_headphones (headphones, warnings, error))))
    return NULL;
  listener->name =
      own ? g_filename_display_basename (own) : g_strdup (_ ("libmysofa's default head"));
  warn_of_head (listener, warnings);
  if (headphones && !own)
    eg_warn (warnings, _ ("--headphones must be measured on the head in use, which is KEMAR with "
                          "its ear canal; name another with --hrtf"));
  return g_steal_pointer (&listener);
}

void
eg_listener_free (EgListener *listener)
{
  g_free (listener->path);
  g_free (listener->name);
  g_clear_pointer (&listener->head, eg_response_set_free);
  g_clear_pointer (&listener->headphones, eg_response_set_free);
  g_free (listener);
}

EgFilters *
eg_listener_ears (const EgListener *listener, const EgAperture *aperture)
{
  return eg_ear_filters (&(EgEarParams){ listener->head, listener->headphones,
                                         aperture->encoder.order, aperture->rate_hz, aperture });
}

bool
eg_ears_job (const EgSettings *settings, const char *path, EgEarsResult *result,
             GPtrArray *warnings, GError **error)
{
  g_autoptr (EgListener) listener = eg_listener_load (settings, warnings, error);
  if (!listener || !eg_settings_check_output (settings, path, error))
    return false;
  const int order = eg_settings_has (settings, EG_SET_ORDER)
                        ? (int) eg_settings_number (settings, EG_SET_ORDER)
                        : PLAYERS_ORDER;
  const double rate_hz = eg_settings_number (settings, EG_SET_RATE);
  g_autoptr (EgFilters) ears =
      eg_ear_filters (&(EgEarParams){ listener->head, listener->headphones, order, rate_hz, NULL });
  *result = (EgEarsResult){ order, ears->taps, rate_hz };
  g_autoptr (EgFilters) by_harmonic = eg_filters_new (ears->inputs, EG_EARS, ears->taps);
  for (int ear = 0; ear < EG_EARS; ear++)
    for (int harmonic = 0; harmonic < ears->inputs; harmonic++)
      cblas_saxpy (ears->taps, sqrt (2 * eg_harmonic_order (harmonic) + 1),
                   EG_FILTER (ears, ear, harmonic), 1, EG_FILTER (by_harmonic, harmonic, ear), 1);
  return eg_filter_file_write (path, by_harmonic, rate_hz, NULL, error);
}
