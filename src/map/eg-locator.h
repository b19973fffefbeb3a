/* The one main direction of some frames' sound, by the regular beam. An object serves one thread at
 * a time. */
#pragma once

#include "eg-plan.h"

typedef struct {
  bool has_direction; /* not where the map has no distinct source */
  EgVector direction;
  bool is_ambiguous; /* aliasing makes another as good */
  double
      directionality; /* 1 for one plane wave and 0 for a diffuse field; NAN if that is not known */
} EgBearing;

typedef enum {
  EG_PART_SOUGHT,
  EG_PART_BACKGROUND,
  EG_LOCATOR_PARTS,
} EgLocatorPart;

typedef struct EgLocator EgLocator;

/* The plan must outlive the result, and reads only the first so many channels. */
EgLocator *eg_locator_new (const EgPlan *plan, int channels);
void eg_locator_free (EgLocator *locator);

/* Forgets all frames. Only this band can then be asked for. */
void eg_locator_clear (EgLocator *locator, EgBand band);

/* spectra: one frame, on the plan's lines */
void eg_locator_add (EgLocator *locator, EgLocatorPart part, const EgSpectra *spectra);

/* Of the sought frames' mean less the background's, so that a steady source does not pull at it. It
 * takes the field's bands that overlap `band`. Frames are half their size apart. */
EgBearing eg_locator_find (EgLocator *locator, EgBand band);
