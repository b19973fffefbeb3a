/* How well two fisheyes that stand back to back agree on their seam, for each shift between their
 * pictures. Sectors are those of EgRig. */
#pragma once

#include "eg-rig-fit.h"

typedef enum {
  EG_ACROSS, /* positive where things lie further from both axes than they should */
  EG_ALONG,  /* positive where the second lens shows them at a later sector */
  EG_SHIFT_AXES,
} EgShiftAxis;

typedef struct {
  double step_deg;          /* a sector is a whole number of these */
  int reach[EG_SHIFT_AXES]; /* in steps, to either side */
} EgShifts;

typedef struct {
  EgShifts shifts;
  float scores[]; /* [sectors][across][along]: 0 without likeness or detail, up to 1 */
} EgSeamMatch;

/* The mean over the moments. Free with g_free. */
EgSeamMatch *eg_seam_match_new (const EgRig *rig, const EgRigMoment *moments, int count,
                                EgShifts shifts);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSeamMatch, g_free)

/* Shifts are in steps, and within the reach. */
static inline size_t
eg_seam_match_index (const EgShifts *shifts, int sector, int across, int along)
{
  const int *reach = shifts->reach;
  const size_t row = (size_t) sector * (2 * reach[EG_ACROSS] + 1) + reach[EG_ACROSS] + across;
  return row * (2 * reach[EG_ALONG] + 1) + reach[EG_ALONG] + along;
}
