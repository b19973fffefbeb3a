#include "eg-libav-io.h"

#include <errno.h>
#include <libavutil/error.h>
#include <libavutil/log.h>
#include <libavutil/mem.h>

static int
read_bytes (gpointer user_data, guint8 *bytes, int size)
{
  EgLibavIo *io = user_data;
  const gint64 left = io->input->size - io->position;
  if (left <= 0)
    return AVERROR_EOF;
  size = MIN (size, left);
  errno = 0;
  if (!eg_input_file_read (io->input, io->position, bytes, size)) {
    io->failure = errno ? errno : EIO;
    return AVERROR (io->failure);
  }
  io->position += size;
  return size;
}

static int64_t
seek_to (gpointer user_data, int64_t offset, int whence)
{
  EgLibavIo *io = user_data;
  if (whence & AVSEEK_SIZE)
    return io->input->size;
  if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0)
    return AVERROR (EINVAL);
  io->position = offset;
  return offset;
}

bool
eg_libav_io_open (EgLibavIo *io, const EgInputFile *input, int buffer_bytes)
{
  eg_libav_silence ();
  guint8 *buffer = av_malloc (buffer_bytes);
  *io = (EgLibavIo){ .input = input };
  if (buffer)
    io->context = avio_alloc_context (buffer, buffer_bytes, 0, io, read_bytes, NULL, seek_to);
  if (!io->context)
    av_free (buffer);
  return io->context != NULL;
}

void
eg_libav_io_clear (EgLibavIo *io)
{
  /* libavformat may have replaced the buffer that it was given. */
  if (io->context)
    av_freep (&io->context->buffer);
  avio_context_free (&io->context);
}

static gpointer
set_quiet (G_GNUC_UNUSED gpointer unused)
{
  av_log_set_level (AV_LOG_QUIET);
  return NULL;
}

/* The level is a plain global, which running codecs read. */
void
eg_libav_silence (void)
{
  static GOnce once = G_ONCE_INIT;
  g_once (&once, set_quiet, NULL);
}
