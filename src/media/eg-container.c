#include "eg-container.h"

#include "eg-box.h"

enum {
  BUFFER_BYTES = 4096, /* small, so that little of the other streams is read along */
  MATROSKA_ID_BYTES = 4,
};

EgContainerKind
eg_container_of (const EgInputFile *input)
{
  guint8 start[12];
  eg_input_file_read (input, 0, start, sizeof start);
  if (eg_bytes_start_with (start, "\x1a\x45\xdf\xa3"))
    return EG_CONTAINER_MATROSKA;
  if (eg_bytes_start_with (start + 8, "AVI "))
    return EG_CONTAINER_AVI;
  return eg_input_file_is_clip (input) || eg_bytes_start_with (start + 4, "ftypM4A ") ||
                 eg_bytes_start_with (start + 4, "wide")
             ? EG_CONTAINER_MP4
             : EG_CONTAINER_NONE;
}

const char *
eg_container_name (const EgInputFile *input)
{
  const EgContainerKind kind = eg_container_of (input);
  if (kind != EG_CONTAINER_MP4)
    return kind == EG_CONTAINER_AVI ? "AVI" : "Matroska";
  guint8 mark[8];
  eg_input_file_read (input, 4, mark, sizeof mark);
  return eg_bytes_start_with (mark, "ftyp") && !eg_bytes_start_with (mark, "ftypqt") ? "MP4"
                                                                                     : "MOV";
}

/* Cameras append data of their own that are no boxes, so only the standard ones count. */
static bool
is_cut_mp4 (const EgInputFile *input)
{
  const EgMp4Box root = eg_box_root (input);
  EgMp4Box box;
  for (gint64 offset = 0; eg_box_at (&root, offset, &box); offset = box.end)
    if (box.is_cut)
      return eg_box_is (&box, "mdat") || eg_box_is (&box, "moof") || eg_box_is (&box, "moov");
  return false;
}

/* The end of the top element at `offset`, or G_MAXINT64 if its size is unknown. The size's leading
 * zeros tell its width, and all ones stand for unknown (RFC 8794). */
static gint64
matroska_element_end (const EgInputFile *input, gint64 offset)
{
  guint8 bytes[8];
  eg_input_file_read (input, offset + MATROSKA_ID_BYTES, bytes, sizeof bytes);
  const int width = 9 - (int) g_bit_storage (bytes[0]);
  const guint64 ones = (G_GUINT64_CONSTANT (1) << 7 * width) - 1;
  const guint64 size = eg_big_endian (bytes, width) & ones;
  return size == ones ? G_MAXINT64 : offset + MATROSKA_ID_BYTES + width + (gint64) size;
}

static bool
is_cut_matroska (const EgInputFile *input)
{
  const gint64 segment = matroska_element_end (input, 0);
  return segment > input->size || matroska_element_end (input, segment) > input->size;
}

static bool
is_cut_avi (const EgInputFile *input)
{
  guint8 header[8];
  gint64 offset = 0;
  while (eg_input_file_read (input, offset, header, sizeof header) &&
         eg_bytes_start_with (header, "RIFF")) {
    const gint64 size = eg_little_endian (header + 4, 4);
    if (size == 0 || offset + 8 + size > input->size)
      return true;
    offset += 8 + size + size % 2;
  }
  return false;
}

bool
eg_container_is_cut (const EgInputFile *input)
{
  const EgContainerKind kind = eg_container_of (input);
  return kind == EG_CONTAINER_MP4   ? is_cut_mp4 (input)
         : kind == EG_CONTAINER_AVI ? is_cut_avi (input)
                                    : is_cut_matroska (input);
}

bool
eg_container_has_whole_index (const EgInputFile *input)
{
  const EgMp4Box root = eg_box_root (input);
  EgMp4Box fragment;
  return eg_container_of (input) == EG_CONTAINER_MP4 && !eg_box_find (&root, 0, "moof", &fragment);
}

static int
read_header (EgContainer *container)
{
  static const char *const DEMUXERS[] = {
    [EG_CONTAINER_MP4] = "mov", [EG_CONTAINER_MATROSKA] = "matroska", [EG_CONTAINER_AVI] = "avi"
  };
  container->packet = av_packet_alloc ();
  container->format = avformat_alloc_context ();
  if (!eg_libav_io_open (&container->io, container->input, BUFFER_BYTES) || !container->packet ||
      !container->format)
    return AVERROR (ENOMEM);
  container->format->pb = container->io.context;
  AVDictionary *options = NULL;
  av_dict_set (&options, "ignore_editlist", "1", 0);
  /* Unless the name says that the file is local, libavformat reads on where it could seek. */
  const int status = avformat_open_input (
      &container->format, "file:", av_find_input_format (DEMUXERS[container->kind]), &options);
  av_dict_free (&options);
  /* The index leads to each packet, and a buffer would read the pictures between them. */
  container->io.context->direct = container->kind == EG_CONTAINER_MP4;
  return status;
}

EgContainer *
eg_container_open (const EgInputFile *input, int stream, GError **error)
{
  g_autoptr (EgContainer) container = g_new0 (EgContainer, 1);
  container->input = input;
  container->kind = eg_container_of (input);
  const int status = container->kind ? read_header (container) : AVERROR_INVALIDDATA;
  if (!eg_container_check (container, error))
    return NULL;
  if (status < 0 || stream >= (int) container->format->nb_streams) {
    eg_set_error (error, EG_ERROR_INPUT, _ ("%s is damaged: its list of tracks cannot be read"),
                  input->path);
    return NULL;
  }
  for (int i = 0; i < (int) container->format->nb_streams; i++)
    container->format->streams[i]->discard = i == stream ? AVDISCARD_NONE : AVDISCARD_ALL;
  container->stream = stream < 0 ? NULL : container->format->streams[stream];
  return g_steal_pointer (&container);
}

void
eg_container_free (EgContainer *container)
{
  av_packet_free (&container->packet);
  avformat_close_input (&container->format);
  eg_libav_io_clear (&container->io);
  g_free (container);
}

bool
eg_container_next (EgContainer *container)
{
  AVPacket *packet = container->packet;
  do {
    av_packet_unref (packet);
    if (av_read_frame (container->format, packet) < 0)
      return false;
  } while (packet->stream_index != container->stream->index || packet->size == 0 ||
           packet->flags & AV_PKT_FLAG_CORRUPT);
  return true;
}

bool
eg_container_check (const EgContainer *container, GError **error)
{
  return !container->io.failure ||
         EG_FAIL (error, EG_ERROR_INPUT, _ ("Cannot read %s: %s"), container->input->path,
                  g_strerror (container->io.failure));
}
