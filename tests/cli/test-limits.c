/* Each limit is refused before the work or the memory that lies beyond it. */
#include <glib/gstdio.h>
#include <netcdf.h>
#include <sys/resource.h>

#include "../array/bodies.h"
#include "../media/box-fixtures.h"
#include "cli-fixtures.h"
#include "eg-limits.h"

enum {
  MOST_DATA_BYTES = 350 << 20,
  MOST_PROCESSOR_S = 2,
};

static void
cap (G_GNUC_UNUSED gpointer unused)
{
  setrlimit (RLIMIT_DATA, &(struct rlimit){ MOST_DATA_BYTES, MOST_DATA_BYTES });
  setrlimit (RLIMIT_CPU, &(struct rlimit){ MOST_PROCESSOR_S, MOST_PROCESSOR_S });
  setrlimit (RLIMIT_CORE, &(struct rlimit){ 0, 0 });
}

/* In one line that holds `words`. */
static void
assert_refused (const char *arguments, const char *words)
{
  g_autofree char *all = g_strconcat (arguments, " --threads 1", NULL);
  g_auto (Run) run = run_cli_after (cap, NULL, all);
  if ((run.status != 1 && run.status != 2) || !strstr (run.err, words) ||
      g_strcmp0 (strchr (run.err, '\n'), "\n") != 0)
    g_error ("“%s” ended with %d and without “%s”: %s", arguments, run.status, words, run.err);
}

/* It goes on with zeros that take no room on the disk. */
static void
write_sparse (const char *name, const void *start, size_t size, off_t whole_size)
{
  g_assert_cmpint (truncate (eg_test_write (name, start, (gssize) size), whole_size), ==, 0);
}

/* Of 16 bits at 48 kHz, with one sample that is not zero. */
static void
write_wav (const char *name, guint32 channels, guint32 frames)
{
  const guint32 size = 2 * channels * frames;
  guint32 words[] = {
    0, 36 + size, 0,   0, 16, 1 | channels << 16, 48000, 96000 * channels, 2 * channels | 16 << 16,
    0, size,      1000
  };
  for (size_t i = 0; i < G_N_ELEMENTS (words); i++)
    words[i] = GUINT32_TO_LE (words[i]);
  memcpy (&words[0], "RIFF", sizeof *words);
  memcpy (&words[2], "WAVEfmt ", 2 * sizeof *words);
  memcpy (&words[9], "data", sizeof *words);
  write_sparse (name, words, sizeof words, 44 + (off_t) size);
}

/* Its responses are never written, so that the file is small and what it holds is not. */
static void
write_sofa (const char *name, const char *convention, int directions, int receivers, int taps)
{
  int id = 0, variable = 0, sizes[3];
  g_assert_cmpint (nc_create (name, NC_NETCDF4, &id), ==, NC_NOERR);
  nc_put_att_text (id, NC_GLOBAL, "Conventions", strlen ("SOFA"), "SOFA");
  nc_put_att_text (id, NC_GLOBAL, "SOFAConventions", strlen (convention), convention);
  nc_def_dim (id, "M", directions, &sizes[0]);
  nc_def_dim (id, "R", receivers, &sizes[1]);
  nc_def_dim (id, "N", taps, &sizes[2]);
  nc_def_var (id, "Data.IR", NC_DOUBLE, 3, sizes, &variable);
  g_assert_cmpint (nc_close (id), ==, NC_NOERR);
}

static void
write_project (const char *name, const char *key, int value)
{
  g_autofree char *text = g_strdup_printf (
      "{\"format\":\"Earglobe project\",\"version\":1,\"recording\":[\"four.wav\"],"
      "\"settings\":{\"%s\":\"%d\"}}",
      key, value);
  eg_test_write (name, text, -1);
}

static void
test_channels (void)
{
  write_wav ("257.wav", 257, 1000000);
  write_wav ("200.wav", 200, 1000000);
  write_wav ("199.wav", 199, 1000000);
  write_sofa ("257.sofa", "GeneralFIR", 1000, 257, 512);
  g_autoptr (GString) table = g_string_new ("azimuth_deg,elevation_deg,radius_m\n");
  g_autoptr (GString) ring = g_string_new ("render four.wav -o a.wav --speakers 0");
  for (int i = 0; i < 257; i++) {
    g_string_append_printf (table, "%d,%d,0.1\n", i, i % 80);
    if (i > 0)
      g_string_append_printf (ring, ",%d", i);
  }
  eg_test_write ("257.csv", table->str, -1);
  const char *const routes[] = {
    "map 257.wav",
    "map 199.wav 200.wav --join channels",
    "map four.wav --channels 1-257",
    "map four.wav --reference-file 257.wav",
    "map four.wav --array 257.csv",
    "map four.wav --array 257.sofa",
    "map four.wav --filters 257.wav",
    "map four.wav --array ambeo --on-axis 257.wav",
    "design --undo 257.wav",
    "simulate ball.obj --capsules 257.csv -o a.sofa",
    "simulate --merge 257.sofa -o a.sofa",
    "render four.wav --speakers 257.csv -o a.wav",
    ring->str,
  };
  for (size_t i = 0; i < G_N_ELEMENTS (routes); i++)
    assert_refused (routes[i], "256");
  write_wav ("64.wav", 64, 200 * 8192);
  assert_refused ("map 200.wav --filters 64.wav", "256");
  assert_refused ("ears --hrtf 257.sofa -o a.wav", "257.sofa");
}

static void
test_order (void)
{
  write_wav ("81.wav", 81, 32 * 65536);
  write_wav ("32.wav", 32, 48000);
  write_project ("order.earglobe", "order", 8);
  assert_refused ("map 81.wav --input ambix", "7");
  assert_refused ("encode 81.wav --input n3d -o a.wav", "7");
  assert_refused ("map 32.wav --filters 81.wav", "order 1 to 7");
  assert_refused ("map order.earglobe", "to 7");
  assert_refused ("design --array em64 --order 8", "to 7");
  assert_refused ("ears --order 8 -o a.wav", "to 7");
}

static void
test_taps (void)
{
  write_wav ("32.wav", 32, 48000);
  write_wav ("long.wav", 4, 4 * 65537);
  write_wav ("large.wav", 64, 32 * 65537);
  write_sofa ("long.sofa", "GeneralFIR", 400, 4, 65537);
  write_sofa ("head.sofa", "SimpleFreeFieldHRIR", 800, 2, 65537);
  write_project ("taps.earglobe", "taps", 65537);
  static const char *const routes[] = {
    "design --array ambeo --taps 65537",    "encode taps.earglobe --array ambeo -o a.wav",
    "map four.wav --filters long.wav",      "map 32.wav --filters large.wav",
    "design --array em32 --undo large.wav", "map four.wav --array long.sofa",
  };
  for (size_t i = 0; i < G_N_ELEMENTS (routes); i++)
    assert_refused (routes[i], "65536");
  assert_refused ("ears --hrtf head.sofa -o a.wav", "at most 16384");
}

/* A small picture whose header says that it is huge. */
static void
write_huge (const char *name, const char *small, const char *mark, size_t offset, const char *sizes,
            size_t count)
{
  g_autofree char *bytes = NULL;
  gsize size = 0;
  g_assert_true (g_file_get_contents (small, &bytes, &size, NULL));
  char *found = memmem (bytes, size, mark, strlen (mark));
  g_assert_nonnull (found);
  memcpy (found + offset, sizes, count);
  eg_test_write (name, bytes, (gssize) size);
}

static void
test_panorama (void)
{
  run_ffmpeg ("-f lavfi -i color=s=16386x16:r=5:d=0.2 -f lavfi -i color=s=64x32:r=5:d=0.2 "
              "-map 0 -c:v mjpeg wide.mov -map 0 -c:v mjpeg wide.mkv -map 0 -c:v mjpeg wide.avi "
              "-map 1 a.png -map 1 a.jpg -map 1 a.bmp -map 1 -pix_fmt rgb24 a.tif");
  write_huge ("huge.png", "a.png", "IHDR", 4, "\0\0\x40\x02\0\0\x20\x01", 8);
  write_huge ("huge.jpg", "a.jpg", "\xff\xc0", 5, "\x20\x01\x40\x02", 4);
  write_huge ("huge.bmp", "a.bmp", "BM", 18, "\x02\x40\0\0\x01\x20\0\0", 8);
  write_project ("width.earglobe", "panorama-width", 16386);
  static const char *const routes[] = {
    "map four.wav -o b.png --background huge.png",
    "map four.wav -o b.png --background huge.jpg",
    "map four.wav -o b.png --background huge.bmp",
    "map four.wav -o b.png --background wide.mov --offset 0",
    "video four.wav -o b.mp4 --background huge.png",
    "video four.wav -o b.mp4 --background wide.mkv --offset 0",
    "video four.wav -o b.mp4 --background wide.avi --offset 0",
    "stitch huge.jpg --rig dual-fisheye -o b.png",
    "stitch wide.mov --rig dual-fisheye -o b.mp4",
    "stitch a.png --rig dual-fisheye --panorama-width 16386 -o b.png",
    "map width.earglobe",
  };
  for (size_t i = 0; i < G_N_ELEMENTS (routes); i++)
    assert_refused (routes[i], "16384");
}

static void
test_triangles (void)
{
  g_autoptr (EgMesh) fine = ball_new (0.042, 41);
  g_assert_cmpint (fine->triangle_count, ==, 20172);
  write_obj ("fine.obj", fine);
  assert_refused ("simulate fine.obj --capsules em32 -o a.sofa", "20000");
  assert_refused ("simulate ball.obj --capsules em32 --mesh-edge 0.00001 -o a.sofa", "20000");

  g_autoptr (GString) polygons = g_string_new ("v 0 0 0\nv 1 0 0\nv 0 1 0");
  for (int corner = 0; corner < 100 * 9000; corner++)
    g_string_append_printf (polygons, "%s %d", corner % 9000 ? "" : "\nf", corner % 3 + 1);
  eg_test_write ("polygons.obj", polygons->str, -1);
  assert_refused ("simulate polygons.obj --capsules em32 -o a.sofa", "too many corners");

  /* As a scanner writes it: the largest binary STL that is read. */
  g_autoptr (EgMesh) scan = cube_new (330);
  const guint32 count = GUINT32_TO_LE (scan->triangle_count);
  const size_t size = 84 + 50 * (size_t) scan->triangle_count;
  g_autofree char *stl = g_malloc0 (size);
  memcpy (stl + 80, &count, sizeof count);
  for (int i = 0; i < 3 * scan->triangle_count; i++) {
    const EgVector at = scan->vertices[scan->triangles[i / 3].corners[i % 3]];
    const float corner_m[] = { 0.04 * at.x, 0.04 * at.y, 0.04 * at.z };
    memcpy (stl + 84 + 50 * (i / 3) + 12 * (1 + i % 3), corner_m, sizeof corner_m);
  }
  eg_test_write ("scan.stl", stl, (gssize) size);
  assert_refused ("simulate scan.stl --capsules em32 -o a.sofa", "20000");
}

static void
test_texts (void)
{
  static const char *const names[] = { "big.csv", "big.json", "big.pto", "big.obj",
                                       "big.earglobe" };
  for (size_t i = 0; i < G_N_ELEMENTS (names); i++)
    write_sparse (names[i], "x", 1, i % 2 ? EG_MAX_TEXT_BYTES + 1 : (off_t) 1 << 33);
  static const char *const routes[] = {
    "map big.earglobe",
    "map four.wav --array big.csv",
    "map four.wav --calibration big.json",
    "map four.wav --medium water --input-range 1 --sensitivity-table big.csv",
    "map four.wav --annotations big.csv -o a.png",
    "survey four.wav --heading-table big.csv -o a.csv",
    "render four.wav --speakers big.csv -o a.wav",
    "stitch four.wav --rig big.json -o a.png",
    "stitch four.wav --rig big.pto -o a.png",
    "simulate big.obj --capsules em32 -o a.sofa",
    "simulate ball.obj --capsules big.csv -o a.sofa",
  };
  for (size_t i = 0; i < G_N_ELEMENTS (routes); i++)
    assert_refused (routes[i], "64 MB");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  /* As it loads, OpenBLAS takes a buffer for each processor. */
  g_setenv ("OPENBLAS_NUM_THREADS", "1", TRUE);
  write_wav ("four.wav", 4, 48000);
  g_autoptr (EgMesh) ball = ball_new (0.042, 4);
  write_obj ("ball.obj", ball);
  /* ASan's own memory is beyond any cap. */
  eg_test_add_long ("/limits/channels", test_channels);
  eg_test_add_long ("/limits/order", test_order);
  eg_test_add_long ("/limits/taps", test_taps);
  eg_test_add_long ("/limits/panorama", test_panorama);
  eg_test_add_long ("/limits/triangles", test_triangles);
  eg_test_add_long ("/limits/texts", test_texts);
  return g_test_run ();
}
