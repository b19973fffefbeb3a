/* The boxes of MP4 files, as they are read and as tags are added to them. */
#include <fcntl.h>
#include <unistd.h>

#include "eg-container.h"
#include "eg-fuzz.h"
#include "eg-mp4.h"
#include "eg-test.h"

static void
check_track (const EgMp4Track *track)
{
  g_assert_cmpuint (track->sa3d.channels, <=, EG_MAX_CHANNELS);
  if (eg_sa3d_is_ambix (&track->sa3d, (int) track->sa3d.channels))
    g_assert_cmpuint (track->sa3d.map[0], <, track->sa3d.channels);
  double last_s = 0;
  for (guint i = 0; i < track->edits->len; i++) {
    const EgEdit *edit = &g_array_index (track->edits, EgEdit, i);
    g_assert_true (edit->start_s >= last_s && edit->duration_s > 0 && edit->media_ticks >= 0);
    last_s = edit->start_s;
  }
}

bool
eg_fuzz_mp4 (const char *bytes, size_t size)
{
  const char *path = eg_test_write ("clip.mp4", bytes, (gssize) size);
  g_autoptr (EgInputFile) input = eg_input_file_open (path, NULL);
  if (!input)
    return false;
  eg_container_is_cut (input);
  eg_container_has_whole_index (input);
  g_autoptr (GArray) tracks = eg_mp4_read_tracks (input);
  for (guint i = 0; tracks && i < tracks->len; i++)
    check_track (&g_array_index (tracks, EgMp4Track, i));

  const int descriptor = open (path, O_RDWR | O_CLOEXEC);
  GError *error = NULL;
  eg_fuzz_outcome (eg_mp4_tag (descriptor, path, &(EgSpatialTags){ true, 1 }, &error), &error);
  close (descriptor);
  return tracks && tracks->len > 0;
}
