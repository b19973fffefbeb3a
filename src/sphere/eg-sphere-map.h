/* A value for every whole degree of the sphere, laid out as a panorama. */
#pragma once

#include "eg-climb.h"
#include "eg-summit.h"

enum {
  EG_MAP_ROWS = 181,    /* elevation 90 − row */
  EG_MAP_COLUMNS = 360, /* azimuth 180 − column */
  EG_MAP_CELLS = EG_MAP_ROWS * EG_MAP_COLUMNS,
};

typedef struct {
  double values[EG_MAP_CELLS];
} EgSphereMap;

/* All zeros. */
EgSphereMap *eg_sphere_map_new (void);
void eg_sphere_map_free (EgSphereMap *map);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSphereMap, eg_sphere_map_free)

EgVector eg_sphere_map_direction (int cell);
int eg_sphere_map_nearest_cell (EgVector direction);

/* Columns go round, and rows stop at the poles. */
int eg_sphere_map_neighbour (int cell, int down, int right);

/* Interpolated between the four cells around the direction. */
double eg_sphere_map_at (const EgSphereMap *map, EgVector direction);

/* Shares `value` among those four cells. */
void eg_sphere_map_deposit (EgSphereMap *map, EgVector direction, double value);

/* Raises the nearest cell to the peak's value, for a peak that is sharper than a degree. */
void eg_sphere_map_hold_peak (EgSphereMap *map, EgPeak peak);

void eg_sphere_map_add (EgSphereMap *map, double factor, const EgSphereMap *other);

EgPeak eg_sphere_map_top (const EgSphereMap *map);
EgSummit eg_sphere_map_summit (const EgSphereMap *map);

/* The highest positive local maxima, highest first. Returns how many were written. */
int eg_sphere_map_peaks (const EgSphereMap *map, EgPeak *peaks, int most);
