/* Makes equirectangular panoramas of the pictures of a rig's lenses, in memory. It evens out their
 * exposure and colour cast anew for each, and feathers the seams. Once made it never changes, so
 * threads may share it. */
#pragma once

#include "eg-rig.h"

typedef struct EgStitcher EgStitcher;

/* Copies the rig, and refuses sources that do not suit it. They may differ in size, depth and
 * range, but all are taken to have the first one's matrix.
 *
 * formats: [count], of the sources
 * width:   of the panoramas, rounded up to a multiple of 4; 0 for as fine as the sources
 */
EgStitcher *eg_stitcher_new (const EgRig *rig, const EgYuvFormat *formats, int count, int width,
                             GError **error);
void eg_stitcher_free (EgStitcher *stitcher);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgStitcher, eg_stitcher_free)

/* Of the panoramas: 2:1, and otherwise as the first source. */
const EgYuvFormat *eg_stitcher_format (const EgStitcher *stitcher);

/* Writes every pixel of `panorama`, which has that format. What no lens sees is black.
 *
 * pictures: [count], in the sources' formats; NULL for a lost camera, whose part is black
 */
void eg_stitcher_run (const EgStitcher *stitcher, const EgYuv *const *pictures,
                      const EgYuv *panorama);
