/* Reads a recording's parts from any frame. Only the files of one part hold descriptors. */
#pragma once

#include "eg-parts.h"

typedef struct EgPartReader EgPartReader;

/* Borrows what eg_parts_arrange gave. */
EgPartReader *eg_part_reader_new (const GPtrArray *parts);
void eg_part_reader_free (EgPartReader *reader);

int eg_part_reader_channels (const EgPartReader *reader);
gint64 eg_part_reader_frames (const EgPartReader *reader);

/* As eg_recording_read. */
int eg_part_reader_read (EgPartReader *reader, gint64 first_frame, float *samples, int frames,
                         GPtrArray *warnings, GError **error);
