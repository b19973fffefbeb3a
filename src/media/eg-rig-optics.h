/* Where in its source a lens of a rig shows a direction. */
#pragma once

#include "eg-rig.h"

typedef struct {
  double x; /* in pixels of luma from the source's top left corner; always finite */
  double y;
  double margin_deg; /* about how far that is inside the lens's picture; negative outside */
} EgRigSight;

/* The widest angle from the axis that a model can show. */
double eg_rig_model_reach_deg (EgRigModel model);

/* Sets the focal lengths and the reach of a lens that has its source's size. */
void eg_rig_lens_focus (EgRigLens *lens);

/* The mean over its width. */
double eg_rig_lens_pixels_per_deg (const EgRigLens *lens);

/* The rig is arranged, and the direction is from its centre. */
EgRigSight eg_rig_sight (const EgRig *rig, int index, EgVector direction);

/* A plane's value at a place in pixels of luma, interpolated: luma from 0 to 1, and chroma from
 * −0.5 to 0.5. */
double eg_rig_level (const EgYuv *picture, int plane, double x, double y);

/* Such a level is (code − zero) / span. */
typedef struct {
  float zero;
  float span;
} EgCodeRange;

static inline EgCodeRange
eg_code_range (const EgYuvFormat *format, int plane)
{
  const int depth = 1 << (format->bits - 8), black = format->is_full_range ? 0 : 16;
  const int span = format->is_full_range ? 256 * depth - 1 : (plane == 0 ? 219 : 224) * depth;
  return (EgCodeRange){ (float) ((plane == 0 ? black : 128) * depth), (float) span };
}

/* Rises smoothly from 0 to 1 as `share` does. */
static inline double
eg_ease (double share)
{
  const double within = CLAMP (share, 0, 1);
  return within * within * (3 - 2 * within);
}
