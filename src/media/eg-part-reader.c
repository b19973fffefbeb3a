#include "eg-part-reader.h"

#include <string.h>

enum {
  BLOCK_FRAMES = 2048 /* of files side by side, so that interleaving stays in the cache */
};

struct EgPartReader {
  const GPtrArray *parts;
  int channels;
  guint open_part;
  float *block; /* [BLOCK_FRAMES][channels of one file] */
};

EgPartReader *
eg_part_reader_new (const GPtrArray *parts)
{
  const EgRecordingPart *first = parts->pdata[0];
  EgPartReader *reader = g_new (EgPartReader, 1);
  *reader = (EgPartReader){ .parts = parts,
                            .channels = first->channels,
                            .block = g_new (float, (gsize) BLOCK_FRAMES * first->channels) };
  return reader;
}

void
eg_part_reader_free (EgPartReader *reader)
{
  g_free (reader->block);
  g_free (reader);
}

int
eg_part_reader_channels (const EgPartReader *reader)
{
  return reader->channels;
}

gint64
eg_part_reader_frames (const EgPartReader *reader)
{
  const EgRecordingPart *last = reader->parts->pdata[reader->parts->len - 1];
  return last->first_frame + last->frames;
}

static const EgRecordingPart *
enter_part (EgPartReader *reader, gint64 frame)
{
  const guint index = eg_parts_find (reader->parts, frame);
  const EgRecordingPart *open = reader->parts->pdata[reader->open_part];
  if (index != reader->open_part)
    for (guint i = 0; i < open->files->len; i++)
      eg_sound_file_rest (open->files->pdata[i]);
  reader->open_part = index;
  return reader->parts->pdata[index];
}

static int
read_side_by_side (const EgRecordingPart *part, gint64 first_frame, float *block, float *samples,
                   int frames, GPtrArray *warnings, GError **error)
{
  for (guint i = 0; i < part->files->len && frames > 0; i++) {
    EgSoundFile *file = part->files->pdata[i];
    const int channels = eg_sound_file_info (file)->channels;
    frames = eg_sound_file_read (file, first_frame, block, frames, warnings, error);
    for (int channel = 0; channel < channels; channel++)
      for (int frame = 0; frame < frames; frame++)
        samples[frame * part->channels + channel] = block[frame * channels + channel];
    samples += channels;
  }
  return frames;
}

int
eg_part_reader_read (EgPartReader *reader, gint64 first_frame, float *samples, int frames,
                     GPtrArray *warnings, GError **error)
{
  const gsize channels = reader->channels;
  int done = 0;
  while (done < frames && first_frame + done < eg_part_reader_frames (reader)) {
    const gint64 frame = first_frame + done;
    const EgRecordingPart *part = enter_part (reader, frame);
    const gint64 from = frame - part->first_frame;
    float *target = samples + done * channels;
    int wanted = MIN (frames - done, part->frames - from), got;
    if (from >= part->frames) {
      const EgRecordingPart *next = reader->parts->pdata[reader->open_part + 1];
      wanted = (int) MIN (frames - done, next->first_frame - frame);
      got = 0;
    } else if (part->files->len == 1) {
      got = eg_sound_file_read (part->files->pdata[0], from, target, wanted, warnings, error);
    } else {
      wanted = MIN (wanted, BLOCK_FRAMES);
      got = read_side_by_side (part, from, reader->block, target, wanted, warnings, error);
    }
    if (got < 0)
      return -1;
    if (got < wanted && reader->open_part + 1 == reader->parts->len)
      return done + got;
    /* Silence stands in for a gap and for what is lost, so that the later parts keep their time. */
    memset (target + got * channels, 0, (wanted - got) * channels * sizeof *target);
    done += wanted;
  }
  return done;
}
