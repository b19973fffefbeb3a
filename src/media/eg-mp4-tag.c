/* Since `moov` follows the media, growing it moves no sample and changes no chunk offset. */
#include <errno.h>
#include <sys/stat.h>

#include "eg-box.h"
#include "eg-harmonics.h"
#include "eg-mp4.h"
#include "eg-png.h"
#include "eg-sound-io.h"

enum {
  MOVE_BYTES = 64 * 1024
};

typedef struct {
  EgInputFile file; /* its size is kept up to date */
  EgSoundIo output;
  const char *name;
} Target;

static void
store_number (guint8 *bytes, guint64 value, int size)
{
  for (int i = 0; i < size; i++)
    bytes[i] = value >> 8 * (size - 1 - i);
}

static void
append_number (GByteArray *bytes, guint64 value, int size)
{
  g_byte_array_set_size (bytes, bytes->len + size);
  store_number (bytes->data + bytes->len - size, value, size);
}

/* Returns the box's start, for close_box. */
static guint
open_box (GByteArray *bytes, const char *type)
{
  append_number (bytes, 0, 4);
  g_byte_array_append (bytes, (const guint8 *) type, 4);
  return bytes->len - EG_BOX_HEADER_BYTES;
}

static void
close_box (GByteArray *bytes, guint start)
{
  store_number (bytes->data + start, bytes->len - start, 4);
}

static void
append_box_of_zeros (GByteArray *bytes, const char *type, int words)
{
  const guint box = open_box (bytes, type);
  for (int i = 0; i < words; i++)
    append_number (bytes, 0, 4);
  close_box (bytes, box);
}

static GByteArray *
make_spherical_v1 (void)
{
  g_autofree char *xml = g_strdup_printf (
      "<?xml version=\"1.0\"?>"
      "<rdf:SphericalVideo xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\""
      " xmlns:GSpherical=\"http://ns.google.com/videos/1.0/spherical/\">"
      "<GSpherical:Spherical>true</GSpherical:Spherical>"
      "<GSpherical:Stitched>true</GSpherical:Stitched>"
      "<GSpherical:StitchingSoftware>%s</GSpherical:StitchingSoftware>"
      "<GSpherical:ProjectionType>equirectangular</GSpherical:ProjectionType>"
      "</rdf:SphericalVideo>",
      EG_SOFTWARE);
  GByteArray *bytes = g_byte_array_new ();
  const guint uuid = open_box (bytes, "uuid");
  g_byte_array_append (bytes, EG_SPHERICAL_UUID, sizeof EG_SPHERICAL_UUID);
  g_byte_array_append (bytes, (const guint8 *) xml, strlen (xml));
  close_box (bytes, uuid);
  return bytes;
}

static GByteArray *
make_spherical_v2 (void)
{
  GByteArray *bytes = g_byte_array_new ();
  const guint sv3d = open_box (bytes, "sv3d"), svhd = open_box (bytes, "svhd");
  append_number (bytes, 0, 4); /* version and flags */
  g_byte_array_append (bytes, (const guint8 *) EG_SOFTWARE, sizeof EG_SOFTWARE);
  close_box (bytes, svhd);
  const guint proj = open_box (bytes, "proj");
  append_box_of_zeros (bytes, "prhd", 4); /* version and flags; yaw, pitch and roll */
  append_box_of_zeros (bytes, "equi", 5); /* version and flags; what is cropped from each edge */
  close_box (bytes, proj);
  close_box (bytes, sv3d);
  return bytes;
}

static GByteArray *
make_sa3d (int order)
{
  GByteArray *bytes = g_byte_array_new ();
  const guint sa3d = open_box (bytes, "SA3D");
  append_number (bytes, 0, 2); /* version 0, the full sphere */
  append_number (bytes, order, 4);
  append_number (bytes, 0, 2); /* ACN, SN3D */
  append_number (bytes, eg_harmonic_count (order), 4);
  for (int i = 0; i < eg_harmonic_count (order); i++)
    append_number (bytes, i, 4);
  close_box (bytes, sa3d);
  return bytes;
}

static bool
cannot_tag (const Target *target, const char *reason, GError **error)
{
  return EG_FAIL (error, EG_ERROR_OUTPUT, _ ("Cannot write the 360° tags of %s: %s"), target->name,
                  reason);
}

static bool
find_track (const Target *target, bool is_video, EgBoxTrack *track, GError **error)
{
  const EgMp4Box root = eg_box_root (&target->file);
  EgMp4Box moov, media;
  if (!eg_box_find (&root, 0, "moov", &moov) || moov.is_cut)
    return cannot_tag (target, _ ("it has no complete index (moov box)"), error);
  if (eg_box_find (&root, moov.end, "mdat", &media))
    return cannot_tag (target, _ ("its index (moov box) comes before its media"), error);
  if (moov.end - moov.start > G_MAXINT32)
    return cannot_tag (target, _ ("its index (moov box) is larger than 2 GB"), error);
  for (*track = (EgBoxTrack){ 0 }; eg_box_next_track (&moov, track);)
    if (track->is_video == is_video && track->extensions <= track->levels[EG_BOX_ENTRY].end)
      return true;
  return cannot_tag (target, is_video ? _ ("it has no video track") : _ ("it has no sound track"),
                     error);
}

/* After the children from `offset` on, but before the optional ones that ISO wants last, and before
 * the zeros with which QuickTime may end the list. */
static gint64
place_among (const EgMp4Box *parent, gint64 offset)
{
  EgMp4Box box;
  while (eg_box_at (parent, offset, &box) && !eg_box_is (&box, "") && !eg_box_is (&box, "clap") &&
         !eg_box_is (&box, "pasp") && !eg_box_is (&box, "btrt"))
    offset = box.end;
  return offset;
}

static void
move_tail (Target *target, gint64 offset, gint64 distance)
{
  g_autofree guint8 *block = g_malloc (MOVE_BYTES);
  for (gint64 end = target->file.size; end > offset && !target->output.failure; end -= MOVE_BYTES) {
    const gint64 start = MAX (offset, end - MOVE_BYTES);
    if (!eg_input_file_read (&target->file, start, block, end - start))
      target->output.failure = EIO;
    eg_sound_io_put (&target->output, start + distance, block, end - start);
  }
  target->file.size += distance;
}

static void
grow_box (Target *target, const EgMp4Box *box, gint64 added_bytes)
{
  const bool is_large = box->body - box->start > EG_BOX_HEADER_BYTES;
  const int width = is_large ? 8 : 4;
  guint8 size[8];
  store_number (size, box->end - box->start + added_bytes, width);
  eg_sound_io_put (&target->output, box->start + (is_large ? EG_BOX_HEADER_BYTES : 0), size, width);
}

/* Takes `made`. */
static bool
add_box (Target *target, bool is_video, EgBoxLevel level, GByteArray *made, GError **error)
{
  g_autoptr (GByteArray) bytes = made;
  EgBoxTrack track;
  if (!find_track (target, is_video, &track, error))
    return false;
  const EgMp4Box *parent = &track.levels[level];
  const gint64 offset =
      place_among (parent, level == EG_BOX_ENTRY ? track.extensions : parent->body);
  move_tail (target, offset, bytes->len);
  eg_sound_io_put (&target->output, offset, bytes->data, bytes->len);
  for (EgBoxLevel i = EG_BOX_MOOV; i <= level; i++)
    grow_box (target, &track.levels[i], bytes->len);
  return !target->output.failure || cannot_tag (target, g_strerror (target->output.failure), error);
}

/* What the first video track and the first sound track say. */
static EgSpatialTags
read_tags (const Target *target)
{
  g_autoptr (GArray) tracks = eg_mp4_read_tracks (&target->file);
  EgSpatialTags tags = { 0 };
  for (guint i = tracks ? tracks->len : 0; i > 0; i--) {
    const EgMp4Track *track = &g_array_index (tracks, EgMp4Track, i - 1);
    const EgSa3d *sa3d = &track->sa3d;
    if (track->is_video)
      tags.is_spherical = track->has_spherical_v1 && track->has_spherical_v2;
    else
      tags.ambisonic_order = eg_sa3d_is_ambix (sa3d, (int) sa3d->channels) ? (int) sa3d->order : 0;
  }
  return tags;
}

bool
eg_mp4_tag (int descriptor, const char *name, const EgSpatialTags *tags, GError **error)
{
  g_return_val_if_fail (tags->ambisonic_order >= 0 && tags->ambisonic_order <= EG_MAX_ORDER, false);
  Target target = { .file.descriptor = descriptor, .output.descriptor = descriptor, .name = name };
  struct stat status;
  if (fstat (descriptor, &status) != 0)
    return cannot_tag (&target, g_strerror (errno), error);
  target.file.size = status.st_size;

  const EgSpatialTags before = read_tags (&target);
  if (tags->is_spherical && !before.is_spherical &&
      !(add_box (&target, true, EG_BOX_TRAK, make_spherical_v1 (), error) &&
        add_box (&target, true, EG_BOX_ENTRY, make_spherical_v2 (), error)))
    return false;
  if (tags->ambisonic_order > 0 && before.ambisonic_order == 0 &&
      !add_box (&target, false, EG_BOX_ENTRY, make_sa3d (tags->ambisonic_order), error))
    return false;

  const EgSpatialTags after = read_tags (&target);
  if ((tags->is_spherical && !after.is_spherical) ||
      (tags->ambisonic_order > 0 && after.ambisonic_order != tags->ambisonic_order))
    return cannot_tag (&target, _ ("they do not read back as they were given"), error);
  return true;
}
