/* Walks the nested boxes of an MP4 or QuickTime file, straight from the file. Any bytes are safe.
 */
#pragma once

#include "eg-input-file.h"

enum {
  EG_BOX_HEADER_BYTES = 8
};

typedef struct {
  const EgInputFile *file;
  char type[5];
  gint64 start; /* bytes from the start of the file, as are the next two */
  gint64 body;  /* after the header */
  gint64 end;
  bool is_cut; /* it claims more than its parent holds, and `end` is the parent's */
} EgMp4Box;

/* The boxes that lead to a track's first sample description, outermost first. */
typedef enum {
  EG_BOX_MOOV,
  EG_BOX_TRAK,
  EG_BOX_MDIA,
  EG_BOX_MINF,
  EG_BOX_STBL,
  EG_BOX_STSD,
  EG_BOX_ENTRY,
  EG_BOX_LEVELS,
} EgBoxLevel;

typedef struct {
  EgMp4Box levels[EG_BOX_LEVELS];
  bool is_video;     /* or else sound */
  guint32 channels;  /* of sound, as its description says */
  gint64 extensions; /* where the boxes within the description start */
} EgBoxTrack;

/* The whole file, as the parent of its top boxes. */
EgMp4Box eg_box_root (const EgInputFile *file);

bool eg_box_is (const EgMp4Box *box, const char *type);

/* The child that starts at `offset`; false if there is none. */
bool eg_box_at (const EgMp4Box *parent, gint64 offset, EgMp4Box *child);

/* The first child of this type from `offset` on. */
bool eg_box_find (const EgMp4Box *parent, gint64 offset, const char *type, EgMp4Box *child);

/* The big-endian number of 1 to 8 bytes at `offset` in the body; 0 if the box ends sooner. */
guint64 eg_box_number (const EgMp4Box *box, gint64 offset, int size);

/* Steps to the next video or sound track of `moov`. Start with a track of all zeros. */
bool eg_box_next_track (const EgMp4Box *moov, EgBoxTrack *track);

/* A box within the track's description. */
bool eg_box_find_extension (const EgBoxTrack *track, const char *type, EgMp4Box *box);
