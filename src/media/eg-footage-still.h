/* One picture of footage. */
#pragma once

#include "eg-footage.h"

/* The panorama that shows at this time, as a new RGB24 image. Outside all clips, the nearest that
 * has all cameras. */
cairo_surface_t *eg_footage_still (EgFootage *footage, double time_s, GPtrArray *warnings,
                                   GError **error);
