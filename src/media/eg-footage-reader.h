/* Stitches footage picture by picture, at the times of its first clip, and after that has ended at
 * its mean rate. The functions are those of EgClipSource. */
#pragma once

#include "eg-footage.h"
#include "eg-rig-track.h"

typedef struct EgFootageReader EgFootageReader;

EgFootageReader *eg_footage_reader_open (EgFootage *footage, GError **error);
void eg_footage_reader_free (EgFootageReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgFootageReader, eg_footage_reader_free)

void eg_footage_reader_seek (EgFootageReader *reader, double time_s);
int eg_footage_reader_read (EgFootageReader *reader, EgTimedFrame *picture, GError **error);
void eg_footage_reader_warn (const EgFootageReader *reader, double before_s, GPtrArray *warnings);
