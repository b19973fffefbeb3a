/* Where an array's capsules and their numbers lie in one or two views of it. */
#pragma once

#include "eg-array.h"
#include "eg-page.h"

typedef enum {
  EG_VIEW_ABOVE, /* the front is at the top */
  EG_VIEW_RIGHT, /* it is at the right */
  EG_VIEW_FRONT,
  EG_VIEW_UPPER_HALF, /* of a sphere, by equal areas so that its rim is not crowded */
  EG_VIEW_LOWER_HALF, /* from below, with the front at the top */
} EgCapsuleViewKind;

/* Places are from the view's middle, to the right and down, in radii of the array. */
typedef struct {
  EgCapsuleViewKind kind;
  int count;
  int capsules[EG_MAX_CHANNELS];
  EgSpot places[EG_MAX_CHANNELS];
  EgSpot tags[EG_MAX_CHANNELS]; /* moved apart where the places are too close */
} EgCapsuleView;

/* Returns how many there are.
 *
 * kinds: [2], written
 */
int eg_capsule_views (const EgArray *array, EgCapsuleViewKind *kinds);

/* `tag_width` is in radii too. */
void eg_capsule_view_lay_out (EgCapsuleView *view, EgCapsuleViewKind kind, const EgArray *array,
                              double tag_width);
