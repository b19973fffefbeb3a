/* Sizes of a mesh, and where points and rays meet it. */
#pragma once

#include "eg-mesh.h"

typedef struct {
  EgVector middle;
  EgVector size;
} EgBounds;

EgBounds eg_mesh_bounds (const EgMesh *mesh);

/* The distance of the outermost vertex from the origin. */
double eg_mesh_radius (const EgMesh *mesh);

double eg_mesh_surface (const EgMesh *mesh);

/* The RMS over the surface of each triangle's longest edge, since errors grow with its square. */
double eg_mesh_element_size (const EgMesh *mesh);

EgVector eg_mesh_nearest (const EgMesh *mesh, EgVector point);

/* How far along a ray it first and last crosses the surface; false if it never does. */
bool eg_mesh_cross (const EgMesh *mesh, EgVector from, EgVector direction, double *first,
                    double *last);

/* The solid angle of a triangle, positive from outside. */
double eg_mesh_solid_angle (const EgMesh *mesh, int triangle, EgVector point);

bool eg_mesh_holds (const EgMesh *mesh, EgVector point);
