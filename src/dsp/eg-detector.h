/* Finds sounds that rise above a running background, from the powers of short frames.
 *
 * In each octave, and in the whole band, it compares a low quantile over the shortest event with
 * the median of mean powers over twice the longest. Clicks raise only the latter, and so does a
 * boat. A fish's knock is as short as a click, and is told from one by having no high frequencies.
 * Every decision looks only so far, so pieces of a recording give the events of the whole. */
#pragma once

#include "eg-lines.h"

enum {
  EG_MOST_CELLS = 48
};

typedef struct {
  double threshold_db;
  double shortest_s;
  double longest_s;
} EgDetectorParams;

/* Counts are of frames, which lie half their size apart. */
typedef struct {
  double threshold;
  int cells;                         /* half octaves, or wider where those have too few bins */
  int cell_edges[EG_MOST_CELLS + 1]; /* [cells + 1], among the lines' bins */
  int low_cells;                     /* in which knocks are looked for */
  int click_bins[2];                 /* the first and the end of those where clicks show */
  int window;                        /* over the shortest event; odd */
  int block;                         /* of the background */
  int longest;
  int before; /* the context that events need, from their first frame */
  int after;
} EgDetector;

/* The frame that it needs. */
int eg_detector_frame_size (const EgDetectorParams *params, EgBand band, double rate_hz);

/* The band that its lines need, to find sounds in the one given. */
EgBand eg_detector_band (EgBand band, double rate_hz);

EgDetector eg_detector (const EgDetectorParams *params, const EgLines *lines, EgBand band);

/* powers: [bins of the lines], of a frame
 * cells:  [cells + 1], written; the last is the clicks'
 */
void eg_detector_gather (const EgDetector *detector, const float *powers, float *cells);

typedef struct {
  gint64 first_frame;
  gint64 end_frame;
  int first_cell;
  int end_cell;
} EgDetection;

/* Of EgDetection, in order. Frames count from the start of the sound.
 *
 * powers:      [frames][cells + 1]
 * first_frame: of those; a multiple of the block
 */
GArray *eg_detector_run (const EgDetector *detector, const float *powers, gint64 first_frame,
                         int frames);
