/* The layouts are those of ISO/IEC 14496-12 and of Google's spatial-media specifications. */
#include "eg-mp4.h"

#include <math.h>

#include "eg-box.h"
#include "eg-harmonics.h"

enum {
  MAX_TRACKS = 1000, /* as in libavformat */
  SA3D_FIELD_BYTES = 12,
  HEAD_LOCKED_BIT = 0x80,
};

const guint8 EG_SPHERICAL_UUID[16] = { 0xff, 0xcc, 0x82, 0x63, 0xf8, 0x55, 0x4a, 0x93,
                                       0x88, 0x14, 0x58, 0x7a, 0x02, 0x52, 0x1f, 0xdd };

/* The time scale of `mvhd` or the id of `tkhd`. Version 1 has dates of 64 bits. */
static guint32
number_after_dates (const EgMp4Box *parent, const char *type)
{
  EgMp4Box box;
  if (!eg_box_find (parent, parent->body, type, &box))
    return 0;
  return eg_box_number (&box, eg_box_number (&box, 0, 1) == 1 ? 20 : 12, 4);
}

static bool
has_spherical_uuid (const EgMp4Box *trak)
{
  EgMp4Box box;
  for (gint64 offset = trak->body; eg_box_find (trak, offset, "uuid", &box); offset = box.end)
    if (eg_box_number (&box, 0, 8) == eg_big_endian (EG_SPHERICAL_UUID, 8) &&
        eg_box_number (&box, 8, 8) == eg_big_endian (EG_SPHERICAL_UUID + 8, 8))
      return true;
  return false;
}

static void
read_sa3d (const EgMp4Box *box, EgSa3d *sa3d)
{
  const int type = eg_box_number (box, 1, 1);
  *sa3d = (EgSa3d){ .version = eg_box_number (box, 0, 1),
                    .type = type & ~HEAD_LOCKED_BIT,
                    .has_head_locked_stereo = type & HEAD_LOCKED_BIT,
                    .order = eg_box_number (box, 2, 4),
                    .ordering = eg_box_number (box, 6, 1),
                    .normalisation = eg_box_number (box, 7, 1),
                    .channels = eg_box_number (box, 8, 4) };
  if (sa3d->channels > EG_MAX_CHANNELS ||
      SA3D_FIELD_BYTES + 4 * sa3d->channels > box->end - box->body)
    sa3d->channels = 0;
  for (guint32 i = 0; i < sa3d->channels; i++)
    sa3d->map[i] = eg_box_number (box, SA3D_FIELD_BYTES + 4 * i, 4);
}

static GArray *
read_edits (const EgMp4Box *trak, double movie_ticks_per_s)
{
  GArray *edits = g_array_new (FALSE, FALSE, sizeof (EgEdit));
  EgMp4Box edts, list;
  if (movie_ticks_per_s == 0 || !eg_box_find (trak, trak->body, "edts", &edts) ||
      !eg_box_find (&edts, edts.body, "elst", &list))
    return edits;
  const int width = eg_box_number (&list, 0, 1) == 1 ? 8 : 4, row_bytes = 2 * width + 4;
  const gint64 rows =
      MIN ((gint64) eg_box_number (&list, 4, 4), (list.end - list.body - 8) / row_bytes);
  double start_ticks = 0;
  for (gint64 row = 0; row < rows; row++) {
    const guint64 ticks = eg_box_number (&list, 8 + row * row_bytes, width);
    const guint64 media_ticks = eg_box_number (&list, 8 + row * row_bytes + width, width);
    const bool is_pause = media_ticks >> (8 * width - 1);
    /* A file in fragments does not know its length when it writes the list. */
    const bool is_open = ticks == 0 && row == rows - 1;
    const EgEdit edit = { start_ticks / movie_ticks_per_s,
                          is_open ? INFINITY : ticks / movie_ticks_per_s, (gint64) media_ticks };
    if (!is_pause && edit.duration_s > 0)
      g_array_append_val (edits, edit);
    start_ticks += ticks;
  }
  return edits;
}

static void
clear_track (gpointer data)
{
  EgMp4Track *track = data;
  g_array_unref (track->edits);
}

GArray *
eg_mp4_read_tracks (const EgInputFile *file)
{
  const EgMp4Box root = eg_box_root (file);
  EgMp4Box moov, box;
  if (!eg_box_find (&root, 0, "moov", &moov))
    return NULL;
  const guint32 movie_ticks_per_s = number_after_dates (&moov, "mvhd");
  GArray *tracks = g_array_new (FALSE, FALSE, sizeof (EgMp4Track));
  g_array_set_clear_func (tracks, clear_track);
  for (EgBoxTrack boxes = { 0 }; tracks->len < MAX_TRACKS && eg_box_next_track (&moov, &boxes);) {
    const EgMp4Box *trak = &boxes.levels[EG_BOX_TRAK];
    EgMp4Track track = { .id = number_after_dates (trak, "tkhd"),
                         .is_video = boxes.is_video,
                         .has_spherical_v1 = has_spherical_uuid (trak),
                         .has_spherical_v2 = eg_box_find_extension (&boxes, "sv3d", &box),
                         .channels = boxes.channels,
                         .edits = read_edits (trak, movie_ticks_per_s) };
    track.has_sa3d = eg_box_find_extension (&boxes, "SA3D", &box);
    if (track.has_sa3d)
      read_sa3d (&box, &track.sa3d);
    g_array_append_val (tracks, track);
  }
  return tracks;
}

bool
eg_sa3d_is_ambix (const EgSa3d *sa3d, int channels)
{
  if (sa3d->version != 0 || sa3d->type != 0 || sa3d->ordering != 0 || sa3d->normalisation != 0 ||
      sa3d->order > EG_MAX_CHANNELS || sa3d->channels != (guint32) channels)
    return false;
  /* Not every writer sets the bit for head-locked stereo, so the count decides. */
  const int components = eg_harmonic_count ((int) sa3d->order);
  if (channels != components && channels != components + 2)
    return false;
  bool is_taken[EG_MAX_CHANNELS] = { false };
  for (int i = 0; i < components; i++) {
    if (sa3d->map[i] >= sa3d->channels || is_taken[sa3d->map[i]])
      return false;
    is_taken[sa3d->map[i]] = true;
  }
  return true;
}
