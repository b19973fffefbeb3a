/* A map as a sum over bands of quadratic forms in the steering vector d:
 *
 *     scale · (dᴴ A d / ‖d‖⁴) / (dᴴ B d / ‖d‖²)
 */
#pragma once

#include "eg-field.h"
#include "eg-sphere-map.h"

/* A form without its scale, as a ratio of two functions that are smooth where it is not. NULL
 * stands for 1; a form that is no ratio has a numerator alone. */
typedef struct {
  EgSamples *numerator;
  EgSamples *denominator; /* of which the largest value is 1 */
  float least;            /* that is known of the denominator beforehand, or 0 */
} EgSampledForm;

/* Without A or without B, that one is the identity; without both, the band is left out. */
typedef struct {
  EgMatrix *numerator;
  bool is_lent; /* that is the band's own cross-spectra */
  EgMatrix *denominator;
  EgMatrix *spared; /* or in place of that, orthonormal rows U, for B = I + penalty (I − Uᴴ U) */
  double penalty;
  double scale;
  EgSampledForm ahead; /* for the next painting or search; else all zeros */
} EgForm;

/* Makes the band's own cross-spectra A. */
void eg_form_borrow (EgForm *form, const EgFieldBand *band);

void eg_form_clear (EgForm *form);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (EgForm, eg_form_clear)

typedef struct {
  const EgField *field;
  EgForm forms[]; /* [field->count] */
} EgForms;

/* Without matrices and of scale 1. The field must outlive the result, which owns the matrices that
 * it is given. */
EgForms *eg_forms_new (const EgField *field);

/* With a copy of each band's cross-spectra for A: plane-wave decomposition. */
EgForms *eg_forms_new_pwd (const EgField *field);

void eg_forms_free (EgForms *forms);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgForms, eg_forms_free)

double eg_form_at (const EgForm *form, const EgFieldBand *band, EgVector direction);
double eg_forms_at (const EgForms *forms, EgVector direction);

/* The plane-wave decomposition of these cross-spectra in a band. */
double eg_pwd_at (const EgMatrix *cross, const EgFieldBand *band, EgVector direction);

/* Does much of the work of the next two functions ahead, and in half the time, for maps whose
 * fields share their steering.
 *
 * forms: [count], of which any may be NULL; at most EG_MOST_MAPS_AT_ONCE
 */
void eg_forms_sample_together (EgForms *const *forms, int count);

/* First scales each form that has a denominator, so that at its top it equals the band's
 * plane-wave decomposition. */
EgSphereMap *eg_forms_paint (EgForms *forms);

/* Scales them likewise, and finds the highest cell of that map much sooner. */
EgSummit eg_forms_summit (EgForms *forms);

/* The top near that cell, off the grid. */
EgPeak eg_forms_top (const EgForms *forms, const EgSummit *summit);

/* The top of one band's plane-wave decomposition. */
EgPeak eg_band_top (const EgFieldBand *band);

/* The highest local maxima of the painted `map`, refined off its grid, highest first. Those 30 dB
 * under the top are left out. Returns how many were written. */
int eg_forms_peaks (const EgForms *forms, const EgSphereMap *map, EgPeak *peaks, int most);
