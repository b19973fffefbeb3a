#include "eg-muxer.h"

#include <errno.h>
#include <unistd.h>

#include "eg-output.h"
#include "eg-png.h"

enum {
  IO_BUFFER_BYTES = 256 * 1024
};

#if LIBAVFORMAT_VERSION_MAJOR >= 61
typedef const uint8_t WrittenByte;
#else
typedef uint8_t WrittenByte;
#endif

struct EgMuxer {
  char *path;
  EgOutput *output;
  AVIOContext *io;
  AVFormatContext *format;
  GMutex lock;
};

static int
write_bytes (gpointer user_data, WrittenByte *bytes, int size)
{
  for (int done = 0; done < size;) {
    const ssize_t written = write (eg_output_descriptor (user_data), bytes + done, size - done);
    if (written < 0 && errno != EINTR)
      return AVERROR (errno);
    done += MAX (written, 0);
  }
  return size;
}

static int64_t
seek_output (gpointer user_data, int64_t offset, int whence)
{
  if (whence & AVSEEK_SIZE)
    return AVERROR (ENOSYS);
  const off_t position = lseek (eg_output_descriptor (user_data), offset, whence & ~AVSEEK_FORCE);
  return position < 0 ? AVERROR (errno) : position;
}

static int
open_format (EgMuxer *muxer, bool is_mov)
{
  uint8_t *buffer = av_malloc (IO_BUFFER_BYTES);
  muxer->io = buffer ? avio_alloc_context (buffer, IO_BUFFER_BYTES, 1, muxer->output, NULL,
                                           write_bytes, seek_output)
                     : NULL;
  if (!muxer->io) {
    av_free (buffer);
    return AVERROR (ENOMEM);
  }
  const int status =
      avformat_alloc_output_context2 (&muxer->format, NULL, is_mov ? "mov" : "mp4", NULL);
  if (status >= 0)
    muxer->format->pb = muxer->io;
  return status;
}

EgMuxer *
eg_muxer_open (const char *path, bool is_mov, GError **error)
{
  EgMuxer *muxer = g_new0 (EgMuxer, 1);
  g_mutex_init (&muxer->lock);
  muxer->path = g_strdup (path);
  muxer->output = eg_output_open (path, error);
  if (!muxer->output || !eg_muxer_check (muxer, open_format (muxer, is_mov), error))
    g_clear_pointer (&muxer, eg_muxer_free);
  return muxer;
}

void
eg_muxer_free (EgMuxer *muxer)
{
  avformat_free_context (muxer->format);
  if (muxer->io)
    av_freep (&muxer->io->buffer);
  avio_context_free (&muxer->io);
  g_clear_pointer (&muxer->output, eg_output_free);
  g_mutex_clear (&muxer->lock);
  g_free (muxer->path);
  g_free (muxer);
}

int
eg_muxer_add_track (EgMuxer *muxer, const AVCodecContext *encoder, guint32 tag)
{
  AVStream *stream = avformat_new_stream (muxer->format, NULL);
  if (!stream)
    return AVERROR (ENOMEM);
  const int status = avcodec_parameters_from_context (stream->codecpar, encoder);
  stream->codecpar->codec_tag = tag;
  stream->time_base = encoder->time_base;
  return status < 0 ? status : stream->index;
}

static void
set_text (EgMuxer *muxer, const char *key, const char *text)
{
  g_autofree char *valid = text ? g_utf8_make_valid (text, -1) : NULL;
  av_dict_set (&muxer->format->metadata, key, valid, 0);
}

int
eg_muxer_start (EgMuxer *muxer, const char *title, const char *comment)
{
  const int status = avformat_write_header (muxer->format, NULL);
  /* The texts are written last, and the header would have put libavformat's name over ours. */
  set_text (muxer, "title", title);
  set_text (muxer, "comment", comment);
  set_text (muxer, "encoder", EG_SOFTWARE);
  set_text (muxer, "encoding_tool", EG_SOFTWARE);
  return status;
}

int
eg_muxer_write (EgMuxer *muxer, int track, const AVCodecContext *encoder, AVPacket *packet)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&muxer->lock);
  packet->stream_index = track;
  av_packet_rescale_ts (packet, encoder->time_base, muxer->format->streams[track]->time_base);
  const int status = av_interleaved_write_frame (muxer->format, packet);
  return muxer->io->error < 0 ? muxer->io->error : status;
}

bool
eg_muxer_commit (EgMuxer *muxer, const EgSpatialTags *tags, GError **error)
{
  const int status = av_write_trailer (muxer->format);
  avio_flush (muxer->io);
  const bool has_tags = tags->is_spherical || tags->ambisonic_order > 0;
  return eg_muxer_check (muxer, muxer->io->error < 0 ? muxer->io->error : status, error) &&
         (!has_tags ||
          eg_mp4_tag (eg_output_descriptor (muxer->output), muxer->path, tags, error)) &&
         eg_output_commit (muxer->output, error);
}

bool
eg_muxer_check (const EgMuxer *muxer, int status, GError **error)
{
  if (status >= 0)
    return true;
  /* The system's own texts are in the locale's character set. */
  const bool is_system = AVUNERROR (status) <= G_MAXUINT8;
  return EG_FAIL (error, EG_ERROR_OUTPUT, _ ("Cannot write %s: %s"), muxer->path,
                  is_system ? g_strerror (AVUNERROR (status)) : av_err2str (status));
}
