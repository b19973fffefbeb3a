/* What a spectrum listens through: for pressure or particle motion, all around or in one direction.
 */
#pragma once

#include "eg-pickup.h"
#include "eg-study.h"

typedef struct {
  EgPickup *bands;
  EgPickup
      *capsules; /* for the waveform, where `bands` changes its signals by frequency; or NULL */
  int signals;   /* of the waveform */
} EgSpectrumPickups;

/* `toward` may be NULL. */
EgSpectrumPickups eg_spectrum_pickups (const EgStudy *study, const EgLines *lines,
                                       EgQuantity quantity, const EgVector *toward,
                                       bool has_waveform);
void eg_spectrum_pickups_clear (EgSpectrumPickups *pickups);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (EgSpectrumPickups, eg_spectrum_pickups_clear)

/* Refuses a study that gives no particle motion in its band, and warns if it does so only in part.
 *
 * usable: written; where the first order holds, or 0 Hz to infinity if nothing says so
 */
bool eg_study_motion_range (const EgStudy *study, EgBand *usable, GPtrArray *warnings,
                            GError **error);
