/* What the stage draws over a shot, beside its callouts. */
#pragma once

#include "eg-lens.h"

/* Front, left, back and right, along the lower edge. */
void eg_stage_draw_sides (const EgLens *lens, bool over_picture, cairo_t *cr);

void eg_stage_draw_pin (const EgLens *lens, EgVector ray, cairo_t *cr);
