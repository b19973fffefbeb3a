/* What the figure's drawing and its export share. */
#pragma once

#include "eg-figure.h"
#include "eg-isoline-labels.h"

enum {
  EG_FIGURE_PIXELS = 2000, /* the width at which the largest composite is drawn pixel for pixel */
  EG_COMPOSITES = 3,
};

struct EgFigure {
  EgView *view; /* NULL for silence */
  EgView *mask; /* or NULL */
  cairo_surface_t *panorama;
  cairo_surface_t *composites[EG_COMPOSITES]; /* with the colours; each half as wide as the last */
  EgCamera camera;
  EgMapStyle style;
  EgMarker *markers;
  EgCallouts *callouts; /* for the markers, then the labels */
  EgIsolines *isolines;
  EgIsolineLabels isoline_labels;
  double beam_width_deg;
  char *quantity;
  char *unit;
  char *title;
  char *subtitle;
  char *settings;
  char *crowding_note;
  GPtrArray *notes;
  double frame_top; /* in the page's units */
  double notes_top;
  double height;
};
