/* Source markers: a ring around the spot, and a tag with the number and level on a leader.
 * Labels: a diamond on the spot, and a tag with the text. */
#pragma once

#include "eg-content.h"
#include "eg-lens.h"

typedef struct {
  EgSpot spot; /* in the frame */
  EgBox tag;
  char *number; /* of a source, as is the level */
  char *level;
  char *text;  /* of a label */
  int repeats; /* how many labels it stands for */
  int label;   /* the first of them in the content */
} EgCallout;

typedef struct {
  int count;
  int source_count;
  EgCallout *items; /* the sources, then the labels */
  int labels_left_out;
  EgLens lens;
} EgCallouts;

/* One for each of the content's markers, and for the labels that find room. Labels with the same
 * text in the same place share one. Earlier ones get the better places. */
EgCallouts *eg_callouts_new (const EgFigureContent *content);

/* The same for what a lens has in sight, rather than the figure's frame. */
EgCallouts *eg_callouts_new_through (const EgFigureContent *content, const EgLens *lens);

void eg_callouts_free (EgCallouts *callouts);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgCallouts, eg_callouts_free)

/* Whether any ring, leader or tag touches the box. */
bool eg_callouts_touch (const EgCallouts *callouts, EgBox box);

/* The index of the content's label whose tag or diamond is there, or −1. */
int eg_callouts_label_at (const EgCallouts *callouts, EgSpot spot);

void eg_callouts_draw (const EgCallouts *callouts, bool with_sources, cairo_t *cr);
