/* Stored sound from any frame, with the outputs of a matrix of filters as further channels and
 * their latency removed. */
#pragma once

#include "eg-filter-stage.h"
#include "eg-recording.h"

typedef struct EgFilteredReader EgFilteredReader;

/* Takes over the recording. */
EgFilteredReader *eg_filtered_reader_new (EgRecording *stored, const EgFiltering *filtering);
void eg_filtered_reader_free (EgFilteredReader *reader);

/* As eg_recording_read. samples: [frames][stored channels + outputs], written */
int eg_filtered_reader_read (EgFilteredReader *reader, gint64 first_frame, float *samples,
                             int frames, GPtrArray *warnings, GError **error);
