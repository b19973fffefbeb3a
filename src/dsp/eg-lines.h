/* The frequency resolution of an analysis.
 *
 * The frame is as long as the band's lower edge and width need, so that a tone near an edge keeps
 * its level. Higher up, neighbouring bins are joined into lines, which are narrow enough for one
 * steering vector; that keeps a long frame as cheap as a short one. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "eg-curve.h"

enum {
  EG_LEAKING_BINS = 8 /* to either side of a tone; further off, a Hann window leaks under −60 dB */
};

typedef struct {
  double rate_hz;
  EgBand band; /* within 0 and half the rate */
  EgWeighting weighting;
  double crossing_s; /* how long sound takes to cross the array; 0 for Ambisonics */
  int channels;
  double least_frame_s;    /* where more is wanted than the band needs */
  const EgCurve *response; /* borrowed; NULL, or what will be undone in each bin */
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

/* On a frame of this size, whatever the band needs. */
EgLines *eg_lines_of_frame (const EgLinesParams *params, int frame_size);

/* Lines for maps of `average_s` each. Their frame fits into that time, or else is the shortest that
 * keeps the level which this sound has on the `fine` lines.
 *
 * spectrum: [fine->frame_size / 2 + 1], the sound's unweighted power, with the response undone
 */
EgLines *eg_lines_for_moving (const EgLines *fine, const double *spectrum, double average_s);

/* Its two steps. `frame_size` is a power of two, and a `leeway` under 1 allows that share of the
 * usual error. */
int eg_lines_fitting_frame (const EgLines *fine, double average_s);
bool eg_lines_keep_level (const EgLines *fine, int frame_size, const double *spectrum,
                          double leeway);

void eg_lines_free (EgLines *lines);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgLines, eg_lines_free)

double eg_lines_centre_hz (const EgLines *lines, int line);

/* A band may begin at this whole frequency without needing a longer frame. */
double eg_lines_lowest_hz (const EgLines *lines);

/* On power, for any bin of the frame. */
double eg_lines_weight_of_bin (const EgLines *lines, int bin);

/* Bins on its edges count by their share of it.
 *
 * powers: [bins], which are weighted already
 */
double eg_lines_sum_in_band (const EgLines *lines, const float *powers, EgBand band);

/* On power for a tone, which the window spreads over the bins around it. */
double eg_lines_weight_of_tone (const EgLines *lines, double frequency_hz);

/* The widest band that one steering vector serves: at its edges a plane wave loses under 0.1 dB. */
double eg_steerable_width_hz (double crossing_s);
