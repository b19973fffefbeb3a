/* The frequency resolution of an analysis.
 *
 * The frame is as long as the band's lower edge and width need, so that a tone near an edge keeps
 * its level. Higher up, neighbouring bins are joined into lines, which are narrow enough for one
 * steering vector; that keeps a long frame as cheap as a short one. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "eg-bands.h"

typedef struct {
  double rate_hz;
  EgBand band; /* within 0 and half the rate */
  EgWeighting weighting;
  double crossing_s; /* how long sound takes to cross the array; 0 for Ambisonics */
  int channels;
  double least_frame_s; /* where more is wanted than the band needs */
} EgLinesParams;

typedef struct {
  int first_bin;
  int bins;
} EgLine;

typedef struct {
  EgLinesParams params;
  double rate_hz;
  int frame_size;
  double bin_hz;
  bool resolves_band; /* false if the longest frame allowed is too short for the band */
  int first_bin;
  int bins;
  double *weights; /* [bins], on power: the bin's share of the band times the weighting */
  int count;
  EgLine *lines; /* [count], without gaps */
} EgLines;

EgLines *eg_lines_new (const EgLinesParams *params);

/* Lines for maps of `average_s` each. Their frame fits into that time, or else is the shortest that
 * keeps the level which this sound has on the `fine` lines.
 *
 * spectrum: [fine->frame_size / 2 + 1], the sound's unweighted power
 */
EgLines *eg_lines_for_moving (const EgLines *fine, const double *spectrum, double average_s);

void eg_lines_free (EgLines *lines);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgLines, eg_lines_free)

double eg_lines_centre_hz (const EgLines *lines, int line);

/* The widest band that one steering vector serves: at its edges a plane wave loses under 0.1 dB. */
double eg_steerable_width_hz (double crossing_s);
