#include "eg-still-header.h"

enum {
  START_BYTES = 30,
  TIFF_WIDTH = 256,
  TIFF_HEIGHT = 257,
  TIFF_ORIENTATION = 274,
  TIFF_SHORT = 3,
  TIFF_ENTRY_BYTES = 12,
  JPEG_FIRST_FRAME = 0xc0,
  JPEG_LAST_FRAME = 0xc3, /* of those with Huffman coding, which can be decoded */
  JPEG_SCAN = 0xda,
  JPEG_EXIF = 0xe1,
  MOST_JPEG_SEGMENTS = 65536,
};

static bool
is_tiff (const guint8 *start)
{
  return memcmp (start, "II*\0", 4) == 0 || memcmp (start, "MM\0*", 4) == 0;
}

static gint64
tiff_number (const guint8 *head, const guint8 *bytes, int size)
{
  return head[0] == 'I' ? eg_little_endian (bytes, size) : eg_big_endian (bytes, size);
}

/* The value of a tag in the first directory of the TIFF that lies from `start` to `end`, or 0. */
static gint64
tiff_tag (const EgInputFile *file, gint64 start, gint64 end, int tag)
{
  guint8 head[8], entry[TIFF_ENTRY_BYTES];
  if (!eg_input_file_read (file, start, head, sizeof head) || !is_tiff (head))
    return 0;
  const gint64 directory = start + tiff_number (head, head + 4, 4);
  eg_input_file_read (file, directory, entry, 2);
  end = MIN (end, directory + 2 + tiff_number (head, entry, 2) * TIFF_ENTRY_BYTES);
  for (gint64 offset = directory + 2; offset + TIFF_ENTRY_BYTES <= end; offset += TIFF_ENTRY_BYTES)
    if (eg_input_file_read (file, offset, entry, sizeof entry) &&
        tiff_number (head, entry, 2) == tag)
      return tiff_number (head, entry + 8, tiff_number (head, entry + 2, 2) == TIFF_SHORT ? 2 : 4);
  return 0;
}

static int
tiff_orientation (const EgInputFile *file, gint64 start, gint64 end)
{
  const gint64 orientation = tiff_tag (file, start, end, TIFF_ORIENTATION);
  return orientation >= 1 && orientation <= 8 ? orientation : 1;
}

static void
read_jpeg (const EgInputFile *file, EgStillHeader *header)
{
  bool has_exif = false;
  gint64 offset = 2;
  for (int i = 0; i < MOST_JPEG_SEGMENTS && offset + 4 <= file->size; i++) {
    guint8 bytes[9];
    eg_input_file_read (file, offset, bytes, sizeof bytes);
    const int marker = bytes[1];
    if (bytes[0] != 0xff)
      return;
    if (marker == 0xff) {
      offset++;
      continue;
    }
    const gint64 body = offset + 4, end = offset + 2 + (gint64) eg_big_endian (bytes + 2, 2);
    if (marker == JPEG_SCAN || end > file->size) {
      header->scan_offset = offset;
      return;
    }
    if (marker >= JPEG_FIRST_FRAME && marker <= JPEG_LAST_FRAME && end - body >= 5) {
      header->height = eg_big_endian (bytes + 5, 2);
      header->width = eg_big_endian (bytes + 7, 2);
    } else if (marker == JPEG_EXIF && !has_exif && eg_bytes_start_with (bytes + 4, "Exif")) {
      header->orientation = tiff_orientation (file, body + 6, end);
      has_exif = true;
    }
    offset = end;
  }
}

EgStillHeader
eg_still_header_read (const EgInputFile *file)
{
  EgStillHeader header = { .codec = AV_CODEC_ID_NONE, .orientation = 1 };
  guint8 start[START_BYTES];
  eg_input_file_read (file, 0, start, sizeof start);
  if (eg_bytes_start_with (start, "\xff\xd8\xff")) {
    header.codec = AV_CODEC_ID_MJPEG;
    read_jpeg (file, &header);
  } else if (eg_bytes_start_with (start, "\x89PNG")) {
    header.codec = AV_CODEC_ID_PNG;
    header.width = eg_big_endian (start + 16, 4);
    header.height = eg_big_endian (start + 20, 4);
  } else if (is_tiff (start)) {
    header.codec = AV_CODEC_ID_TIFF;
    header.width = tiff_tag (file, 0, file->size, TIFF_WIDTH);
    header.height = tiff_tag (file, 0, file->size, TIFF_HEIGHT);
    header.orientation = tiff_orientation (file, 0, file->size);
  } else if (eg_bytes_start_with (start, "BM")) {
    header.codec = AV_CODEC_ID_BMP;
    if (eg_little_endian (start + 14, 4) >= 40) {
      /* The height is negative if the rows run downward. */
      const gint64 height = (gint32) eg_little_endian (start + 22, 4);
      header.width = eg_little_endian (start + 18, 4);
      header.height = ABS (height);
    }
  } else if (eg_bytes_start_with (start + 8, "WEBP")) {
    header.codec = AV_CODEC_ID_WEBP;
    if (eg_bytes_start_with (start + 12, "VP8X")) {
      header.width = 1 + (gint64) eg_little_endian (start + 24, 3);
      header.height = 1 + (gint64) eg_little_endian (start + 27, 3);
    }
  }
  return header;
}

bool
eg_still_is_cut_short (const EgStillHeader *header, const guint8 *bytes, gint64 size)
{
  return header->scan_offset > 0 &&
         !memmem (bytes + header->scan_offset, size - header->scan_offset, "\xff\xd9", 2);
}
