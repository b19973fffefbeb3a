/* A matrix of filters as convolvers load it: a channel for each output, which holds the filters of
 * its inputs end to end. */
#pragma once

#include "eg-impulse-file.h"

typedef struct {
  int outputs;
  EgSoundTags tags;
} EgFilterFileHeader;

/* Reads no samples. Refuses a large file whose length does not suit `inputs`, as the next does. */
bool eg_filter_file_peek (const char *path, int inputs, EgFilterFileHeader *header, GError **error);

/* The file's `filters` are then [outputs][inputs][taps]. Refuses one that was made for another
 * number of inputs or another rate.
 *
 * inputs:  0 for as many as its tags say, or else as it has outputs
 * rate_hz: NAN for any
 */
bool eg_filter_file_read (const char *path, int inputs, double rate_hz, EgImpulseFile *file,
                          GPtrArray *warnings, GError **error);

/* The tags need not say that it holds filters. Without any, it is not marked as one for --filters.
 */
bool eg_filter_file_write (const char *path, const EgFilters *filters, double rate_hz,
                           const EgSoundTags *tags, GError **error);
