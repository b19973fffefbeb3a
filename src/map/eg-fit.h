/* Explains each band as plane waves from a few directions and its backgrounds Γ, none of negative
 * power: C ≈ Σ pⱼ dⱼ dⱼᴴ + Σ qₖ Γₖ. */
#pragma once

#include "eg-forms.h"

enum {
  EG_MAX_SOURCES = 16
};

typedef struct {
  double waves[EG_MAX_SOURCES];
  double backgrounds[EG_BACKGROUNDS];
  double misfit;
} EgBandPowers;

typedef struct {
  const EgField *field;
  int count;
  EgVector directions[EG_MAX_SOURCES];
  double powers[EG_MAX_SOURCES]; /* summed over the bands */
  double misfit;                 /* on the scale of a power */
  EgBandPowers bands[];          /* [field->count] */
} EgFit;

/* With a wave from each peak, as far as there is room. Free with g_free. Every change below fits
 * the powers again. */
EgFit *eg_fit_new (const EgField *field, const EgPeak *peaks, int count);
EgFit *eg_fit_copy (const EgFit *fit);

void eg_fit_add (EgFit *fit, EgVector direction);
void eg_fit_remove (EgFit *fit, int wave);

/* Moves each wave in turn to where it best explains what the rest leave (Li and Stoica's RELAX),
 * until none moves or `rounds` are done. */
void eg_fit_refine (EgFit *fit, int rounds);

/* The regular beam over the fitted cross-spectra. */
EgForms *eg_fit_forms (const EgFit *fit);

/* The wave's power over what the misfit of its bands would lend to a wave from anywhere. */
double eg_fit_significance (const EgFit *fit, int wave);

/* The evidence for the wave over what a little diffuse noise gives to some direction by chance;
 * under 1 it may be such an accident. */
double eg_fit_evidence (const EgFit *fit, int wave);

/* How much of a wave a beam towards `direction` picks up, from 0 to 1. */
double eg_fit_lobe (const EgFit *fit, int wave, EgVector direction);
