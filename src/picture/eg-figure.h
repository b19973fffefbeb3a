/* The figure: a map over its panorama, with axes, isolines, source markers and a legend. */
#pragma once

#include "eg-content.h"
#include "eg-drawing.h"

typedef struct EgFigure EgFigure;

/* Does the slow work, on any thread. The result never changes, and several threads may draw it.
 * The content need not outlive the call. */
EgFigure *eg_figure_new (const EgFigureContent *content);
void eg_figure_free (EgFigure *figure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgFigure, eg_figure_free)

/* The note that says how many labels found no room, or NULL if all did. */
const char *eg_figure_crowding_note (const EgFigure *figure);

/* Height over width. */
double eg_figure_aspect (const EgFigure *figure);

/* Draws from the origin, on white. */
void eg_figure_draw (const EgFigure *figure, cairo_t *cr, double width);

/* The bytes of a file. `bare` is the panorama at its own size with only colours and labels. */
GBytes *eg_figure_export (const EgFigure *figure, EgFigureFormat format, bool bare, GError **error);
