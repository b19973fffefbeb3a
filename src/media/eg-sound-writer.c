#include "eg-sound-writer.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <math.h>
#include <unistd.h>

#include "eg-limits.h"
#include "eg-number.h"
#include "eg-output.h"
#include "eg-sound-header.h"
#include "eg-sound-io.h"
#include "eg-text.h"

struct EgSoundWriter {
  char *path;
  char *comment;
  int container;    /* libsndfile's */
  EgOutput *output; /* NULL for a file in place */
  EgSoundIo io;
  SNDFILE *sound;
};

static int
container_of (const char *path)
{
  if (eg_has_extension (path, ".wav"))
    return SF_FORMAT_RF64;
  if (eg_has_extension (path, ".w64"))
    return SF_FORMAT_W64;
  return eg_has_extension (path, ".caf") ? SF_FORMAT_CAF : 0;
}

bool
eg_sound_writer_check_name (const char *path, GError **error)
{
  return container_of (path) ||
         EG_FAIL (error, EG_ERROR_USAGE,
                  _ ("Cannot write %s: a sound file's name must end in .wav, .w64 or .caf"), path);
}

static bool
check_request (const char *path, int channels, double rate_hz, GError **error)
{
  if (!eg_sound_writer_check_name (path, error))
    return false;
  if (channels < 1 || channels > EG_MAX_CHANNELS)
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("Cannot write %s with %d channels; 1 to %d will do"),
                    path, channels, EG_MAX_CHANNELS);
  if (!(rate_hz >= EG_MIN_RATE_HZ && rate_hz <= EG_MAX_RATE_HZ))
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("Cannot write %s at %s Hz; %d to %d Hz will do"),
                    path, eg_number (rate_hz).text, EG_MIN_RATE_HZ, EG_MAX_RATE_HZ);
  return true;
}

static bool
cannot_write (const EgSoundWriter *writer, const char *reason, GError **error)
{
  return EG_FAIL (error, EG_ERROR_OUTPUT, _ ("Cannot write %s: %s"), writer->path,
                  writer->io.failure ? g_strerror (writer->io.failure) : reason);
}

static gint64
w64_comment_bytes (const char *comment)
{
  return (EG_W64_CHUNK_HEADER_BYTES + EG_BEXT_HISTORY_OFFSET + strlen (comment) + 8) / 8 * 8;
}

static EgSoundWriter *
writer_new (const char *path, const EgSoundTags *tags)
{
  EgSoundWriter *writer = g_new (EgSoundWriter, 1);
  *writer =
      (EgSoundWriter){ .path = g_strdup (path),
                       .comment = eg_sound_tags_to_text (tags ? tags : &(const EgSoundTags){ 0 }),
                       .container = container_of (path),
                       .io.descriptor = -1 };
  return writer;
}

static bool
begin (EgSoundWriter *writer, int channels, double rate_hz, EgSampleFormat format, GError **error)
{
  if (writer->container == SF_FORMAT_W64)
    writer->io.start = w64_comment_bytes (writer->comment);
  const int subtype = format == EG_SAMPLES_FLOAT ? SF_FORMAT_FLOAT : SF_FORMAT_PCM_24;
  SF_INFO info = { .samplerate = lround (rate_hz),
                   .channels = channels,
                   .format = writer->container | subtype };
  const char *reason = NULL;
  writer->sound = eg_sound_io_open (&writer->io, SFM_WRITE, &info, &reason);
  if (!writer->sound)
    return cannot_write (writer, reason, error);
  if (writer->container == SF_FORMAT_RF64)
    sf_command (writer->sound, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
  /* Otherwise a sample above full scale wraps round. */
  sf_command (writer->sound, SFC_SET_CLIPPING, NULL, SF_TRUE);
  const int status = writer->container == SF_FORMAT_W64
                         ? SF_ERR_NO_ERROR
                         : sf_set_string (writer->sound, SF_STR_COMMENT, writer->comment);
  return status == SF_ERR_NO_ERROR || cannot_write (writer, sf_error_number (status), error);
}

EgSoundWriter *
eg_sound_writer_open (const char *path, int channels, double rate_hz, EgSampleFormat format,
                      const EgSoundTags *tags, GError **error)
{
  if (!check_request (path, channels, rate_hz, error))
    return NULL;
  g_autoptr (EgSoundWriter) writer = writer_new (path, tags);
  writer->output = eg_output_open (path, error);
  if (!writer->output)
    return NULL;
  writer->io.descriptor = eg_output_descriptor (writer->output);
  return begin (writer, channels, rate_hz, format, error) ? g_steal_pointer (&writer) : NULL;
}

EgSoundWriter *
eg_sound_writer_create_in_place (const char *path, int channels, double rate_hz,
                                 const EgSoundTags *tags, GError **error)
{
  g_return_val_if_fail (container_of (path) == SF_FORMAT_RF64, NULL);
  if (!check_request (path, channels, rate_hz, error))
    return NULL;
  g_autoptr (EgSoundWriter) writer = writer_new (path, tags);
  writer->io.descriptor = open (path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (writer->io.descriptor < 0) {
    cannot_write (writer, g_strerror (errno), error);
    return NULL;
  }
  if (begin (writer, channels, rate_hz, EG_SAMPLES_FLOAT, error) &&
      (!writer->io.failure || cannot_write (writer, NULL, error)))
    return g_steal_pointer (&writer);
  g_unlink (path);
  return NULL;
}

bool
eg_sound_writer_write (EgSoundWriter *writer, const float *samples, int frames, GError **error)
{
  return (sf_writef_float (writer->sound, samples, frames) == frames && !writer->io.failure) ||
         cannot_write (writer, sf_strerror (writer->sound), error);
}

static EgInputFile
written_file (const EgSoundWriter *writer)
{
  return (EgInputFile){ .descriptor = writer->io.descriptor,
                        .size = writer->io.start + writer->io.size };
}

/* libsndfile calls any four channels quadraphonic, six 5.1 and eight 7.1, and players obey. */
static void
clear_loudspeaker_mask (EgSoundWriter *writer)
{
  static const guint8 NO_LOUDSPEAKERS[4] = { 0 };
  const EgInputFile file = written_file (writer);
  g_autoptr (GString) text = g_string_new (NULL);
  EgSoundHeader header;
  if (eg_riff_scan (&file, &header, text) && header.mask_offset > 0)
    eg_sound_io_put (&writer->io, header.mask_offset, NO_LOUDSPEAKERS, sizeof NO_LOUDSPEAKERS);
}

bool
eg_sound_writer_update_header (EgSoundWriter *writer, GError **error)
{
  sf_command (writer->sound, SFC_UPDATE_HEADER_NOW, NULL, 0);
  clear_loudspeaker_mask (writer);
  return !writer->io.failure || cannot_write (writer, NULL, error);
}

bool
eg_sound_writer_sync (const EgSoundWriter *writer, GError **error)
{
  return fdatasync (writer->io.descriptor) == 0 || errno == EINVAL ||
         EG_FAIL (error, EG_ERROR_OUTPUT, _ ("Cannot write %s: %s"), writer->path,
                  g_strerror (errno));
}

static void
put_size (guint8 *bytes, gint64 size)
{
  const guint64 stored = GUINT64_TO_LE (size);
  memcpy (bytes, &stored, sizeof stored);
}

/* libsndfile writes no text into Wave64, and reads a chunk after the data as sound. So it has left
 * room before its header, which now moves to the front and makes way for a bext chunk. */
static void
insert_w64_comment (EgSoundWriter *writer)
{
  static const guint8 BEXT_GUID[] = { 'b',  'e',  'x',  't',  0xf3, 0xac, 0xd3, 0xaa,
                                      0xd1, 0x8c, 0x00, 0xc0, 0x4f, 0x8e, 0xdb, 0x8a };
  const EgInputFile file = written_file (writer);
  const gint64 chunk_bytes = writer->io.start;
  g_autofree guint8 *bytes = g_malloc0 (EG_W64_HEADER_BYTES + chunk_bytes);
  if (!eg_input_file_read (&file, writer->io.start, bytes, EG_W64_HEADER_BYTES))
    writer->io.failure = EIO;
  put_size (bytes + sizeof BEXT_GUID, file.size);
  guint8 *chunk = bytes + EG_W64_HEADER_BYTES;
  memcpy (chunk, BEXT_GUID, sizeof BEXT_GUID);
  put_size (chunk + sizeof BEXT_GUID, chunk_bytes);
  memcpy (chunk + EG_W64_CHUNK_HEADER_BYTES + EG_BEXT_HISTORY_OFFSET, writer->comment,
          strlen (writer->comment) + 1);
  eg_sound_io_put (&writer->io, 0, bytes, EG_W64_HEADER_BYTES + chunk_bytes);
}

bool
eg_sound_writer_commit (EgSoundWriter *writer, GError **error)
{
  /* Cuts off the part of a block that still found room. */
  if (!writer->output && writer->io.failure &&
      ftruncate (writer->io.descriptor, writer->io.size) == 0)
    writer->io.failure = 0;
  const int status = sf_close (g_steal_pointer (&writer->sound));
  if (status != SF_ERR_NO_ERROR || writer->io.failure)
    return cannot_write (writer, sf_error_number (status), error);
  if (writer->container == SF_FORMAT_W64)
    insert_w64_comment (writer);
  clear_loudspeaker_mask (writer);
  if (writer->io.failure)
    return cannot_write (writer, NULL, error);
  return writer->output ? eg_output_commit (writer->output, error)
                        : eg_sound_writer_sync (writer, error);
}

void
eg_sound_writer_free (EgSoundWriter *writer)
{
  g_clear_pointer (&writer->sound, sf_close);
  if (!writer->output && writer->io.descriptor >= 0)
    close (writer->io.descriptor);
  g_clear_pointer (&writer->output, eg_output_free);
  g_free (writer->path);
  g_free (writer->comment);
  g_free (writer);
}
