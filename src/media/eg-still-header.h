/* What a still picture's file says before it is loaded. Any bytes are safe. */
#pragma once

#include <libavcodec/codec_id.h>

#include "eg-input-file.h"

typedef struct {
  enum AVCodecID codec; /* AV_CODEC_ID_NONE for another kind of file */
  gint64 width;         /* as stored; 0 if not found, and for a simple WebP, which is small */
  gint64 height;
  int orientation;    /* EXIF's 1 to 8, from JPEG and TIFF */
  gint64 scan_offset; /* where a JPEG's header ends, or 0 */
} EgStillHeader;

EgStillHeader eg_still_header_read (const EgInputFile *file);

/* Whether the file's bytes are a JPEG without its end, which the decoder would make up. */
bool eg_still_is_cut_short (const EgStillHeader *header, const guint8 *bytes, gint64 size);
