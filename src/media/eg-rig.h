/* The lenses of a panoramic camera, and where their pictures are. docs/stitching.md has the files.
 *
 * A source is one stream of pictures: a camera, a still picture or a video track. */
#pragma once

#include "eg-error.h"
#include "eg-rotation.h"
#include "eg-yuv.h"

#define EG_NO_RIG_WORD "none"

enum {
  EG_MAX_LENSES = 32,
  EG_RIG_SECTORS = 120,
};

/* How far from the centre a ray at θ from the axis lands. */
typedef enum {
  EG_RIG_RECTILINEAR,   /* tan θ */
  EG_RIG_FISHEYE,       /* θ */
  EG_RIG_EQUISOLID,     /* 2 sin θ/2 */
  EG_RIG_STEREOGRAPHIC, /* 2 tan θ/2 */
  EG_RIG_ORTHOGRAPHIC,  /* sin θ */
} EgRigModel;

/* In shares of a source's width and height. It may pass the edges. */
typedef struct {
  double left;
  double top;
  double width;
  double height;
} EgRigArea;

typedef struct {
  EgRigModel model;
  int source;           /* from 0 */
  EgRigArea area;       /* whose middle is the lens's axis */
  double fov_deg;       /* across the area's width */
  double fov_down_deg;  /* across its height, or 0 for square pixels */
  double distortion[3]; /* a, b and c of Panorama Tools */
  EgRigArea crop;       /* outside which nothing is used */
  bool is_round;        /* nor outside the largest circle in the middle of the crop */
  EgRotation rotation;
  EgVector position_m;
  double aspect; /* the width over the height that its source must have, or 0 for any */

  /* From eg_rig_arrange. */
  int columns; /* of the source */
  int rows;
  double focal_columns;
  double focal_rows;
  double reach_deg; /* from the axis, within which the model holds */
} EgRigLens;

typedef enum {
  EG_RIG_AS_WRITTEN,
  EG_RIG_PAIR, /* two lenses that share one source, or have one each */
  EG_RIG_RING, /* upright lenses, which lie on their sides if their sources are wide */
} EgRigKind;

/* Holds nothing that must be freed, so it can be copied. */
typedef struct {
  const char *name; /* for messages; interned */
  EgRigKind kind;
  bool is_clockwise; /* a ring, seen from above */
  int lens_count;
  EgRigLens lenses[EG_MAX_LENSES];
  double feather_deg; /* the width of a seam */
  double distance_m;  /* of what is to match across the seams; INFINITY unless the caller sets it */
  bool wants_fit;     /* two fisheyes, back to back, whose numbers are only nominal */
  /* By how much things on the seam of such a pair lie further from both axes than they should, in
   * sectors from the first lens's left towards its top. */
  double parallax_deg[EG_RIG_SECTORS];
} EgRig;

G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgRig, g_free)

typedef struct {
  const char *name;
  const char *label; /* translatable */
  EgRigKind kind;
  bool is_clockwise;
} EgRigPreset;

/* Ended by one without a name. */
const EgRigPreset *eg_rig_presets (void);
const EgRigPreset *eg_rig_preset_find (const char *name);

/* A preset, a Hugin project that ends in .pto, or JSON. Free with g_free. */
EgRig *eg_rig_load (const char *name, GError **error);

/* Suits the rig to its sources, or refuses their number or shape. Call it again after changing a
 * lens.
 *
 * formats: [count]
 */
bool eg_rig_arrange (EgRig *rig, const EgYuvFormat *formats, int count, GError **error);

/* Of a panorama that is as fine as an arranged rig's pictures; a multiple of 16. */
int eg_rig_natural_width (const EgRig *rig);
