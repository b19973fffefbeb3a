/* Stored sound from any frame, with the outputs of a matrix of filters as further channels and
 * their latency removed. */
#pragma once

#include "eg-filter-stage.h"
#include "eg-part-reader.h"

typedef struct EgFilteredReader EgFilteredReader;

/* Borrows the reader. `name` is for messages. */
EgFilteredReader *eg_filtered_reader_new (EgPartReader *stored, const char *name,
                                          const EgFiltering *filtering);
void eg_filtered_reader_free (EgFilteredReader *reader);

/* As eg_recording_read. samples: [frames][stored channels + outputs], written */
int eg_filtered_reader_read (EgFilteredReader *reader, gint64 first_frame, float *samples,
                             int frames, GPtrArray *warnings, GError **error);
