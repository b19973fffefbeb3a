/* The figure: a map over its panorama, with axes, isolines, source markers and a legend. The window
 * and every export draw it with the same code. */
#pragma once

#include "eg-camera.h"
#include "eg-colours.h"
#include "eg-drawing.h"
#include "eg-sphere-map.h"

typedef struct {
  EgVector direction; /* from the array */
  double level_db;
} EgMarker;

typedef struct {
  EgVector direction; /* from the array */
  const char *text;
} EgFigureLabel;

/* Texts are UTF-8. Everything is copied or referenced, so nothing need outlive eg_figure_new. */
typedef struct {
  const EgSphereMap *level_db; /* in the array's frame; NULL for silence */
  const EgSphereMap *mask_db;  /* the map is blank where this is negative; or NULL */
  cairo_surface_t *panorama;   /* an RGB24 image of 2:1, or NULL for a plain background */
  EgCamera camera;
  EgMapStyle style;
  const EgMarker *markers; /* numbered from 1 */
  int marker_count;
  const EgFigureLabel *labels; /* earlier ones stay where there is no room for all */
  int label_count;
  double beam_width_deg; /* at −3 dB; 360 if the beam never falls that far, NAN for silence */
  const char *quantity;  /* NULL for "Level" */
  const char *unit;      /* "dB re 20 µPa" */
  const char *title;
  const char *subtitle;     /* one line with the band, weighting, method and total level */
  const char *const *notes; /* small print, such as warnings; ended by NULL, or NULL */
  const char *settings;     /* for the file's metadata */
} EgFigureContent;

typedef struct EgFigure EgFigure;

/* Does the slow work, on any thread. The result never changes, and several threads may draw it. */
EgFigure *eg_figure_new (const EgFigureContent *content);
EgFigure *eg_figure_ref (EgFigure *figure);
void eg_figure_unref (EgFigure *figure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgFigure, eg_figure_unref)

/* The note that says how many labels found no room, or NULL if all did. */
const char *eg_figure_crowding_note (const EgFigure *figure);

/* Height over width. */
double eg_figure_aspect (const EgFigure *figure);

/* What the map shows at a place, given in shares of the figure's width; the level is NAN where the
 * map is blank. False outside the panorama. */
bool eg_figure_probe (const EgFigure *figure, double x, double y, EgMarker *marker);

/* Draws from the origin, on white. Quick enough for a window's main thread. */
void eg_figure_draw (const EgFigure *figure, cairo_t *cr, double width);

/* The bytes of a file. `bare` is the panorama at its own size with only colours and labels. */
GBytes *eg_figure_export (const EgFigure *figure, EgFigureFormat format, bool bare, GError **error);
