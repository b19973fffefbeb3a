#include <string.h>

#include "eg-annotate-job.h"
#include "eg-takes.h"

static const EgWave WAVES[] = { { 78, -14, 80, { 800, 1250 }, 1 },
                                { -100, 30, 70, { 3200, 5000 }, 2 },
                                { 10, 50, 75, { 800, 1250 }, 3 } };

static EgSettings *
settings_for (const char *recording, const char *pairs, const char *rows)
{
  g_autofree char *text = g_strconcat ("Begin Time (s)\tEnd Time (s)\tLow Freq (Hz)\t"
                                       "High Freq (Hz)\tAzimuth (deg)\tElevation (deg)\n",
                                       rows, NULL);
  EgSettings *settings = eg_take_settings (recording, pairs);
  eg_settings_set (settings, EG_SET_ANNOTATIONS, eg_test_write ("notes.txt", text, -1), NULL);
  return settings;
}

static EgAnnotations *
annotate (const char *pairs, const char *rows, GPtrArray *warnings)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (EgSettings) settings = settings_for ("take.wav", pairs, rows);
  EgAnnotations *annotations = eg_annotate_job_in_trim (settings, NULL, warnings, &error);
  g_assert_no_error (error);
  return annotations;
}

static void
assert_located (const EgAnnotations *annotations, int index, const EgWave *wave)
{
  const EgAnnotation *item = &eg_annotations_items (annotations)[index];
  g_assert_cmpint (item->waypoint_count, ==, 1);
  assert_direction (item->waypoints->direction,
                    eg_direction (wave->azimuth_deg, wave->elevation_deg), 1);
  assert_near (eg_annotations_level_db (annotations, index), wave->level_db, 0.7);
}

static int
count_located (const EgAnnotations *annotations)
{
  int count = 0;
  for (int i = 0; i < eg_annotations_count (annotations); i++)
    count += eg_annotations_items (annotations)[i].waypoint_count;
  return count;
}

/* The first two waves for a second, then the third. */
static void
save_turns (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, WAVES, 2);
  g_autofree EgTake *later = eg_take_ambix (1, WAVES + 2, 1);
  const size_t half = TAKE_FRAMES / 2 * (size_t) take->channels;
  memcpy (take->samples + half, later->samples + half, half * sizeof (float));
  eg_take_save (take, "take.wav");
}

static void
test_own_time_and_band (void)
{
  save_turns ();
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgAnnotations) annotations = annotate (
      "octave=4000", "-1\t1\t700\t1400\n0\t1\n1\t9\t700\t96000\n0\t1\t700\t1400\t5\t6\n", warnings);
  for (int i = 0; i < 3; i++)
    assert_located (annotations, i, &WAVES[i]);
  assert_direction (eg_annotations_items (annotations)[3].waypoints->direction, eg_direction (5, 6),
                    1e-9);
  g_assert_true (isnan (eg_annotations_level_db (annotations, 3)));
  assert_no_warning (warnings);

  g_autoptr (EgAnnotations) trimmed =
      annotate ("trim=0.9:1 weighting=A", "0\t1\t700\t1400\n1\t2\n", NULL);
  assert_located (trimmed, 0, &WAVES[0]);
  g_assert_cmpint (eg_annotations_items (trimmed)[1].waypoint_count, ==, 0);
  g_assert_cmpstr (eg_annotations_level_unit (trimmed), ==, "dB(A) re 20 µPa");
}

static void
test_misses (void)
{
  g_autofree EgTake *take = eg_take_new (4);
  eg_take_save (take, "take.wav");
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgAnnotations) annotations =
      annotate ("", "0\t1\n2\t3\n0\t1\t30000\t40000\n1\t1\n0\t1\t500\t500\n", warnings);
  g_assert_cmpuint (warnings->len, ==, 1);
  g_assert_cmpint (count_located (annotations), ==, 0);
  assert_warning (warnings, "5 of 5", "no distinct source (selection 1)",
                  "frequencies (selections 2, 3)", "bandwidth (selections 4, 5)");
}

static void
test_noise_has_no_direction (void)
{
  g_autofree EgTake *take = eg_take_new (4);
  eg_take_add_hiss (take, 70);
  eg_take_save (take, "take.wav");
  g_autoptr (GString) rows = g_string_new (NULL);
  for (int i = 0; i < 12; i++)
    g_string_append_printf (rows, "%de-1\t%de-1\t1000\t1200\n", i, i + 1);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgAnnotations) noise = annotate ("input=n3d", rows->str, warnings);
  g_assert_cmpint (count_located (noise), ==, 0);
  assert_warning (warnings, "12 of 12", "selections 1, 2, 3, 4, 5 and 7 more");

  save_turns ();
  g_autoptr (EgAnnotations) brief = annotate ("", "1.5\t1.505\t700\t1400\n", warnings);
  assert_direction (eg_annotations_items (brief)->waypoints->direction, eg_direction (10, 50), 1);
}

/* A hard cut through the rumble would outweigh the call in the short selection. */
static void
test_rumble (void)
{
  const EgWave waves[] = { { 60, 10, 62, { 1100, 0 }, 1 }, { -90, 0, 105, { 100, 0 }, 1 } };
  g_autofree EgTake *take = eg_take_ambix (1, waves, 2);
  eg_take_save (take, "take.wav");
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgAnnotations) annotations =
      annotate ("input=ambix", "0.001\t1.901\t1000\t1200\n0.001\t0.051\t1000\t1200\n", warnings);
  assert_located (annotations, 0, &waves[0]);
  assert_located (annotations, 1, &waves[0]);
}

static void
test_warnings_do_not_repeat (void)
{
  const EgWave tones[] = { { 20, 30, 80, { 9000, 0 }, 1 }, { -70, 20, 80, { 12000, 0 }, 1 } };
  g_autofree EgTake *take = eg_take_capsules ("array=hydrophone-tetra radius=0.2", tones, 2);
  eg_take_save (take, "take.wav");
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgAnnotations) aliased = annotate ("array=hydrophone-tetra radius=0.2",
                                                "0\t1\t8900\t9100\n0\t1\t11900\t12100\n", warnings);
  g_assert_cmpuint (warnings->len, ==, 1);
  g_assert_cmpint (count_located (aliased), ==, 2);
  assert_warning (warnings, "selections 1, 2, with the numbers of the first", "Aliasing");

  g_autofree EgTake *flat = eg_take_capsules ("array=circular-8", WAVES + 2, 1);
  eg_take_save (flat, "take.wav");
  g_ptr_array_set_size (warnings, 0);
  g_autoptr (EgAnnotations) above =
      annotate ("array=circular-8 octave=1000", "0\t1\n1\t2\n", warnings);
  g_assert_cmpuint (warnings->len, ==, 1);
  g_assert_cmpint (count_located (above), ==, 2);
  assert_warning (warnings, "selections 1, 2: A flat array");
  g_autoptr (EgMapResult) result = eg_take_map ("take.wav", "array=circular-8 octave=1000");
  eg_map_drop_repeats (result, warnings);
  assert_no_warning (warnings);
}

static void
test_failures (void)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (EgSettings) missing = settings_for ("missing.wav", "", "0\t1\t\t\t5\t6\n4\t5\n");
  g_autoptr (EgAnnotations) given = eg_annotate_job (missing, 0, 4, NULL, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpint (count_located (given), ==, 1);
  g_assert_null (eg_annotate_job (missing, 0, 4.5, NULL, NULL, &error));
  assert_refusal (error, "missing.wav");

  save_turns ();
  g_autoptr (EgSettings) too_high = settings_for ("take.wav", "band=30000:", "0\t1\n");
  g_assert_null (eg_annotate_job_in_trim (too_high, NULL, NULL, &error));
  assert_refusal (error, "--band");
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgAnnotations) some = annotate ("band=30000:", "0\t1\n0\t1\t700\t1400\n", warnings);
  assert_located (some, 1, &WAVES[0]);
  assert_warning (warnings, "selection 1", "--band");

  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_cancellable_cancel (cancellable);
  g_autoptr (EgSettings) settings = settings_for ("take.wav", "", "0\t1\n");
  g_assert_null (eg_annotate_job_in_trim (settings, &(EgProgress){ .cancellable = cancellable },
                                          NULL, &error));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static GBytes *
bare_png (const EgMapResult *result, const EgSettings *settings, const EgAnnotations *annotations)
{
  g_autoptr (EgFigure) figure = eg_map_figure_new (result, settings, NULL, annotations, NULL);
  return eg_figure_export (figure, EG_FIGURE_PNG, true, NULL);
}

static void
test_figure_shows_its_seconds (void)
{
  save_turns ();
  g_autoptr (EgMapResult) result = eg_take_map ("take.wav", "trim=1:2");
  g_autoptr (EgSettings) settings = eg_take_settings ("take.wav", "");
  g_autoptr (EgAnnotations) annotations = eg_annotations_new ();
  g_autoptr (EgAnnotations) expected = eg_annotations_new ();
  EgWaypoint path[] = { { 0, eg_direction (-90, 0) }, { 3, eg_direction (30, 0) } };
  EgWaypoint halfway = { 0, eg_direction (-30, 0) };
  char text[] = "boat";
  eg_annotations_add (annotations, &(EgAnnotation){ 0, 1, { 0, 0 }, text, 2, path, EG_UNDECIDED });
  eg_annotations_add (annotations, &(EgAnnotation){ 1, 2, { 0, 0 }, text, 0, NULL, EG_UNDECIDED });
  eg_annotations_add (annotations, &(EgAnnotation){ 0, 9, { 0, 0 }, text, 2, path, EG_UNDECIDED });
  eg_annotations_add (expected, &(EgAnnotation){ 1, 2, { 0, 0 }, text, 1, &halfway, EG_UNDECIDED });
  g_autoptr (GBytes) shown = bare_png (result, settings, annotations);
  g_autoptr (GBytes) one = bare_png (result, settings, expected);
  g_autoptr (GBytes) none = bare_png (result, settings, NULL);
  g_assert_true (g_bytes_equal (shown, one));
  g_assert_false (g_bytes_equal (shown, none));
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/annotate/own-time-and-band", test_own_time_and_band);
  g_test_add_func ("/annotate/misses", test_misses);
  g_test_add_func ("/annotate/noise", test_noise_has_no_direction);
  g_test_add_func ("/annotate/rumble", test_rumble);
  g_test_add_func ("/annotate/warnings", test_warnings_do_not_repeat);
  g_test_add_func ("/annotate/failures", test_failures);
  g_test_add_func ("/annotate/figure", test_figure_shows_its_seconds);
  return g_test_run ();
}
