#include "eg-clip-sound.h"

#include "eg-first-picture.h"
#include "eg-number.h"
#include "eg-sound-track.h"
#include "eg-track-choice.h"

enum {
  BLOCK_FRAMES = 1024
};

/* Of the whole length; that much lowers a level by less than 0.1 dB. */
static const double TOLERATED_SILENCE_SHARE = 0.02;

/* A stretch of the track, and its place in the recording. */
typedef struct {
  gint64 first_frame;
  gint64 frames;
  gint64 track_frame;
} Piece;

struct EgClipSound {
  EgSoundTimeline *timeline;
  GArray *pieces; /* Piece in the order of time, with silence between them */
  int channels;
  int map[EG_MAX_CHANNELS];
  float *block; /* [BLOCK_FRAMES][the track's channels]; NULL at rest, as is the track */
  EgSoundTrack *track;
};

static bool
find_first_picture (const EgInputFile *input, const EgTrackChoice *choice, double *time_s,
                    GError **error)
{
  *time_s = NAN;
  if (choice->video_stream < 0)
    return true;
  g_autoptr (EgContainer) video = eg_container_open (input, choice->video_stream, error);
  if (!video)
    return false;
  *time_s = eg_first_picture_s (video, choice->video_edit);
  return eg_container_check (video, error);
}

static gint64
end_of_pieces (const EgClipSound *sound)
{
  if (sound->pieces->len == 0)
    return 0;
  const Piece *last = &g_array_index (sound->pieces, Piece, sound->pieces->len - 1);
  return last->first_frame + last->frames;
}

static void
drop_start (Piece *piece, gint64 frames)
{
  if (frames > 0)
    *piece =
        (Piece){ piece->first_frame + frames, piece->frames - frames, piece->track_frame + frames };
}

/* Keeps as much of it as the track has and as comes after all before. */
static void
add_piece (EgClipSound *sound, Piece piece, bool has_pictures)
{
  const EgSoundTimeline *timeline = sound->timeline;
  const gint64 end = end_of_pieces (sound);
  piece.frames = MIN (piece.frames, timeline->end_frame - piece.track_frame);
  drop_start (&piece, timeline->first_frame - piece.track_frame);
  if (!has_pictures && sound->pieces->len == 0)
    piece.first_frame = 0;
  drop_start (&piece, end - piece.first_frame);
  if (piece.frames > 0 &&
      piece.first_frame - end <= (gint64) EG_LONGEST_GAP_S * timeline->format.rate_hz)
    g_array_append_val (sound->pieces, piece);
}

static void
lay_out (EgClipSound *sound, const GArray *edits, double first_picture_s)
{
  const EgSoundTimeline *timeline = sound->timeline;
  const double rate_hz = timeline->format.rate_hz;
  const bool has_pictures = !isnan (first_picture_s);
  const double origin_s = has_pictures ? first_picture_s
                          : edits      ? g_array_index (edits, EgEdit, 0).start_s
                                       : 0;
  if (!edits) {
    const gint64 from = timeline->first_frame + timeline->priming_frames;
    add_piece (
        sound,
        (Piece){ from - eg_whole_frames (origin_s * rate_hz), timeline->end_frame - from, from },
        has_pictures);
    return;
  }
  for (guint i = 0; i < edits->len; i++) {
    const EgEdit *edit = &g_array_index (edits, EgEdit, i);
    const gint64 start = eg_whole_frames ((edit->start_s - origin_s) * rate_hz);
    const gint64 end = eg_whole_frames ((edit->start_s + edit->duration_s - origin_s) * rate_hz);
    add_piece (sound,
               (Piece){ start, end - start,
                        eg_whole_frames (edit->media_ticks * timeline->frames_per_tick) },
               has_pictures);
  }
}

static char *
describe_format (const EgInputFile *input, enum AVCodecID codec)
{
  const char *container = eg_container_name (input), *name = avcodec_get_name (codec);
  if (g_str_has_prefix (name, "pcm_"))
    return g_strdup_printf (name[4] == 'f' ? "%s, %d-bit float" : "%s, %d bit", container,
                            av_get_bits_per_sample (codec));
  g_autofree char *label =
      g_ascii_strup (name, codec == AV_CODEC_ID_OPUS || codec == AV_CODEC_ID_VORBIS ? 1 : -1);
  return g_strdup_printf ("%s, %s%s", container, label, name + strlen (label));
}

static void
warn_of_losses (const EgClipSound *sound, const EgSoundFileInfo *info, GPtrArray *warnings)
{
  const EgSoundTimeline *timeline = sound->timeline;
  if (timeline->is_cut)
    eg_warn (warnings, _ ("%s is cut short or unfinished; %s s are read"), info->path,
             eg_number_fixed (info->frames / info->rate_hz, 3).text);
  if (timeline->gap_frames > 0)
    eg_warn (warnings, _ ("The sound of %s has gaps of %s s in all, which are read as silence"),
             info->path, eg_number_fixed (timeline->gap_frames / info->rate_hz, 3).text);
  gint64 silent_frames = info->frames;
  for (guint i = 0; i < sound->pieces->len; i++)
    silent_frames -= g_array_index (sound->pieces, Piece, i).frames;
  if (silent_frames > TOLERATED_SILENCE_SHARE * info->frames)
    eg_warn (warnings,
             _ ("%s has pictures without sound for %s s, which are read as silence and lower the "
                "levels; leave them out with --trim"),
             info->path, eg_number_fixed (silent_frames / info->rate_hz, 3).text);
}

static bool
inspect (EgClipSound *sound, const EgInputFile *input, EgSoundFileInfo *info, GPtrArray *warnings,
         GError **error)
{
  const bool is_mp4 = eg_container_of (input) == EG_CONTAINER_MP4;
  g_autoptr (GArray) mp4_tracks = is_mp4 ? eg_mp4_read_tracks (input) : NULL;
  if (is_mp4 && !mp4_tracks)
    return EG_FAIL (
        error, EG_ERROR_INPUT,
        _ ("%s has no index (moov box) in its %s bytes, as when a camera loses power or a "
           "copy is cut short; copy it again, or have it repaired"),
        input->path, eg_number_fixed (input->size, 0).text);
  EgTrackChoice choice;
  double first_picture_s;
  if (!eg_track_choose (input, mp4_tracks, &choice, warnings, error) ||
      !find_first_picture (input, &choice, &first_picture_s, error))
    return false;
  sound->timeline = eg_sound_timeline_survey (input, &choice.format, error);
  if (!sound->timeline)
    return false;
  lay_out (sound, choice.edits, first_picture_s);
  if (sound->pieces->len == 0)
    return EG_FAIL (error, EG_ERROR_NO_SOUND,
                    _ ("%s has a sound track, but no sound while it plays"), input->path);

  sound->channels = info->channels = choice.channels;
  memcpy (sound->map, choice.map, sizeof sound->map);
  info->rate_hz = choice.format.rate_hz;
  info->frames = end_of_pieces (sound);
  info->format = describe_format (input, choice.format.codec);
  if (choice.is_ambix)
    info->tags = (EgSoundTags){ .content = EG_CONTENT_AMBISONICS, .convention = EG_AMBIX };
  warn_of_losses (sound, info, warnings);
  return true;
}

EgClipSound *
eg_clip_sound_open (const EgInputFile *input, EgSoundFileInfo *info, GPtrArray *warnings,
                    GError **error)
{
  EgClipSound *sound = g_new0 (EgClipSound, 1);
  sound->pieces = g_array_new (FALSE, FALSE, sizeof (Piece));
  if (!inspect (sound, input, info, warnings, error))
    g_clear_pointer (&sound, eg_clip_sound_free);
  return sound;
}

void
eg_clip_sound_rest (EgClipSound *sound)
{
  g_clear_pointer (&sound->track, eg_sound_track_free);
  g_clear_pointer (&sound->block, g_free);
}

void
eg_clip_sound_free (EgClipSound *sound)
{
  eg_clip_sound_rest (sound);
  g_clear_pointer (&sound->timeline, eg_sound_timeline_free);
  g_array_unref (sound->pieces);
  g_free (sound);
}

static int
read_mapped (EgClipSound *sound, gint64 track_frame, float *samples, int frames,
             GPtrArray *warnings, GError **error)
{
  const int stored = sound->timeline->format.channels, channels = sound->channels;
  const int got =
      eg_sound_track_read (sound->track, track_frame, sound->block, frames, warnings, error);
  for (int channel = 0; channel < channels; channel++)
    for (int frame = 0; frame < got; frame++)
      samples[frame * channels + channel] = sound->block[frame * stored + sound->map[channel]];
  return got;
}

int
eg_clip_sound_read (EgClipSound *sound, const EgInputFile *input, gint64 first_frame,
                    float *samples, int frames, GPtrArray *warnings, GError **error)
{
  if (!sound->track) {
    sound->track = eg_sound_track_new (input, sound->timeline);
    sound->block = g_new (float, (gsize) BLOCK_FRAMES * sound->timeline->format.channels);
  }
  const gsize channels = sound->channels;
  int done = 0;
  for (guint i = 0; i < sound->pieces->len && done < frames; i++) {
    const Piece *piece = &g_array_index (sound->pieces, Piece, i);
    const int silent = CLAMP (piece->first_frame - first_frame - done, 0, frames - done);
    memset (samples + done * channels, 0, silent * channels * sizeof *samples);
    done += silent;
    const gint64 end = MIN (piece->first_frame + piece->frames - first_frame, frames);
    while (done < end) {
      const int wanted = MIN (end - done, BLOCK_FRAMES);
      const int got =
          read_mapped (sound, piece->track_frame + first_frame + done - piece->first_frame,
                       samples + done * channels, wanted, warnings, error);
      if (got < wanted)
        return got < 0 ? -1 : done + got;
      done += got;
    }
  }
  return done;
}
