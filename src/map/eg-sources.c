#include "eg-sources.h"

enum {
  MOST_CLEANINGS = 14,
  MOST_MISSES = 2,
  REFINING_ROUNDS = 30,
};

static const double LEAST_UNDER_LOUDEST = 0.01;
static const double LEAST_UNDER_UNEXPLAINED = 0.1;
static const double MAIN_LOBE = 0.25; /* −6 dB */
static const double SAME_PLACE = 0.85;
static const double LEAST_SIGNIFICANCE = 4;
static const double LEAST_INDEPENDENT = 0.2;
static const double PRESENT = 0.02;
static const double ABOVE_SIDE_LOBES = 2;

/* What a source inside another's main lobe must do to the misfit, as a factor and as a share of the
 * two powers. A real loudspeaker is no ideal plane wave, and would otherwise come out as several.
 */
static const double NEIGHBOUR_FACTOR = 2;
static const double NEIGHBOUR_SHARE = 0.04;

static double
least_power (const EgFit *fit)
{
  double loudest = 0, unexplained = fit->field->power;
  for (int wave = 0; wave < fit->count; wave++) {
    loudest = fmax (loudest, fit->powers[wave]);
    unexplained -= fit->powers[wave];
  }
  return fmax (LEAST_UNDER_LOUDEST * loudest, LEAST_UNDER_UNEXPLAINED * unexplained);
}

static int
too_weak (const EgFit *fit)
{
  int weakest = 0;
  for (int wave = 1; wave < fit->count; wave++)
    if (fit->powers[wave] < fit->powers[weakest])
      weakest = wave;
  return fit->count > 0 && fit->powers[weakest] < least_power (fit) ? weakest : -1;
}

static int
by_chance (const EgFit *fit)
{
  for (int wave = fit->count - 1; wave >= 0; wave--)
    if (eg_fit_evidence (fit, wave) < 1)
      return wave;
  return -1;
}

/* No real array is its model, and the error of a loud source's model looks like quiet sources. */
static int
within_error (const EgFit *fit)
{
  int loudest = 0, doubtful = -1;
  for (int wave = 1; wave < fit->count; wave++)
    if (fit->powers[wave] > fit->powers[loudest])
      loudest = wave;
  double least = LEAST_SIGNIFICANCE;
  for (int wave = 0; wave < fit->count; wave++) {
    const double significance = eg_fit_significance (fit, wave);
    if (wave != loudest && significance < least) {
      least = significance;
      doubtful = wave;
    }
  }
  return doubtful;
}

/* How much the band's strongest component towards d looks like d itself, from 0 to 1.
 *
 * coherent: [size], R d, written
 */
static double
likeness (const EgMatrix *rest, const EgFieldBand *band, EgVector direction,
          double complex *coherent, double *beam)
{
  double complex steering[EG_MAX_CHANNELS];
  const double norm = eg_band_steer (band, direction, steering);
  eg_matrix_apply (rest, steering, coherent);
  *beam = creal (eg_dot (steering, coherent, rest->rows));
  const double length = creal (eg_dot (coherent, coherent, rest->rows));
  return *beam > 1e-9 * norm * eg_matrix_trace (band->cross) ? *beam * *beam / (norm * length) : 0;
}

/* What a beam at the wave hears once all that is coherent with `louder` is gone. */
static double
independent_power (const EgFit *fit, int wave, int louder)
{
  double sum = 0;
  for (int i = 0; i < fit->field->count; i++) {
    const EgFieldBand *band = &fit->field->bands[i];
    const EgBandPowers *powers = &fit->bands[i];
    g_autoptr (EgMatrix) rest = eg_matrix_copy (band->cross);
    double complex coherent[EG_MAX_CHANNELS];
    double beam = 0;
    if (powers->waves[louder] > PRESENT * powers->waves[wave] &&
        likeness (rest, band, fit->directions[louder], coherent, &beam) > 0)
      eg_matrix_add_outer (rest, -1 / beam, coherent);
    sum += fmin (powers->waves[wave], eg_pwd_at (rest, band, fit->directions[wave]));
  }
  return sum;
}

int
eg_source_echoes (const EgFit *fit, int wave)
{
  for (int louder = 0; louder < fit->count; louder++) {
    if (fit->powers[louder] <= fit->powers[wave])
      continue;
    /* Even an independent wave loses what it shares with the other's beam. */
    const double apart = 1 - eg_fit_lobe (fit, wave, fit->directions[louder]);
    if (independent_power (fit, wave, louder) <
        LEAST_INDEPENDENT * apart * apart * fit->powers[wave])
      return louder;
  }
  return -1;
}

/* The same sound as a louder source's counts only if it stands above that one's side lobes. */
static int
among_side_lobes (const EgFit *fit)
{
  if (fit->count < 2)
    return -1;
  g_autoptr (EgForms) model = eg_fit_forms (fit);
  for (int wave = fit->count - 1; wave >= 0; wave--) {
    const double heard = eg_forms_at (model, fit->directions[wave]);
    if (heard < ABOVE_SIDE_LOBES * (heard - fit->powers[wave]) && eg_source_echoes (fit, wave) >= 0)
      return wave;
  }
  return -1;
}

static bool
earns_its_place (const EgFit *fit, int wave, int neighbour)
{
  g_autofree EgFit *without = eg_fit_copy (fit);
  eg_fit_remove (without, wave);
  eg_fit_refine (without, 2);
  return without->misfit >= NEIGHBOUR_FACTOR * fit->misfit &&
         without->misfit - fit->misfit >=
             NEIGHBOUR_SHARE * (fit->powers[wave] + fit->powers[neighbour]);
}

/* Two sources are neighbours if each lies in the other's lobe, so that a rattle is not lost in the
 * wide beam of a drone. */
static int
needless (const EgFit *fit)
{
  for (int wave = fit->count - 1; wave > 0; wave--)
    for (int earlier = 0; earlier < wave; earlier++)
      if (eg_fit_lobe (fit, wave, fit->directions[earlier]) >= MAIN_LOBE &&
          eg_fit_lobe (fit, earlier, fit->directions[wave]) >= MAIN_LOBE &&
          !earns_its_place (fit, wave, earlier))
        return wave;
  return -1;
}

static void
prune (EgFit *fit, int refining_rounds)
{
  for (;;) {
    int wave;
    while ((wave = too_weak (fit)) >= 0)
      eg_fit_remove (fit, wave);
    eg_fit_refine (fit, refining_rounds);
    if ((wave = too_weak (fit)) < 0 && (wave = within_error (fit)) < 0 &&
        (wave = among_side_lobes (fit)) < 0 && (wave = needless (fit)) < 0 &&
        (wave = by_chance (fit)) < 0)
      return;
    eg_fit_remove (fit, wave);
  }
}

/* Removes all that is coherent with the beam, but only in bands that look like it: in the others
 * the beam hears another source through a side lobe, and would remove that one whole. Returns what
 * the beam lost. */
static double
deflate (EgForms *rest, EgVector direction, double least_likeness)
{
  const double before = eg_forms_at (rest, direction);
  for (int i = 0; i < rest->field->count; i++) {
    EgForm *form = &rest->forms[i];
    const EgFieldBand *band = &rest->field->bands[i];
    double complex coherent[EG_MAX_CHANNELS];
    double beam = 0;
    if (form->numerator &&
        likeness (form->numerator, band, direction, coherent, &beam) >= least_likeness)
      eg_matrix_add_outer (form->numerator, -1 / beam, coherent);
    /* What is left of such a band moves no top, and costs as much to paint as any. */
    if (form->numerator && eg_matrix_trace (form->numerator) / band->mean_norm <
                               1e-3 * rest->field->power / rest->field->count)
      g_clear_pointer (&form->numerator, eg_matrix_free);
  }
  return before - eg_forms_at (rest, direction);
}

static bool
is_known (const EgFit *fit, int wave)
{
  for (int other = 0; other < wave; other++)
    if (eg_fit_lobe (fit, wave, fit->directions[other]) >= SAME_PLACE &&
        eg_fit_lobe (fit, other, fit->directions[wave]) >= SAME_PLACE)
      return true;
  return false;
}

/* The bar is lower than the list's own, since the sources still to come count as unexplained. */
static bool
try_candidate (EgFit *fit, EgVector direction)
{
  const int wave = fit->count;
  if (wave == EG_MAX_SOURCES)
    return false;
  eg_fit_add (fit, direction);
  if (fit->powers[wave] >= 0.3 * least_power (fit) && !is_known (fit, wave)) {
    eg_fit_refine (fit, 2);
    return true;
  }
  eg_fit_remove (fit, wave);
  return false;
}

static void
clean (EgFit *fit, EgForms *rest, EgPeak top)
{
  for (int round = 0, misses = 0; round < MOST_CLEANINGS; round++) {
    const bool is_new = try_candidate (fit, top.direction);
    if (!is_new && ++misses == MOST_MISSES)
      return;
    /* At first only bands that peak right here, so that a drone beside a squeak is found too. */
    if (!is_new || deflate (rest, top.direction, SAME_PLACE) < 0.3 * top.value)
      deflate (rest, top.direction, MAIN_LOBE);
    g_autoptr (EgSphereMap) map = eg_forms_paint (rest);
    if (eg_forms_peaks (rest, map, &top, 1) == 0 || top.value < 0.3 * least_power (fit))
      return;
  }
}

/* Cleaning hides a second panel that radiates the same sound as the first. */
static void
add_coherent (EgFit *fit, const EgPeak *peaks, int count)
{
  g_autoptr (EgForms) expected = NULL;
  for (int i = 0; i < count; i++) {
    if (!expected)
      expected = eg_fit_forms (fit);
    if (peaks[i].value >= ABOVE_SIDE_LOBES * eg_forms_at (expected, peaks[i].direction) &&
        try_candidate (fit, peaks[i].direction))
      g_clear_pointer (&expected, eg_forms_free);
  }
}

EgFit *
eg_sources_by_cleaning (const EgField *field, const EgSphereMap *pwd)
{
  EgFit *fit = eg_fit_new (field, NULL, 0);
  g_autoptr (EgForms) rest = eg_forms_new_pwd (field);
  g_autoptr (EgSphereMap) painted = pwd ? NULL : eg_forms_paint (rest);
  EgPeak peaks[EG_MAX_SOURCES];
  const int count = eg_forms_peaks (rest, pwd ? pwd : painted, peaks, EG_MAX_SOURCES / 2);
  if (count > 0)
    clean (fit, rest, peaks[0]);
  add_coherent (fit, peaks, count);
  prune (fit, REFINING_ROUNDS);
  return fit;
}

EgFit *
eg_sources_among (const EgField *field, const EgPeak *peaks, int count)
{
  EgFit *fit = eg_fit_new (field, peaks, count);
  prune (fit, 0);
  return fit;
}
