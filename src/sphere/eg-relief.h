/* A sampled function read in parts: on a coarse lattice, and in patches of the map's cells. That
 * finds a top with a fraction of the work of restoring every cell. */
#pragma once

#include "eg-product.h"
#include "eg-sampling.h"

/* Cells `step_deg` apart. The first row and column lie one step before the map's, and the last at
 * least one step past it, so that every point on the map has four neighbours. */
typedef struct {
  int step_deg;
  int patch_rows; /* of cells, from one patch to the next */
  int rows;
  int columns;
  int count;
} EgLattice;

/* On which the functions of this grid, and of coarser ones, bend little from point to point. NULL
 * if that takes every cell. */
const EgLattice *eg_lattice_for (const EgSampling *grid);

enum {
  EG_PATCH_ROWS = 2 * EG_TILE_ROWS,
  EG_PATCH_COLUMNS = EG_TILE_COLUMNS,
  EG_PATCH_CELLS = EG_PATCH_ROWS * EG_PATCH_COLUMNS,
};

/* Patches overlap. Within its border, each has the cells that are nearest to its own points. */
typedef struct {
  int row; /* these two of its first cell, which may lie before the map's */
  int column;
} EgReliefPatch;

/* The patch that owns a point on the map. */
EgReliefPatch eg_lattice_patch (const EgLattice *lattice, int point);

/* Sets the points that it owns to 0. */
void eg_lattice_clear_patch (const EgLattice *lattice, EgReliefPatch patch, float *values);

/* Sets the points beyond the map to 0. */
void eg_lattice_clear_rim (const EgLattice *lattice, float *values);

typedef struct EgRelief EgRelief;

/* Its values are in the samples' scale. */
EgRelief *eg_relief_new (const EgSamples *samples);
void eg_relief_free (EgRelief *relief);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgRelief, eg_relief_free)

/* values: [lattice->count], written */
void eg_relief_on_lattice (const EgRelief *relief, const EgLattice *lattice, float *values);

/* values: [EG_PATCH_CELLS], written */
void eg_relief_in_patch (const EgRelief *relief, EgReliefPatch patch, float *values);
