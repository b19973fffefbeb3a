#include "eg-array-words.h"
#include "eg-takes.h"

static const EgWave WAVES[] = { { 78, -14, 80, { 100, 9000 }, 1 },
                                { -100, 30, 77, { 100, 9000 }, 2 } };

/* On the first half second of take.wav. */
static EgArrayCheck *
check_of (const char *pairs)
{
  g_test_message ("%s", pairs);
  g_autofree char *all = g_strconcat ("trim=0:0.5 ", pairs, NULL);
  g_autoptr (EgSettings) settings = eg_take_settings ("take.wav", all);
  g_autoptr (GError) error = NULL;
  EgArrayCheck *check = eg_array_check_job (settings, NULL, &error);
  g_assert_no_error (error);
  return check;
}

static void
record (const char *array, const EgWave *waves, int count)
{
  g_autofree EgTake *take = eg_take_capsules (array, waves, count);
  eg_take_add_hiss (take, 50);
  eg_take_save (take, "take.wav");
}

static void
assert_finding (const char *pairs, EgFitFinding finding)
{
  g_autoptr (EgArrayCheck) check = check_of (pairs);
  g_assert_cmpint (check->finding, ==, finding);
}

/* The remedy is this one, and the geometry then fits. */
static void
assert_mended_by (const char *pairs, EgSettingId id, const char *text)
{
  g_autoptr (EgArrayCheck) check = check_of (pairs);
  g_assert_cmpint (check->verdict, ==, EG_FIT_BAD);
  g_assert_cmpint (check->remedy, ==, id);
  g_assert_cmpstr (check->remedy_text, ==, text);
  g_autofree char *mended = g_strdup_printf ("%s %s=%s", pairs, eg_setting_key (id), text);
  assert_finding (mended, EG_FINDING_FITS);
}

static void
test_sphere (void)
{
  record ("array=zylia-zm1", WAVES, 2);
  assert_mended_by ("array=zylia-zm1 channels=1-2,11,4-10,3,12-19", EG_SET_CHANNELS, "1-19");
  assert_mended_by ("array=zylia-zm1 baffle=open", EG_SET_BAFFLE, "rigid");
  assert_finding ("array=zylia-zm1 channels=9,2,17,4,12,19,7,1,15,10,3,18,6,14,8,16,5,13,11",
                  EG_FINDING_IMPOSSIBLE);
  assert_finding ("array=zylia-zm1 array-rotation=40,20,10", EG_FINDING_FITS);
}

static void
test_other_preset (void)
{
  record ("array=em32", WAVES, 1);
  assert_mended_by ("array=head-sphere", EG_SET_ARRAY, "em32");
}

static void
test_size_and_medium (void)
{
  record ("array=hydrophone-tetra radius=0.3 medium=water", WAVES, 2);
  assert_mended_by ("array=hydrophone-tetra radius=0.3", EG_SET_MEDIUM, "water");
  eg_test_write ("water.json",
                 "{\"format\": \"Earglobe calibration\", \"version\": 1, "
                 "\"full_scale_db\": 120, \"medium\": \"water\"}",
                 -1);
  assert_finding ("array=hydrophone-tetra radius=0.3 calibration=water.json", EG_FINDING_FITS);
  g_autoptr (EgArrayCheck) check = check_of ("array=hydrophone-tetra radius=0.6 medium=water");
  g_assert_cmpint (check->finding, ==, EG_FINDING_SCALE);
  assert_near (check->radius_m, 0.3, 0.015);
}

/* Capsules keep their numbers, and channels theirs, beside one that is dead. */
static void
test_polarity (void)
{
  g_autofree EgTake *take = eg_take_capsules ("array=circular-8", WAVES, 2);
  for (int i = 0; i < TAKE_FRAMES; i++) {
    take->samples[8 * i + 1] = 0;
    take->samples[8 * i + 5] *= -1;
  }
  eg_take_save (take, "take.wav");
  g_autoptr (EgArrayCheck) check = check_of ("array=circular-8 channels=2-8,1");
  g_assert_cmpint (check->finding, ==, EG_FINDING_WIRING);
  for (int capsule = 0; capsule < 8; capsule++)
    g_assert_cmpint (eg_array_check_blames (check, capsule), ==, capsule == 4);
  g_autofree char *warning = eg_array_check_warning (check);
  g_assert_nonnull (g_strrstr (warning, "Channel 6 seems to have inverted polarity"));
}

/* On a square, swapping the other two gives the mirror image. */
static void
test_ambiguous_swap_has_no_remedy (void)
{
  eg_test_write ("square.csv", "x,y,z\n.03,.03,0\n-.03,.03,0\n-.03,-.03,0\n.03,-.03,0\n", -1);
  record ("array=square.csv", WAVES, 1);
  g_autoptr (EgArrayCheck) check = check_of ("array=square.csv channels=2,1,3,4");
  g_assert_cmpint (check->finding, ==, EG_FINDING_WIRING);
  g_assert_true (check->is_ambiguous);
  g_assert_null (check->remedy_text);
}

static void
test_no_false_alarm (void)
{
  static const EgWave stereo[] = { { 50, 0, 80, { 100, 9000 }, 1 },
                                   { -50, 0, 80, { 100, 9000 }, 1 } };
  static const EgWave octave = { 20, 10, 80, { 700, 1400 }, 1 };
  static const struct {
    const char *recorded;
    const char *read;
    const EgWave *waves;
    int count;
  } cases[] = {
    { "array=hydrophone-tetra radius=0.05", "array=hydrophone-tetra radius=0.05", stereo, 2 },
    { "array=circular-8", "array=circular-8", stereo, 2 },
    { "array=ambeo", "array=ambeo", stereo, 2 },
    { "array=circular-8", "array=circular-8", &octave, 1 },
    { "array=circular-8 source-distance=0.09", "array=circular-8", WAVES, 1 },
    { "array=zylia-zm1 source-distance=0.08", "array=zylia-zm1", WAVES, 1 },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    record (cases[i].recorded, cases[i].waves, cases[i].count);
    g_autoptr (EgArrayCheck) check = check_of (cases[i].read);
    g_assert_false (isnan (check->explained));
    g_assert_cmpint (check->verdict, !=, EG_FIT_BAD);
  }
}

static void
test_cannot_tell (void)
{
  const char *wrong = "array=circular-8 channels=5,2-4,1,6-8";
  g_autofree EgTake *take = eg_take_new (8);
  eg_take_save (take, "take.wav");
  assert_finding (wrong, EG_FINDING_SILENT);
  eg_take_add_hiss (take, 60);
  eg_take_save (take, "take.wav");
  assert_finding (wrong, EG_FINDING_INCOHERENT);
  record ("array=circular-8", &(EgWave){ 0, 90, 80, { 100, 9000 }, 1 }, 1);
  assert_finding (wrong, EG_FINDING_ALIKE);
  assert_finding ("array=circular-8 radius=0.001 sound-speed=1500", EG_FINDING_OUT_OF_BAND);
  record ("array=circular-8", &(EgWave){ 0, 0, 80, { 1000, 0 }, 1 }, 1);
  g_autoptr (EgArrayCheck) tone = check_of (wrong);
  g_assert_cmpint (tone->verdict, ==, EG_FIT_UNKNOWN);
  record ("array=circular-8", WAVES, 1);
  g_autoptr (EgArrayCheck) moment = check_of ("array=circular-8 radius=0.1 trim=1:1.002");
  g_assert_cmpint (moment->verdict, ==, EG_FIT_UNKNOWN);
}

static void
test_count (void)
{
  g_autofree EgTake *take = eg_take_new (9);
  eg_take_save (take, "take.wav");
  g_autoptr (EgArrayCheck) check = check_of ("array=zylia-zm1 references=9");
  g_assert_cmpint (check->finding, ==, EG_FINDING_COUNT);
  g_assert_cmpint (check->channels, ==, 8);
  g_assert_cmpint (check->array->count, ==, 19);
  g_assert_true (eg_array_check_blames (check, 8) && !eg_array_check_blames (check, 7));
  g_autoptr (EgArrayCheck) ambix = check_of ("input=ambix");
  g_assert_cmpint (ambix->verdict, ==, EG_FIT_NO_ARRAY);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  eg_test_add_long ("/array-check/sphere", test_sphere);
  eg_test_add_long ("/array-check/other-preset", test_other_preset);
  g_test_add_func ("/array-check/size-and-medium", test_size_and_medium);
  g_test_add_func ("/array-check/polarity", test_polarity);
  g_test_add_func ("/array-check/ambiguous-swap-has-no-remedy", test_ambiguous_swap_has_no_remedy);
  eg_test_add_long ("/array-check/no-false-alarm", test_no_false_alarm);
  eg_test_add_long ("/array-check/cannot-tell", test_cannot_tell);
  g_test_add_func ("/array-check/count", test_count);
  return g_test_run ();
}
