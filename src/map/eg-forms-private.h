/* What painting forms and finding their top share. */
#pragma once

#include "eg-forms.h"

enum {
  EG_MOST_FORM_PARTS = 8
};

/* Of a denominator's top. Where the array is deaf, both sides of a ratio hold only rounding. */
static const float EG_LEAST_DIVISOR = 1e-5F;

/* Finds them, or takes those that were found ahead. */
EgSampledForm eg_form_sample (EgForm *form, const EgFieldBand *band);
void eg_sampled_form_clear (EgSampledForm *sampled);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (EgSampledForm, eg_sampled_form_clear)

bool eg_form_is_ratio (const EgForm *form);
bool eg_form_is_left_out (const EgForm *form);

/* The form's top near its summit. */
EgPeak eg_form_top (const EgForm *form, const EgFieldBand *band, const EgSummit *summit);

/* Sets a ratio's scale so that its top equals the plane-wave decomposition there. Returns that. */
double eg_form_scale_to_pwd (EgForm *form, const EgFieldBand *band, const EgSummit *summit);

/* Calls `take` for each form that counts. Threads share them out in parts, each of which is taken
 * by one thread. Returns how many parts there are. */
typedef void (*EgFormTaker) (int part, EgForm *form, const EgFieldBand *band, gpointer user_data);
int eg_forms_take (EgForms *forms, EgFormTaker take, gpointer user_data);

/* Forms that are no ratios add up on their coarse grids. Starts as all zeros. */
typedef struct {
  EgSamples *grids[EG_SAMPLINGS];
} EgGridSums;

void eg_grid_sums_add (EgGridSums *sums, double factor, const EgSamples *samples);

/* Adds all of `other`, and clears that. */
void eg_grid_sums_take (EgGridSums *sums, EgGridSums *other);

void eg_grid_sums_clear (EgGridSums *sums);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (EgGridSums, eg_grid_sums_clear)
