/* WAV, BWF (EBU Tech 3285), RF64 and BW64 (EBU Tech 3306) and Wave64. */
#include <sndfile.h>

#include "eg-sound-header.h"

enum {
  CODING_PCM = 1,
  CODING_FLOAT = 3,
  CODING_EXTENSIBLE = 0xfffe,
  BEXT_DESCRIPTION_BYTES = 256,
  BEXT_DATE_OFFSET = 320,
  MAX_PADDING_BYTES = 512, /* a sector */
  TAIL_BYTES = 64 * 1024,
};

static const gint64 LONGEST_BYTES = G_MAXINT64 / 4;

typedef struct {
  const EgInputFile *file;
  bool w64;
  int chunk_header_bytes;
  gint64 stated_end;
  gint64 ds64_data_bytes; /* or -1 */
} Riff;

typedef struct {
  guint8 id[4];
  gint64 body;
  gint64 size;
} Chunk;

static gint64
size_at (const guint8 *bytes, int size)
{
  return MIN (eg_little_endian (bytes, size), (guint64) LONGEST_BYTES);
}

static bool
read_chunk (const Riff *riff, gint64 offset, Chunk *chunk)
{
  guint8 bytes[EG_W64_CHUNK_HEADER_BYTES];
  if (!eg_input_file_read (riff->file, offset, bytes, riff->chunk_header_bytes))
    return false;
  memcpy (chunk->id, bytes, sizeof chunk->id);
  chunk->body = offset + riff->chunk_header_bytes;
  chunk->size = riff->w64 ? MAX (0, size_at (bytes + 16, 8) - EG_W64_CHUNK_HEADER_BYTES)
                          : size_at (bytes + 4, 4);
  return true;
}

static bool
has_name (const Chunk *chunk)
{
  for (guint i = 0; i < sizeof chunk->id; i++)
    if (!g_ascii_isprint (chunk->id[i]))
      return false;
  return true;
}

static bool
is_metadata (const guint8 *id)
{
  static const char *const IDS[] = { "LIST", "list", "iXML", "bext", "cue ", "id3 ", "ID3 ", "axml",
                                     "_PMX", "JUNK", "junk", "PAD ", "PEAK", "smpl", "guan" };
  for (guint i = 0; i < G_N_ELEMENTS (IDS); i++)
    if (eg_bytes_start_with (id, IDS[i]))
      return true;
  return false;
}

/* Some writers leave out the byte that should follow a chunk of odd size. */
static gint64
next_offset (const Riff *riff, gint64 end)
{
  if (riff->w64)
    return (end + 7) / 8 * 8;
  Chunk unpadded;
  if (end % 2 == 1 && read_chunk (riff, end, &unpadded) && is_metadata (unpadded.id))
    return end;
  return end + end % 2;
}

/* Whether named chunks lead from here to the file's real or stated end, as sound does not. */
static bool
chunks_reach_end (const Riff *riff, gint64 offset)
{
  Chunk chunk;
  for (int i = 0; i < EG_MAX_CHUNKS && read_chunk (riff, offset, &chunk) && has_name (&chunk);
       i++) {
    const gint64 end = chunk.body + chunk.size;
    offset = next_offset (riff, end);
    if (end > riff->file->size)
      return false;
    if (offset >= riff->file->size || offset == riff->stated_end || end == riff->stated_end)
      return true;
  }
  return false;
}

static bool
is_padding (const Riff *riff, gint64 offset)
{
  const gint64 size = riff->file->size - offset;
  guint8 bytes[MAX_PADDING_BYTES];
  if (size > MAX_PADDING_BYTES || !eg_input_file_read (riff->file, offset, bytes, size))
    return false;
  for (gint64 i = 0; i < size; i++)
    if (bytes[i] != 0)
      return false;
  return true;
}

static bool
sound_goes_on (const Riff *riff, const EgSoundHeader *header)
{
  const gint64 end = header->data_offset + header->stated_bytes;
  const gint64 next = next_offset (riff, end);
  if (next >= riff->file->size || riff->file->size - end < header->frame_bytes)
    return false;
  Chunk chunk;
  if (read_chunk (riff, next, &chunk)) {
    /* Music players append ID3 tags as they are, outside any chunk. */
    const bool id3 = eg_bytes_start_with (chunk.id, "ID3") ||
                     (eg_bytes_start_with (chunk.id, "TAG") && riff->file->size - next == 128);
    if (id3 || is_metadata (chunk.id))
      return false;
  }
  return !chunks_reach_end (riff, next) && !chunks_reach_end (riff, end) && !is_padding (riff, end);
}

/* Where sound of unknown length ends: at the file's last chunks, which would be a loud click. */
static gint64
find_sound_end (const Riff *riff, gint64 data_offset)
{
  const gint64 from = MAX (data_offset, riff->file->size - TAIL_BYTES);
  const gint64 size = riff->file->size - from;
  g_autofree guint8 *tail = g_malloc (size + 1);
  eg_input_file_read (riff->file, from, tail, size);
  for (gint64 i = 0; i + riff->chunk_header_bytes <= size; i++)
    if (is_metadata (tail + i) && chunks_reach_end (riff, from + i))
      return from + i;
  return riff->file->size;
}

static void
measure_data (const Riff *riff, const Chunk *chunk, EgSoundHeader *header)
{
  /* Writers that cannot seek back put the largest number here, and RF64 always does. */
  const bool placeholder = riff->w64 ? chunk->size > LONGEST_BYTES / 2 : chunk->size == G_MAXUINT32;
  header->data_offset = chunk->body;
  header->stated_bytes = placeholder ? MAX (0, riff->ds64_data_bytes) : chunk->size;
  header->data_bytes = header->stated_bytes;
  if (header->stated_bytes > riff->file->size - chunk->body)
    header->damage = EG_DAMAGE_CUT_SHORT;
  else if (sound_goes_on (riff, header))
    header->damage = EG_DAMAGE_UNFINISHED;
  if (header->damage != EG_DAMAGE_NONE)
    header->data_bytes = find_sound_end (riff, chunk->body) - chunk->body;
}

static void
read_format (const Riff *riff, const Chunk *chunk, EgSoundHeader *header)
{
  static const guint8 B_FORMAT_GUID_TAIL[] = { 0x21, 0x07, 0xd3, 0x11, 0x86, 0x44,
                                               0xc8, 0xc1, 0xca, 0x00, 0x00, 0x00 };
  guint8 bytes[40] = { 0 };
  eg_input_file_read (riff->file, chunk->body, bytes, MIN (chunk->size, (gint64) sizeof bytes));
  guint64 coding = eg_little_endian (bytes, 2);
  header->channels = size_at (bytes + 2, 2);
  header->rate_hz = size_at (bytes + 4, 4);
  header->frame_bytes = size_at (bytes + 12, 2);
  if (coding == CODING_EXTENSIBLE && chunk->size >= (gint64) sizeof bytes) {
    header->mask_offset = chunk->body + 20;
    coding = eg_little_endian (bytes + 24, 4);
    header->b_format = memcmp (bytes + 28, B_FORMAT_GUID_TAIL, sizeof B_FORMAT_GUID_TAIL) == 0;
  }
  const gint64 sample_bytes = (size_at (bytes + 14, 2) + 7) / 8;
  const int subtype = eg_sound_subtype (coding == CODING_FLOAT, sample_bytes);
  const bool plain = (coding == CODING_PCM || coding == CODING_FLOAT) &&
                     header->frame_bytes == sample_bytes * header->channels;
  header->raw_format = plain && subtype ? subtype | SF_ENDIAN_LITTLE : 0;
}

static void
read_ds64 (Riff *riff, const Chunk *chunk)
{
  guint8 bytes[16];
  if (chunk->size >= (gint64) sizeof bytes &&
      eg_input_file_read (riff->file, chunk->body, bytes, sizeof bytes)) {
    riff->stated_end = size_at (bytes, 8) + 8;
    riff->ds64_data_bytes = size_at (bytes + 8, 8);
  }
}

static void
read_text (const EgInputFile *file, const Chunk *chunk, EgSoundHeader *header, GString *text)
{
  if (eg_bytes_start_with (chunk->id, "bext")) {
    if (chunk->size >= BEXT_DATE_OFFSET + (gint64) sizeof header->origination)
      eg_input_file_read (file, chunk->body + BEXT_DATE_OFFSET, (guint8 *) header->origination,
                          sizeof header->origination - 1);
    eg_sound_append_text (file, chunk->body, MIN (chunk->size, BEXT_DESCRIPTION_BYTES), text);
    eg_sound_append_text (file, chunk->body + EG_BEXT_HISTORY_OFFSET,
                          chunk->size - EG_BEXT_HISTORY_OFFSET, text);
  } else if (eg_bytes_start_with (chunk->id, "iXML") || eg_bytes_start_with (chunk->id, "LIST")) {
    eg_sound_append_text (file, chunk->body, chunk->size, text);
  }
}

static const char *
read_start (Riff *riff)
{
  guint8 start[EG_W64_HEADER_BYTES];
  eg_input_file_read (riff->file, 0, start, sizeof start);
  riff->w64 = eg_bytes_start_with (start, "riff") && eg_bytes_start_with (start + 24, "wave");
  riff->chunk_header_bytes = riff->w64 ? EG_W64_CHUNK_HEADER_BYTES : 8;
  riff->stated_end = riff->w64 ? size_at (start + 16, 8) : size_at (start + 4, 4) + 8;
  if (riff->w64)
    return "W64";
  if (!eg_bytes_start_with (start + 8, "WAVE"))
    return NULL;
  if (eg_bytes_start_with (start, "RF64") || eg_bytes_start_with (start, "BW64"))
    return "RF64";
  return eg_bytes_start_with (start, "RIFF") ? "WAV" : NULL;
}

bool
eg_riff_scan (const EgInputFile *file, EgSoundHeader *header, GString *text)
{
  Riff riff = { .file = file, .ds64_data_bytes = -1 };
  *header = (EgSoundHeader){ .container = read_start (&riff) };
  if (!header->container)
    return false;
  bool has_format = false;
  gint64 offset = riff.w64 ? EG_W64_HEADER_BYTES : 12;
  Chunk chunk;
  for (int i = 0; i < EG_MAX_CHUNKS && read_chunk (&riff, offset, &chunk); i++) {
    if (eg_bytes_start_with (chunk.id, "data") && header->data_offset == 0) {
      measure_data (&riff, &chunk, header);
      chunk.size = header->data_bytes;
    } else if (eg_bytes_start_with (chunk.id, "fmt ") && !has_format) {
      read_format (&riff, &chunk, header);
      has_format = true;
    } else if (eg_bytes_start_with (chunk.id, "ds64")) {
      read_ds64 (&riff, &chunk);
    } else {
      read_text (file, &chunk, header, text);
    }
    offset = next_offset (&riff, chunk.body + chunk.size);
  }
  return has_format && header->data_offset > 0;
}
