#include "eg-clip-tags.h"

#include <libavcodec/version.h>
#include <libavutil/spherical.h>
#include <libavutil/stereo3d.h>

#include "eg-box.h"
#include "eg-mp4.h"
#include "eg-number.h"

enum {
  MOST_XML_BYTES = 64 * 1024
};

static const void *
side_data (const AVStream *stream, enum AVPacketSideDataType type)
{
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
  const AVPacketSideData *found = av_packet_side_data_get (
      stream->codecpar->coded_side_data, stream->codecpar->nb_coded_side_data, type);
  return found ? found->data : NULL;
#else
  return av_stream_get_side_data (stream, type, NULL);
#endif
}

/* The matrix takes (p, q) to (m[0] p + m[3] q, m[1] p + m[4] q). */
EgTurn
eg_clip_turn (const AVStream *stream)
{
  const int32_t *m = side_data (stream, AV_PKT_DATA_DISPLAYMATRIX);
  if (!m)
    return (EgTurn){ 0 };
  if (llabs (m[1]) > llabs (m[0]))
    return (EgTurn){ true, m[3] < 0, m[1] < 0 };
  return (EgTurn){ false, m[0] < 0, m[4] < 0 };
}

static EgStereo
stereo_of (const AVStream *stream)
{
  const AVStereo3D *stereo = side_data (stream, AV_PKT_DATA_STEREO3D);
  if (stereo && stereo->type == AV_STEREO3D_TOPBOTTOM)
    return EG_STEREO_TOP_BOTTOM;
  return stereo && stereo->type == AV_STEREO3D_SIDEBYSIDE ? EG_STEREO_LEFT_RIGHT : EG_STEREO_MONO;
}

static EgPanoramaArea
area_of (const AVSphericalMapping *sphere)
{
  if (sphere->projection == AV_SPHERICAL_EQUIRECTANGULAR)
    return (EgPanoramaArea){ 0, 0, 1, 1 };
  if (sphere->projection != AV_SPHERICAL_EQUIRECTANGULAR_TILE)
    return (EgPanoramaArea){ 0 };
  const double left = ldexp (sphere->bound_left, -32), top = ldexp (sphere->bound_top, -32);
  return (EgPanoramaArea){ left, top, 1 - left - ldexp (sphere->bound_right, -32),
                           1 - top - ldexp (sphere->bound_bottom, -32) };
}

/* libavformat skips the crop in version 1, which has a photo sphere's fields by another prefix. */
static EgGpano
crop_in_uuid (const EgMp4Box *box)
{
  const gint64 uuid_bytes = sizeof EG_SPHERICAL_UUID;
  const gint64 size = CLAMP (box->end - box->body - uuid_bytes, 0, MOST_XML_BYTES);
  g_autofree char *bytes = g_malloc0 (size + 1);
  eg_input_file_read (box->file, box->body + uuid_bytes, (guint8 *) bytes, size);
  g_autoptr (GString) xml = g_string_new (bytes);
  g_string_replace (xml, "GSpherical:", "GPano:", 0);
  return eg_gpano_find ((const guint8 *) xml->str, xml->len);
}

static EgGpano
find_crop (const EgInputFile *file)
{
  const EgMp4Box root = eg_box_root (file);
  EgMp4Box moov;
  EgGpano crop = { 0 };
  if (!eg_box_find (&root, 0, "moov", &moov))
    return crop;
  EgBoxTrack track = { 0 };
  while (eg_box_next_track (&moov, &track)) {
    const EgMp4Box *trak = &track.levels[EG_BOX_TRAK];
    EgMp4Box box = { .end = trak->body };
    while (crop.width == 0 && eg_box_find (trak, box.end, "uuid", &box))
      crop = crop_in_uuid (&box);
  }
  return crop;
}

static EgNumberText
degrees (int32_t fixed_point)
{
  return eg_number (eg_round_to (ldexp (fixed_point, -16), 2));
}

EgLayoutTags
eg_clip_tags (const AVStream *stream, const AVFrame *first, const EgInputFile *file,
              GPtrArray *warnings)
{
  const AVRational aspect = stream->sample_aspect_ratio.num > 0 ? stream->sample_aspect_ratio
                                                                : first->sample_aspect_ratio;
  const bool transposes = eg_clip_turn (stream).transposes;
  EgLayoutTags tags = { .width = transposes ? first->height : first->width,
                        .height = transposes ? first->width : first->height,
                        .stereo = stereo_of (stream) };
  if (aspect.num > 0 && aspect.den > 0)
    tags.pixel_aspect = av_q2d (transposes ? av_inv_q (aspect) : aspect);
  const AVSphericalMapping *sphere = side_data (stream, AV_PKT_DATA_SPHERICAL);
  if (!sphere)
    return tags;
  tags.is_cubemap = sphere->projection == AV_SPHERICAL_CUBEMAP;
  tags.cube_padding = MIN (sphere->padding, G_MAXINT);
  tags.area = area_of (sphere);
  tags.gpano = find_crop (file);
  if (sphere->yaw || sphere->pitch || sphere->roll)
    eg_warn (warnings,
             _ ("%s is tagged with a pose (yaw %s°, pitch %s°, roll %s°), which is not applied; "
                "--camera-rotation says where the middle of the stored picture points"),
             file->path, degrees (sphere->yaw).text, degrees (sphere->pitch).text,
             degrees (sphere->roll).text);
  return tags;
}
