#include "eg-box.h"

enum {
  LARGE_HEADER_BYTES = 16,
  VIDEO_FIELD_BYTES = 78,
  SOUND_FIELD_BYTES = 28,
  SOUND_V1_FIELD_BYTES = 44,
  SOUND_V2_FIELD_BYTES = 64,
};

EgMp4Box
eg_box_root (const EgInputFile *file)
{
  return (EgMp4Box){ .file = file, .end = file->size };
}

bool
eg_box_is (const EgMp4Box *box, const char *type)
{
  return strcmp (box->type, type) == 0;
}

bool
eg_box_at (const EgMp4Box *parent, gint64 offset, EgMp4Box *child)
{
  const gint64 room = parent->end - offset;
  if (room < EG_BOX_HEADER_BYTES)
    return false;
  guint8 header[LARGE_HEADER_BYTES];
  eg_input_file_read (parent->file, offset, header, sizeof header);
  /* A size of 1 says that 64 bits follow the type, and 0 that the box takes all the rest. */
  const guint64 stated = eg_big_endian (header, 4);
  const guint header_bytes = stated == 1 ? LARGE_HEADER_BYTES : EG_BOX_HEADER_BYTES;
  const guint64 size = stated == 1   ? eg_big_endian (header + 8, 8)
                       : stated == 0 ? (guint64) room
                                     : stated;
  if (size < header_bytes || room < header_bytes)
    return false;
  *child = (EgMp4Box){ .file = parent->file,
                       .start = offset,
                       .body = offset + header_bytes,
                       .end = offset + (gint64) MIN (size, (guint64) room),
                       .is_cut = size > (guint64) room };
  memcpy (child->type, header + 4, 4);
  return true;
}

bool
eg_box_find (const EgMp4Box *parent, gint64 offset, const char *type, EgMp4Box *child)
{
  for (; eg_box_at (parent, offset, child); offset = child->end)
    if (eg_box_is (child, type))
      return true;
  return false;
}

guint64
eg_box_number (const EgMp4Box *box, gint64 offset, int size)
{
  guint8 bytes[8];
  if (offset + size > box->end - box->body)
    return 0;
  eg_input_file_read (box->file, box->body + offset, bytes, size);
  return eg_big_endian (bytes, size);
}

static void
measure_sound_fields (EgBoxTrack *track)
{
  const EgMp4Box *entry = &track->levels[EG_BOX_ENTRY];
  /* ISO's own version 1 adds no fields, and stands in an `stsd` of version 1. */
  const bool is_iso = eg_box_number (&track->levels[EG_BOX_STSD], 0, 1) != 0;
  const guint64 version = is_iso ? 0 : eg_box_number (entry, 8, 2);
  track->channels = version == 2 ? eg_box_number (entry, 40, 4) : eg_box_number (entry, 16, 2);
  track->extensions = entry->body + (version == 2   ? SOUND_V2_FIELD_BYTES
                                     : version == 1 ? SOUND_V1_FIELD_BYTES
                                                    : SOUND_FIELD_BYTES);
}

static bool
descend (EgBoxTrack *track)
{
  static const char *const TYPES[] = {
    [EG_BOX_MDIA] = "mdia", [EG_BOX_MINF] = "minf", [EG_BOX_STBL] = "stbl", [EG_BOX_STSD] = "stsd"
  };
  EgMp4Box *levels = track->levels, handler;
  for (int i = EG_BOX_MDIA; i <= EG_BOX_STSD; i++)
    if (!eg_box_find (&levels[i - 1], levels[i - 1].body, TYPES[i], &levels[i]))
      return false;
  if (!eg_box_at (&levels[EG_BOX_STSD], levels[EG_BOX_STSD].body + 8, &levels[EG_BOX_ENTRY]) ||
      !eg_box_find (&levels[EG_BOX_MDIA], levels[EG_BOX_MDIA].body, "hdlr", &handler))
    return false;
  guint8 kind[4];
  eg_input_file_read (handler.file, handler.body + 8, kind, sizeof kind);
  track->is_video = eg_bytes_start_with (kind, "vide");
  track->channels = 0;
  track->extensions = levels[EG_BOX_ENTRY].body + VIDEO_FIELD_BYTES;
  if (!track->is_video)
    measure_sound_fields (track);
  return track->is_video || eg_bytes_start_with (kind, "soun");
}

bool
eg_box_next_track (const EgMp4Box *moov, EgBoxTrack *track)
{
  EgMp4Box *trak = &track->levels[EG_BOX_TRAK];
  track->levels[EG_BOX_MOOV] = *moov;
  while (eg_box_find (moov, MAX (moov->body, trak->end), "trak", trak))
    if (descend (track))
      return true;
  return false;
}

bool
eg_box_find_extension (const EgBoxTrack *track, const char *type, EgMp4Box *box)
{
  return eg_box_find (&track->levels[EG_BOX_ENTRY], track->extensions, type, box);
}
