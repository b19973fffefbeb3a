/* Finds the track that holds a clip's pictures, and measures it. */
#pragma once

#include "eg-container.h"

/* Indices of streams. */
typedef struct {
  int main;       /* the largest video that is no cover picture */
  int back_strip; /* if that is the front strip of a GoPro Max, else -1 */
} EgPictureTracks;

/* Refuses what other cameras wrote before stitching. */
bool eg_picture_track_choose (const EgInputFile *input, EgPictureTracks *tracks, GError **error);

/* The video tracks that are as large as the largest, in their order. Returns how many, or 0 with an
 * error.
 *
 * streams: [most], written
 */
int eg_picture_track_list (const EgInputFile *input, int *streams, int most, GError **error);

/* Of all that is stored, whatever an edit list shows of it. Unless the file has a whole index,
 * this reads it through. */
bool eg_picture_track_measure (const EgInputFile *input, int stream, double *duration_s,
                               double *fps, GError **error);
