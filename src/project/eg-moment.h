/* What the moving maps of a file and of a device share. */
#pragma once

#include "eg-content.h"
#include "eg-map-job.h"

/* The seconds in each map on these lines: as asked, or more with a warning. */
double eg_moment_average_s (const EgLines *lines, double asked_s, GPtrArray *warnings);

typedef struct {
  const EgMap *map; /* NULL for silence */
  double average_s;
  double top_db; /* of the scale, unless the settings fix it */
  double beam_width_deg;

  /* As in EgFigureContent. */
  cairo_surface_t *panorama;
  const EgFigureLabel *labels;
  int label_count;
  const char *const *notes;
} EgMoment;

/* Kept content. `overall` says what is mapped, and needs no map of its own. */
EgFigureContent *eg_moment_content (const EgMapResult *overall, const EgSettings *settings,
                                    const EgMoment *moment);
