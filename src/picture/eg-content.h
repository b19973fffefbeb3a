/* All that a picture of a map shows, for a figure or for the screen. */
#pragma once

#include "eg-cairo.h"
#include "eg-camera.h"
#include "eg-colours.h"
#include "eg-sphere-map.h"

typedef struct {
  EgVector direction; /* from the array */
  double level_db;
} EgMarker;

typedef struct {
  EgVector direction; /* from the array */
  const char *text;
  int annotation; /* its index in the table */
} EgFigureLabel;

/* Texts are UTF-8. */
typedef struct {
  const EgSphereMap *level_db; /* in the array's frame; NULL for silence */
  const EgSphereMap *mask_db;  /* the map is blank where this is negative; or NULL */
  cairo_surface_t *panorama;   /* an RGB24 image of 2:1, or NULL for a plain background */
  EgCamera camera;
  EgMapStyle style;
  const EgMarker *markers; /* numbered from 1 */
  int marker_count;
  bool is_unnumbered;          /* where the numbers would be taken for those of another map */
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

/* A copy that owns all its parts, which threads may share. The next two take only such copies. */
EgFigureContent *eg_content_keep (const EgFigureContent *content);
EgFigureContent *eg_content_ref (EgFigureContent *content);
void eg_content_unref (EgFigureContent *content);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgFigureContent, eg_content_unref)

/* What the camera sees along a ray; the level is NAN where the map is blank. */
EgMarker eg_content_probe (const EgFigureContent *content, EgVector ray);
