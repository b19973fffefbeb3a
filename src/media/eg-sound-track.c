#include "eg-sound-track.h"

struct EgSoundTrack {
  const EgInputFile *input;
  const EgSoundTimeline *timeline;
  EgContainer *container; /* NULL before the first read, as is the decoder */
  EgSoundDecoder *decoder;
  EgSoundClock clock;
  gint64 position;    /* the end of the last read */
  gint64 block_start; /* the frames that the decoder holds */
  gint64 block_end;
  int owed_frames; /* Opus gives the end of a packet of speech only with the next */
  bool is_block_damaged;
};

EgSoundTrack *
eg_sound_track_new (const EgInputFile *input, const EgSoundTimeline *timeline)
{
  EgSoundTrack *track = g_new0 (EgSoundTrack, 1);
  track->input = input;
  track->timeline = timeline;
  return track;
}

void
eg_sound_track_free (EgSoundTrack *track)
{
  g_clear_pointer (&track->decoder, eg_sound_decoder_free);
  g_clear_pointer (&track->container, eg_container_free);
  g_free (track);
}

static const EgSoundMark *
mark_at (const EgSoundTrack *track, guint index)
{
  return &g_array_index (track->timeline->marks, EgSoundMark, index);
}

/* The last one that is not after the frame, or else the first. */
static guint
mark_before (const EgSoundTrack *track, gint64 frame)
{
  guint low = 0, high = track->timeline->marks->len;
  while (high - low > 1) {
    const guint middle = (low + high) / 2;
    if (mark_at (track, middle)->frame <= frame)
      low = middle;
    else
      high = middle;
  }
  return low;
}

static void
decode_packet (EgSoundTrack *track)
{
  const AVPacket *packet = track->container->packet;
  const int decoded = eg_sound_decoder_decode (track->decoder, packet);
  const int counted = eg_sound_format_count (&track->timeline->format, packet->data, packet->size);
  const int frames = counted >= 0 ? counted : MAX (decoded, 0);
  const gint64 frame =
      eg_sound_timeline_place (track->timeline, &track->clock, eg_stamp_of (packet), frames);
  const bool is_continued = track->timeline->format.codec == AV_CODEC_ID_OPUS && decoded > 0;
  track->is_block_damaged = decoded < 0;
  track->block_start = frame - (is_continued ? track->owed_frames : 0);
  track->block_end = track->block_start + (decoded < 0 ? frames : decoded);
  track->owed_frames = is_continued ? CLAMP (frame + frames - track->block_end, 0, frames) : 0;
}

/* Reads on to the mark and decodes its packet. A new decoder settles on the way, from the mark
 * before. With `may_miss`, it gives up once it seems to be past the mark. */
static bool
run_up_to (EgSoundTrack *track, guint index, bool may_miss)
{
  const EgSoundMark *mark = mark_at (track, index);
  const gint64 settling_ticks = index > 0 ? mark_at (track, index - 1)->stamp.ticks : G_MININT64;
  g_clear_pointer (&track->decoder, eg_sound_decoder_free);
  track->decoder = eg_sound_decoder_new (track->container->stream, &track->timeline->format);
  track->owed_frames = 0;
  while (eg_container_next (track->container)) {
    const EgStamp stamp = eg_stamp_of (track->container->packet);
    const bool is_there = stamp.offset == mark->stamp.offset;
    if (is_there)
      track->clock = (EgSoundClock){ mark->frame, stamp.offset };
    else if (may_miss && stamp.ticks > mark->stamp.ticks)
      return false;
    if (is_there || stamp.ticks >= settling_ticks)
      decode_packet (track);
    if (is_there)
      return true;
  }
  return false;
}

static bool
reopen (EgSoundTrack *track, GError **error)
{
  g_clear_pointer (&track->container, eg_container_free);
  track->container = eg_container_open (track->input, track->timeline->format.stream, error);
  return track->container != NULL;
}

static bool
go_to_mark (EgSoundTrack *track, guint index, GError **error)
{
  if (index > 1) {
    if (!track->container && !reopen (track, error))
      return false;
    if (av_seek_frame (track->container->format, track->timeline->format.stream,
                       mark_at (track, index - 1)->stamp.ticks, AVSEEK_FLAG_BACKWARD) >= 0 &&
        run_up_to (track, index, true))
      return true;
  }
  /* From the start, the packets are sure to come as they did in the survey. */
  return reopen (track, error) &&
         (run_up_to (track, index, false) ||
          (eg_container_check (track->container, error) &&
           EG_FAIL (error, EG_ERROR_INPUT, _ ("%s is damaged, or has changed since it was opened"),
                    track->input->path)));
}

static bool
next_block (EgSoundTrack *track)
{
  if (eg_container_next (track->container)) {
    decode_packet (track);
    return true;
  }
  const int drained = track->owed_frames > 0 ? eg_sound_decoder_decode (track->decoder, NULL) : 0;
  track->owed_frames = 0;
  if (drained > 0) {
    track->block_start = track->block_end;
    track->block_end += drained;
    return true;
  }
  track->block_start = track->block_end = G_MAXINT64;
  return track->clock.next_frame >= track->timeline->end_frame;
}

/* Takes what it can from the block, or the silence before it. */
static int
take_frames (const EgSoundTrack *track, gint64 frame, float *samples, int frames,
             GPtrArray *warnings)
{
  const gsize channels = track->timeline->format.channels;
  const bool is_within = frame >= track->block_start;
  const int count = MIN (frame + frames, is_within ? track->block_end : track->block_start) - frame;
  if (is_within && !track->is_block_damaged)
    memcpy (samples,
            eg_sound_decoder_samples (track->decoder) + (frame - track->block_start) * channels,
            count * channels * sizeof *samples);
  else
    memset (samples, 0, count * channels * sizeof *samples);
  if (is_within && track->is_block_damaged)
    eg_warn (warnings, _ ("%s is damaged: silence takes the place of sound that cannot be decoded"),
             track->input->path);
  return count;
}

int
eg_sound_track_read (EgSoundTrack *track, gint64 first_frame, float *samples, int frames,
                     GPtrArray *warnings, GError **error)
{
  const guint mark = mark_before (track, first_frame);
  const bool is_near = track->container && first_frame >= track->position &&
                       mark <= mark_before (track, track->position) + 1;
  if (!is_near && !go_to_mark (track, mark, error))
    return -1;
  const gsize channels = track->timeline->format.channels;
  int done = 0;
  while (done < frames)
    if (first_frame + done < track->block_end)
      done += take_frames (track, first_frame + done, samples + done * channels, frames - done,
                           warnings);
    else if (!next_block (track))
      break;
  track->position = first_frame + done;
  return eg_container_check (track->container, error) ? done : -1;
}
