/* Schmidt's MUSIC as a weight on the regular beam: pwd / (1 + 100 ‖Uₙᴴ d‖² / ‖d‖²). */
#include "eg-methods.h"
#include "eg-subspace.h"

static const double SHARPNESS = 100;
static const double NOISE_UNDER_LARGEST = 0.01;
static const double NOISE_OVER_MEDIAN = 3;

void
eg_music_form (const EgFieldBand *band, const EgMethodParams *params, EgForm *form)
{
  const EgSubspaceRule rule = { MIN (params->music_sources, band->cross->rows - 1),
                                NOISE_UNDER_LARGEST, NOISE_OVER_MEDIAN };
  eg_form_borrow (form, band);
  form->spared = eg_subspace (band->cross, &rule);
  form->penalty = SHARPNESS;
}
