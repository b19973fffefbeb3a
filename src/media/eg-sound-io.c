#include "eg-sound-io.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum {
  STRETCH_BYTES = 64 << 20,
  CACHED_STRETCHES = 4,
};

static sf_count_t
get_size (gpointer user_data)
{
  const EgSoundIo *io = user_data;
  return io->size;
}

static sf_count_t
get_position (gpointer user_data)
{
  const EgSoundIo *io = user_data;
  return io->position;
}

static sf_count_t
seek_to (sf_count_t offset, int whence, gpointer user_data)
{
  EgSoundIo *io = user_data;
  const gint64 from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? io->position : io->size;
  if (offset < -from || offset > G_MAXINT64 / 2 - from)
    return -1;
  io->position = from + offset;
  return io->position;
}

static sf_count_t
read_bytes (gpointer bytes, sf_count_t size, gpointer user_data)
{
  EgSoundIo *io = user_data;
  sf_count_t done = 0;
  size = MIN (size, io->size - io->position);
  while (done < size && !io->failure) {
    const ssize_t got = pread (io->descriptor, (guint8 *) bytes + done, size - done,
                               io->start + io->position + done);
    if (got > 0)
      done += got;
    else if (got == 0)
      break;
    else if (errno != EINTR)
      io->failure = errno;
  }
  io->position += done;
  return done;
}

void
eg_sound_io_put (EgSoundIo *io, gint64 offset, const guint8 *bytes, gint64 size)
{
  gint64 done = 0;
  while (done < size && !io->failure) {
    const ssize_t written = pwrite (io->descriptor, bytes + done, size - done, offset + done);
    if (written > 0)
      done += written;
    else if (written == 0)
      io->failure = ENOSPC;
    else if (errno != EINTR)
      io->failure = errno;
  }
}

/* The disk works meanwhile, and a long file takes no more of the system's cache than a short one.
 * Neither call waits, so a failure is left for fsync to tell. */
static void
hand_to_disk (const EgSoundIo *io, gint64 stretch)
{
  sync_file_range (io->descriptor, stretch * STRETCH_BYTES, STRETCH_BYTES, SYNC_FILE_RANGE_WRITE);
  if (stretch >= CACHED_STRETCHES)
    posix_fadvise (io->descriptor, 0, (stretch + 1 - CACHED_STRETCHES) * STRETCH_BYTES,
                   POSIX_FADV_DONTNEED);
}

static sf_count_t
write_bytes (gconstpointer bytes, sf_count_t size, gpointer user_data)
{
  EgSoundIo *io = user_data;
  eg_sound_io_put (io, io->start + io->position, bytes, size);
  if (io->failure)
    return 0;
  io->position += size;
  if (io->position / STRETCH_BYTES > io->size / STRETCH_BYTES)
    hand_to_disk (io, io->size / STRETCH_BYTES);
  io->size = MAX (io->size, io->position);
  return size;
}

SNDFILE *
eg_sound_io_open (EgSoundIo *io, int mode, SF_INFO *info, const char **reason)
{
  /* libsndfile keeps the cause of a failed opening in a global. */
  static GMutex lock;
  SF_VIRTUAL_IO calls = { get_size, seek_to, read_bytes, write_bytes, get_position };
  io->position = 0;
  g_mutex_lock (&lock);
  SNDFILE *sound = sf_open_virtual (&calls, mode, info, io);
  if (!sound)
    *reason = io->failure ? g_strerror (io->failure) : sf_error_number (sf_error (NULL));
  g_mutex_unlock (&lock);
  return sound;
}
