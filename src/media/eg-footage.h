/* What the cameras of a rig have filmed or photographed, ready to be stitched. Its clock is that of
 * the first clip. Once open it never changes, so threads may share it. */
#pragma once

#include "eg-clip.h"
#include "eg-rig.h"

typedef struct {
  EgClipInfo pictures; /* they last until the last clip ends */
  bool is_still;
  int file_count;
  double starts_s[EG_MAX_LENSES]; /* [files] */
  double shared_from_s;           /* the time in which all cameras ran, which may be none */
  double shared_to_s;
} EgFootageInfo;

/* Suits a copy of the rig to the pictures, and warns if they do not match at its seams.
 *
 * paths:    from 1 to EG_MAX_LENSES, ended by NULL
 * starts_s: [paths], on any one clock
 * width:    as for eg_stitcher_new
 */
EgFootage *eg_footage_open (const EgRig *rig, const char *const *paths, const double *starts_s,
                            int width, GPtrArray *warnings, GError **error);
EgFootage *eg_footage_ref (EgFootage *footage);
void eg_footage_unref (EgFootage *footage);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgFootage, eg_footage_unref)

const EgFootageInfo *eg_footage_info (const EgFootage *footage);
