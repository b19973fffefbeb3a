/* Stitches running cameras' newest pictures, with the rig fitted to them as it is to files. */
#pragma once

#include "eg-rig.h"

typedef struct EgLiveStitch EgLiveStitch;

EgLiveStitch *eg_live_stitch_new (const EgRig *rig);
void eg_live_stitch_free (EgLiveStitch *stitch);

/* Lends a panorama of this width until the next call. It is NULL until every camera has given a
 * picture, and with a warning where they do not suit the rig.
 *
 * pictures: [count], each NULL while its camera has none
 */
const EgYuv *eg_live_stitch_run (EgLiveStitch *stitch, const EgYuv *const *pictures, int count,
                                 int width, GPtrArray *warnings);
