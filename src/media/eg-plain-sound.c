#include "eg-plain-sound.h"

#include "eg-file-time.h"
#include "eg-pcm.h"
#include "eg-sound-header.h"
#include "eg-sound-io.h"
#include "eg-text.h"

enum {
  RAW_BYTES = 1 << 16,
  MAX_FLAC_CHANNELS = 8,
  COUNTING_FRAMES = 1024,
};

struct EgPlainSound {
  EgSoundFileInfo *info;
  EgSoundHeader header; /* with a raw format, libsndfile sees the samples alone */

  const EgInputFile *input; /* NULL at rest, as is `sound` */
  EgSoundIo io;
  SNDFILE *sound;
  SF_INFO decoder;
  gint64 next_frame;
};

static EgNumberText
seconds (const EgPlainSound *file, gint64 frames)
{
  return eg_number_fixed (frames / file->info->rate_hz, 3);
}

static bool
start_decoder (EgPlainSound *file, GError **error)
{
  const EgSoundHeader *header = &file->header;
  g_clear_pointer (&file->sound, sf_close);
  file->io = (EgSoundIo){ .descriptor = file->input->descriptor, .size = file->input->size };
  file->decoder = (SF_INFO){ 0 };
  file->next_frame = 0;
  if (header->raw_format) {
    file->io.start = header->data_offset;
    file->io.size = header->data_bytes;
    file->decoder = (SF_INFO){ .format = SF_FORMAT_RAW | header->raw_format,
                               .channels = header->channels,
                               .samplerate = header->rate_hz };
  }
  const char *reason = NULL;
  file->sound = eg_sound_io_open (&file->io, SFM_READ, &file->decoder, &reason);
  return file->sound ||
         EG_FAIL (error, EG_ERROR_INPUT, _ ("Cannot read the sound in %s (%s bytes): %s"),
                  file->info->path, eg_number_fixed (file->input->size, 0).text, reason);
}

/* Left to guess, libsndfile takes even UTF-16 text for MP3, whose decoder prints to the terminal.
 */
static bool
check_kind (const EgInputFile *input, GError **error)
{
  static const char *const MARKS[] = { "RF64", "riff", "caff", "FORM", "fLaC" };
  guint8 start[12];
  eg_input_file_read (input, 0, start, sizeof start);
  if (eg_bytes_start_with (start + 8, "WAVE"))
    return true;
  for (guint i = 0; i < G_N_ELEMENTS (MARKS); i++)
    if (eg_bytes_start_with (start, MARKS[i]))
      return true;
  return EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s is not a WAV, RF64, W64, CAF, AIFF or FLAC sound file, nor an MP4, "
                     "MOV, Matroska or AVI clip"),
                  input->path);
}

static const char *
library_name (int format)
{
  SF_FORMAT_INFO info = { .format = format };
  return sf_command (NULL, SFC_GET_FORMAT_INFO, &info, sizeof info) == 0 ? info.name : "?";
}

static const char *
sample_name (int subtype)
{
  switch (subtype) {
  case SF_FORMAT_PCM_16:
    return "16 bit";
  case SF_FORMAT_PCM_24:
    return "24 bit";
  case SF_FORMAT_PCM_32:
    return "32 bit";
  case SF_FORMAT_FLOAT:
    return "32-bit float";
  case SF_FORMAT_DOUBLE:
    return "64-bit float";
  default:
    return library_name (subtype);
  }
}

static char *
describe_format (const EgPlainSound *file)
{
  const char *container = file->header.container;
  if (!container)
    container = library_name (file->decoder.format & SF_FORMAT_TYPEMASK);
  /* The library's names go on, as in "AIFF (Apple/SGI)". */
  return g_strdup_printf ("%.*s, %s", (int) strcspn (container, " "), container,
                          sample_name (file->decoder.format & SF_FORMAT_SUBMASK));
}

static void
warn_cut_short (const EgPlainSound *file, gint64 stated_frames, GPtrArray *warnings)
{
  eg_warn (warnings, _ ("%s is cut short: %s s of the %s s in its header are there and are read"),
           file->info->path, seconds (file, file->info->frames).text,
           seconds (file, stated_frames).text);
}

static void
warn_unfinished (const EgPlainSound *file, GPtrArray *warnings)
{
  eg_warn (warnings,
           _ ("%s has a wrong length in its header, as when a recorder loses power; all %s s of "
              "its sound are read"),
           file->info->path, seconds (file, file->info->frames).text);
}

/* A FLAC stream shows its true length only when it is decoded. */
static bool
measure_flac (EgPlainSound *file, GPtrArray *warnings, GError **error)
{
  const gint64 stated = file->decoder.frames;
  float samples[COUNTING_FRAMES * MAX_FLAC_CHANNELS];
  if (stated != SF_COUNT_MAX && sf_seek (file->sound, stated - 1, SEEK_SET) >= 0 &&
      sf_readf_float (file->sound, samples, 1) == 1)
    return true;
  if (!start_decoder (file, error))
    return false;
  file->info->frames = 0;
  for (sf_count_t got = COUNTING_FRAMES; got == COUNTING_FRAMES; file->info->frames += got)
    got = sf_readf_float (file->sound, samples, COUNTING_FRAMES);
  if (stated == SF_COUNT_MAX)
    warn_unfinished (file, warnings);
  else if (file->info->frames < stated)
    warn_cut_short (file, stated, warnings);
  return true;
}

static bool
is_short_aiff (const EgInputFile *input)
{
  guint8 start[8];
  /* The last byte may be padding. */
  return eg_input_file_read (input, 0, start, sizeof start) &&
         eg_bytes_start_with (start, "FORM") &&
         (gint64) eg_big_endian (start + 4, 4) + 7 > input->size;
}

static bool
measure (EgPlainSound *file, GPtrArray *warnings, GError **error)
{
  const EgSoundHeader *header = &file->header;
  file->info->frames = file->decoder.frames;
  if ((file->decoder.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC &&
      !measure_flac (file, warnings, error))
    return false;
  if (file->info->frames < 1)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s holds no sound (0 frames)"), file->info->path);
  if (header->raw_format && header->damage == EG_DAMAGE_CUT_SHORT)
    warn_cut_short (file, header->stated_bytes / header->frame_bytes, warnings);
  else if (header->raw_format && header->damage == EG_DAMAGE_UNFINISHED)
    warn_unfinished (file, warnings);
  else if (header->damage != EG_DAMAGE_NONE || is_short_aiff (file->input))
    eg_warn (warnings, _ ("%s is cut short or unfinished; %s s are read"), file->info->path,
             seconds (file, file->info->frames).text);
  return true;
}

static void
read_tags (EgPlainSound *file, GString *text)
{
  const char *comment = sf_get_string (file->sound, SF_STR_COMMENT);
  if (comment)
    g_string_append (text, comment);
  EgSoundTags *tags = &file->info->tags;
  *tags = eg_sound_tags_from_text (text->str, file->info->channels);
  if (tags->content == EG_CONTENT_UNKNOWN &&
      (file->header.b_format || eg_has_extension (file->info->path, ".amb"))) {
    tags->content = EG_CONTENT_AMBISONICS;
    tags->convention = EG_FUMA;
  }
}

static bool
inspect (EgPlainSound *file, GPtrArray *warnings, GError **error)
{
  EgSoundFileInfo *info = file->info;
  EgSoundHeader *header = &file->header;
  g_autoptr (GString) text = g_string_new (NULL);
  if (eg_riff_scan (file->input, header, text) || eg_caf_scan (file->input, header, text)) {
    if (!eg_sound_check_limits (info->path, header->channels, header->rate_hz, error))
      return false;
  } else {
    *header = (EgSoundHeader){ 0 };
    if (!check_kind (file->input, error))
      return false;
  }
  if (!start_decoder (file, error))
    return false;
  info->channels = file->decoder.channels;
  info->rate_hz = header->raw_format ? header->rate_hz : file->decoder.samplerate;
  info->format = describe_format (file);
  info->bext_time_s = eg_time_parse_s (header->origination);
  read_tags (file, text);
  return eg_sound_check_limits (info->path, info->channels, info->rate_hz, error) &&
         measure (file, warnings, error);
}

EgPlainSound *
eg_plain_sound_open (const EgInputFile *input, EgSoundFileInfo *info, GPtrArray *warnings,
                     GError **error)
{
  EgPlainSound *file = g_new0 (EgPlainSound, 1);
  file->info = info;
  file->input = input;
  if (!inspect (file, warnings, error))
    g_clear_pointer (&file, eg_plain_sound_free);
  return file;
}

void
eg_plain_sound_rest (EgPlainSound *file)
{
  g_clear_pointer (&file->sound, sf_close);
  file->input = NULL;
}

void
eg_plain_sound_free (EgPlainSound *file)
{
  eg_plain_sound_rest (file);
  g_free (file);
}

static bool
wake (EgPlainSound *file, const EgInputFile *input, GError **error)
{
  file->input = input;
  if (!start_decoder (file, error))
    return false;
  /* Inodes are no guide here: memory cards renumber them while a file is closed. */
  return file->decoder.channels == file->info->channels ||
         EG_FAIL (error, EG_ERROR_INPUT, _ ("%s has changed since it was opened"), input->path);
}

static int
decode (EgPlainSound *file, float *samples, int frames)
{
  const int sample_bytes = eg_pcm_sample_bytes (file->header.raw_format);
  if (sample_bytes == 0)
    return (int) sf_readf_float (file->sound, samples, frames);
  const size_t channels = file->info->channels, frame_bytes = channels * sample_bytes;
  guint8 room[EG_PCM_SPARE_BYTES + RAW_BYTES];
  room[0] = 0;
  int done = 0;
  for (sf_count_t got = 1; got > 0 && done < frames; done += (int) got) {
    const size_t wanted = MIN ((size_t) (frames - done), RAW_BYTES / frame_bytes);
    got =
        sf_read_raw (file->sound, room + EG_PCM_SPARE_BYTES, (sf_count_t) (wanted * frame_bytes)) /
        (sf_count_t) frame_bytes;
    eg_pcm_to_floats (room + EG_PCM_SPARE_BYTES, sample_bytes, got * channels,
                      samples + done * channels);
  }
  return done;
}

int
eg_plain_sound_read (EgPlainSound *file, const EgInputFile *input, gint64 first_frame,
                     float *samples, int frames, GError **error)
{
  if (!file->sound && !wake (file, input, error))
    return -1;
  const bool placed =
      first_frame == file->next_frame || sf_seek (file->sound, first_frame, SEEK_SET) >= 0;
  const int got = placed ? decode (file, samples, frames) : 0;
  file->next_frame = first_frame + got;
  if (!file->io.failure)
    return got;
  eg_set_error (error, EG_ERROR_INPUT, _ ("Cannot read %s: %s"), file->info->path,
                g_strerror (file->io.failure));
  return -1;
}
