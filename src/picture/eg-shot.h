/* A map for the screen: its colours on the panorama, and lines to draw over that through any lens.
 * The colours and levels are those of the figure. */
#pragma once

#include "eg-content.h"
#include "eg-isolines.h"
#include "eg-lens.h"

enum {
  EG_SHOT_WIDTH_STEP = 16 /* suits the conversion of a clip's pictures */
};

/* It never changes, so threads may share it. */
typedef struct {
  EgFigureContent *content;
  cairo_surface_t *image; /* RGB24 of 2:1 */
  EgIsolines *isolines;
} EgShot;

/* Keeps what one shot has in common with the next. It serves one thread at a time. */
typedef struct EgShotMaker EgShotMaker;

EgShotMaker *eg_shot_maker_new (void);
void eg_shot_maker_free (EgShotMaker *maker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgShotMaker, eg_shot_maker_free)

/* `content` is a kept one, and `width` a multiple of that step. */
EgShot *eg_shot_new (EgShotMaker *maker, EgFigureContent *content, int width);
EgShot *eg_shot_ref (EgShot *shot);
void eg_shot_unref (EgShot *shot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgShot, eg_shot_unref)

/* The isolines, and a graticule where there is no panorama. */
void eg_shot_draw_lines (const EgShot *shot, const EgLens *lens, cairo_t *cr);
