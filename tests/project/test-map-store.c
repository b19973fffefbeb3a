/* The store gives the job's maps, and true drafts on the way. */
#include <fcntl.h>
#include <glib/gstdio.h>
#include <string.h>
#include <sys/stat.h>

#include "cabin.h"
#include "eg-map-store.h"

static const EgWave LOW = { 40, 10, 85, { 200, 700 }, 1 };
static const EgWave HIGH = { -100, -20, 82, { 1500, 2700 }, 2 };
static const EgWave WHINE = { 150, 30, 70, { 9100, 0 }, 3 };
static const double DRAFT_DB = 0.3;

static void
assert_same_texts (const GPtrArray *texts, const GPtrArray *expected)
{
  g_assert_cmpuint (texts->len, ==, expected->len);
  for (guint i = 0; i < texts->len; i++)
    g_assert_cmpstr (texts->pdata[i], ==, expected->pdata[i]);
}

#define assert_same_bits(a, b) g_assert_cmpmem (&(a), sizeof (a), &(b), sizeof (b))

static void
assert_same_heading (const EgMapResult *result, const EgMapResult *expected)
{
  assert_same_bits (result->band, expected->band);
  assert_same_bits (result->levels.full_scale_db, expected->levels.full_scale_db);
  g_assert_cmpstr (eg_levels_unit (&result->levels), ==, eg_levels_unit (&expected->levels));
  g_assert_cmpint (result->weighting, ==, expected->weighting);
  g_assert_cmpint (result->method.method, ==, expected->method.method);
  g_assert_cmpint (result->showing, ==, expected->showing);
  g_assert_cmpstr (result->part, ==, expected->part);
  g_assert_cmpstr (result->recording_name, ==, expected->recording_name);
  g_assert_cmpstr (result->array_label, ==, expected->array_label);
  assert_near (result->from_s, expected->from_s, 0.01); /* a lead depends a little on the band */
}

static void
assert_same (const EgMapResult *result, const EgMapResult *expected)
{
  assert_same_heading (result, expected);
  assert_same_bits (result->from_s, expected->from_s);
  assert_same_bits (result->to_s, expected->to_s);
  assert_same_texts (result->warnings, expected->warnings);
  const EgMap *map = result->map, *other = expected->map;
  assert_same_bits (*map->power, *other->power);
  assert_same_bits (map->total_power, other->total_power);
  assert_same_bits (map->beam_width_deg, other->beam_width_deg);
  g_assert_cmpint (map->source_count, ==, other->source_count);
  for (int i = 0; i < map->source_count; i++) {
    assert_same_bits (map->sources[i].direction, other->sources[i].direction);
    assert_same_bits (map->sources[i].power, other->sources[i].power);
  }
  g_assert_true (!result->findings == !expected->findings);
  if (result->findings) {
    assert_same_bits (result->findings->ranking->all, expected->findings->ranking->all);
    assert_same_bits (result->findings->levels.full_scale_db,
                      expected->findings->levels.full_scale_db);
  }
}

/* What one call gave. */
typedef struct {
  GPtrArray *drafts;
  EgMapResult *result;
} Call;

static void
clear_call (Call *call)
{
  g_ptr_array_unref (call->drafts);
  g_clear_pointer (&call->result, eg_map_result_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Call, clear_call)

static void
collect (EgMapResult *draft, gpointer user_data)
{
  g_ptr_array_add (user_data, eg_map_result_ref (draft));
}

static Call
call_store (EgMapStore *store, const char *path, const char *pairs)
{
  g_test_message ("%s %s", path, pairs);
  g_autoptr (EgSettings) settings = eg_take_settings (path, pairs);
  g_autoptr (GError) error = NULL;
  Call call = { .drafts = g_ptr_array_new_with_free_func ((GDestroyNotify) eg_map_result_unref) };
  call.result = eg_map_store_map (store, settings, collect, call.drafts, NULL, &error);
  g_assert_no_error (error);
  double to_s = call.result->from_s;
  for (guint i = 0; i < call.drafts->len; i++) {
    const EgMapResult *draft = call.drafts->pdata[i];
    assert_same_heading (draft, call.result);
    g_assert_cmpfloat (draft->to_s, >, to_s);
    g_assert_cmpfloat (to_s = draft->to_s, <, call.result->to_s + 0.01);
  }
  return call;
}

/* The same, with the result held against the job's. */
static Call
call_both (EgMapStore *store, const char *path, const char *pairs)
{
  const Call call = call_store (store, path, pairs);
  g_autoptr (EgMapResult) expected = eg_take_map (path, pairs);
  assert_same (call.result, expected);
  return call;
}

static void
fill (EgMapStore *store, const char *path, const char *pairs)
{
  g_autoptr (EgSettings) settings = eg_take_settings (path, pairs);
  g_autoptr (GError) error = NULL;
  g_assert_true (eg_map_store_fill (store, settings, NULL, &error));
  g_assert_no_error (error);
}

static void
assert_top (const EgMapResult *draft, EgWave wave, double tolerance_db)
{
  const EgSummit summit = eg_sphere_map_summit (draft->map->power);
  assert_direction (eg_summit_of_smooth (&summit),
                    eg_direction (wave.azimuth_deg, wave.elevation_deg), 4);
  assert_near (eg_map_result_top_db (draft), wave.level_db, tolerance_db);
}

/* One draft of all the seconds, which looks like the map over the usual 10 dB of colours. */
static const EgMapResult *
stored_draft (const Call *call)
{
  g_assert_cmpuint (call->drafts->len, ==, 1);
  const EgMapResult *draft = call->drafts->pdata[0];
  assert_near (draft->to_s, call->result->to_s, 0.01);
  assert_near (eg_map_result_top_db (draft), eg_map_result_top_db (call->result), DRAFT_DB);
  const EgSphereMap *power = call->result->map->power;
  const double least = eg_sphere_map_top (power).value / 10;
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    if (power->values[cell] > least)
      assert_near (eg_db_from_power (draft->map->power->values[cell] / power->values[cell]), 0, 1);
  return draft;
}

/* Drafts of a steady wave, the first of them before the end. */
static void
assert_growing (const Call *call, EgWave wave)
{
  g_assert_cmpuint (call->drafts->len, >, 0);
  g_assert_cmpfloat (((EgMapResult *) call->drafts->pdata[0])->to_s, <, call->result->to_s - 0.01);
  for (guint i = 0; i < call->drafts->len; i++)
    assert_top (call->drafts->pdata[i], wave, 1.2);
}

static const char *
save_waves (const char *array, const char *path)
{
  const EgWave waves[] = { LOW, HIGH, WHINE };
  g_autofree EgTake *take = array ? eg_take_capsules (array, waves, G_N_ELEMENTS (waves))
                                  : eg_take_ambix (3, waves, G_N_ELEMENTS (waves));
  return eg_take_save (take, path);
}

static EgWave
a_weighted (EgWave wave, double frequency_hz)
{
  wave.level_db += eg_db_from_power (eg_weighting_power (EG_WEIGHTING_A, frequency_hz));
  return wave;
}

static void
test_stored (gconstpointer array)
{
  const struct {
    const char *pairs;
    EgWave top;
  } cases[] = {
    { "band=150:900", LOW },
    { "band=150:900 method=mvdr", LOW },
    { "octave=2000 method=music", HIGH },
    { "octave=2000 method=sps", HIGH },
    { "band=1234:5678 weighting=A", a_weighted (HIGH, 2000) },
    { "octave=8000 weighting=A method=music", a_weighted (WHINE, WHINE.band.low_hz) },
    { "third=10000 weighting=A method=mvdr", a_weighted (WHINE, WHINE.band.low_hz) },
  };
  const char *path = save_waves (array, "waves.wav");
  g_autoptr (EgMapStore) store = eg_map_store_new ();
  fill (store, path, array ? array : "");
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *pairs = g_strjoin (" ", cases[i].pairs, array, NULL);
    g_auto (Call) call = call_both (store, path, pairs);
    assert_top (stored_draft (&call), cases[i].top, 0.5);
  }
}

/* Before any filling, the widest map serves; a tone at a band's edge counts as the job has it. */
static void
test_edges (void)
{
  const EgWave tone = { -30, 0, 80, { 1003, 0 }, 4 };
  const EgWave waves[] = { tone, { 120, 0, 60, { 500, 2000 }, 5 } };
  g_autofree EgTake *take = eg_take_ambix (2, waves, G_N_ELEMENTS (waves));
  const char *path = eg_take_save (take, "edge.wav");
  g_autoptr (EgMapStore) store = eg_map_store_new ();
  g_auto (Call) whole = call_store (store, path, "");
  assert_growing (&whole, tone);
  g_auto (Call) octave = call_store (store, path, "octave=1000");
  assert_top (stored_draft (&octave), tone, DRAFT_DB);
  g_auto (Call) above = call_store (store, path, "band=1100:2000");
  stored_draft (&above);

  fill (store, path, "");
  g_auto (Call) leaking = call_store (store, path, "band=500:995");
  g_assert_cmpfloat (eg_map_result_top_db (stored_draft (&leaking)), <, tone.level_db - 6);
}

/* Stored lines cannot give sound that they lack, nor part two tones that share one of them. */
static void
test_doubt (void)
{
  const EgWave inside = { -30, 0, 70, { 10100, 0 }, 4 }, outside = { 120, 0, 80, { 10040, 0 }, 5 };
  const EgWave waves[] = { inside, outside, { 0, 60, 60, { 450, 0 }, 6 } };
  g_autofree EgTake *take = eg_take_ambix (1, waves, G_N_ELEMENTS (waves));
  const char *path = eg_take_save (take, "doubt.wav");
  g_autoptr (EgMapStore) store = eg_map_store_new ();
  g_auto (Call) low = call_store (store, path, "octave=500");
  assert_growing (&low, waves[2]);
  g_auto (Call) wider = call_store (store, path, "band=400:10070");
  assert_growing (&wider, outside);
  fill (store, path, "");
  g_auto (Call) cut = call_store (store, path, "band=10070:12000");
  assert_growing (&cut, inside);
}

/* The higher orders are present below and above this octave, and not within it. */
static void
test_missing_orders (void)
{
  const EgWave outer[] = { LOW, WHINE };
  g_autofree EgTake *take = eg_take_ambix (3, outer, G_N_ELEMENTS (outer));
  g_autofree EgTake *first_order = eg_take_ambix (1, &HIGH, 1);
  for (int i = 0; i < TAKE_FRAMES; i++)
    for (int c = 0; c < first_order->channels; c++)
      take->samples[i * take->channels + c] += first_order->samples[i * first_order->channels + c];
  const char *path = eg_take_save (take, "orders.wav");
  g_autoptr (EgMapStore) store = eg_map_store_new ();
  fill (store, path, "");
  g_auto (Call) call = call_store (store, path, "octave=2000");
  assert_top (stored_draft (&call), HIGH, DRAFT_DB);
}

/* Zeros the sound behind the store's back: the file keeps its place, size and time. */
static void
silence_unnoticed (const char *path)
{
  GStatBuf status;
  g_assert_cmpint (g_stat (path, &status), ==, 0);
  FILE *file = fopen (path, "r+b");
  const size_t header = 4096, size = status.st_size - header;
  g_autofree char *zeros = g_malloc0 (size);
  g_assert_cmpint (fseek (file, header, SEEK_SET), ==, 0);
  g_assert_cmpuint (fwrite (zeros, 1, size, file), ==, size);
  g_assert_cmpint (fclose (file), ==, 0);
  const struct timespec times[] = { status.st_atim, status.st_mtim };
  g_assert_cmpint (utimensat (AT_FDCWD, path, times, 0), ==, 0);
}

/* After the first of these settings, the others need not read. */
static void
assert_read_once (const char *path, const char *shared, const char *const *changes)
{
  g_autoptr (EgMapStore) store = eg_map_store_new ();
  g_autoptr (GPtrArray) expected =
      g_ptr_array_new_with_free_func ((GDestroyNotify) eg_map_result_unref);
  for (const char *const *change = changes; *change; change++) {
    g_autofree char *pairs = g_strjoin (" ", shared, *change, NULL);
    g_ptr_array_add (expected, eg_take_map (path, pairs));
  }
  for (guint i = 0; i < expected->len; i++) {
    g_autofree char *pairs = g_strjoin (" ", shared, changes[i], NULL);
    g_auto (Call) call = call_store (store, path, pairs);
    assert_same (call.result, expected->pdata[i]);
    if (i == 0)
      silence_unnoticed (path);
    else if (call.result->levels.kind == EG_LEVELS_ABSOLUTE)
      stored_draft (&call);
    else
      g_assert_cmpuint (call.drafts->len, ==, 0);
  }
}

static void
test_no_reading (void)
{
  eg_test_write ("other.json",
                 "{\"format\": \"Earglobe calibration\", \"version\": 1, \"full_scale_db\": 97, "
                 "\"medium\": \"air\", \"array\": \"em64\"}",
                 -1);
  assert_read_once (save_waves ("array=ambeo", "once.wav"), "array=ambeo band=150:3000 trim=0:9",
                    (const char *const[]){ "method=iv", "method=iv full-scale=100", "method=sps",
                                           "calibration=other.json method=music", "max-gain=6",
                                           NULL });
}

static void
test_other_selection (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &LOW, 1);
  g_autofree EgTake *later = eg_take_ambix (1, &HIGH, 1);
  eg_take_splice (take, later, 1);
  const char *path = eg_take_save (take, "turns.wav");
  EgWave mirrored = HIGH, turned = HIGH;
  mirrored.azimuth_deg = 90 - HIGH.azimuth_deg;
  turned.azimuth_deg += 90;
  const struct {
    const char *pairs;
    EgWave top;
  } cases[] = {
    { "trim=0:1", LOW },
    { "trim=1:2", HIGH },
    { "trim=1:2 channels=1,4,3,2", mirrored },
    { "trim=1:2 array-rotation=90,0,0", turned },
    { "trim=1:2 method=iv", HIGH },
  };
  g_autoptr (EgMapStore) store = eg_map_store_new ();
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_auto (Call) call = call_both (store, path, cases[i].pairs);
    assert_growing (&call, cases[i].top);
    fill (store, path, cases[i].pairs);
  }

  /* Only its time tells that the file has changed. */
  silence_unnoticed (path);
  const struct timespec times[] = { { .tv_sec = 1 }, { .tv_sec = 1 } };
  g_assert_cmpint (utimensat (AT_FDCWD, path, times, 0), ==, 0);
  g_auto (Call) silent = call_store (store, path, "trim=1:2");
  g_assert_null (silent.result->map->power);
  g_assert_cmpuint (silent.drafts->len, ==, 0);
}

/* Each change of the array must give drafts of the new one. */
static void
test_other_array (void)
{
  const char *path = save_waves ("array=ambeo", "array.wav");
  eg_test_write ("gains.json",
                 "{\"format\": \"Earglobe calibration\", \"version\": 2, \"full_scale_db\": 120, "
                 "\"medium\": \"air\", \"gains_db\": [6, 6, 6, 6]}",
                 -1);
  EgWave turned = HIGH, quieter = HIGH;
  turned.azimuth_deg += 90;
  quieter.level_db -= 6;
  g_autoptr (EgMapStore) store = eg_map_store_new ();
  fill (store, path, "array=ambeo");
  g_auto (Call) gains = call_both (store, path, "array=ambeo octave=2000 calibration=gains.json");
  assert_growing (&gains, quieter);
  g_auto (Call) rotated = call_both (store, path, "array=ambeo octave=2000 array-rotation=90,0,0");
  assert_growing (&rotated, turned);
}

static void
test_dead_capsule (void)
{
  g_autofree EgTake *take = eg_take_capsules ("array=zylia-zm1", &HIGH, 1);
  for (int i = 0; i < TAKE_FRAMES; i++)
    take->samples[i * take->channels + 4] = 0;
  const char *path = eg_take_save (take, "dead.wav");
  g_autoptr (EgMapStore) store = eg_map_store_new ();
  g_auto (Call) first = call_both (store, path, "array=zylia-zm1 band=1000:4000 method=iv");
  assert_warning (first.result->warnings, "dead");
  assert_growing (&first, HIGH);
  g_auto (Call) stored = call_both (store, path, "array=zylia-zm1 octave=2000 method=mvdr");
  assert_top (stored_draft (&stored), HIGH, DRAFT_DB);

  const char *pairs = "array=zylia-zm1 octave=2000 trim=0.1:2";
  g_auto (Call) growing = call_store (store, path, pairs);
  const EgMapResult *draft = growing.drafts->pdata[0];
  g_autofree char *so_far = g_strdup_printf ("%s trim=0.1:%s", pairs, eg_number (draft->to_s).text);
  g_autoptr (EgMapResult) expected = eg_take_map (path, so_far);
  assert_near (eg_map_result_top_db (draft), eg_map_result_top_db (expected), DRAFT_DB);
}

static const EgWave ENGINE = { 30, 0, .level_db = 70 };
static const EgWave ROAD = { -120, 20, .level_db = 74 };

/* Channel 5 senses the engine, and 6 the road. */
static const char *
save_cabin (void)
{
  g_autofree Cabin *cabin = cabin_new (2, 1);
  g_autofree float *engine = noise_of (ENGINE.level_db, 2);
  g_autofree float *road = noise_of (ROAD.level_db, 3);
  cabin_hear (cabin, engine, ENGINE);
  cabin_hear (cabin, road, ROAD);
  cabin_sense (cabin, 5, engine, 1, 20);
  cabin_sense (cabin, 6, road, 1, 30);
  return cabin_save (cabin, "cabin.wav");
}

static void
test_references (void)
{
  const char *path = save_cabin ();
  g_autoptr (EgMapStore) store = eg_map_store_new ();
  g_auto (Call) total = call_both (store, path, "references=5,6 method=music");
  g_assert_nonnull (total.result->findings);
  g_assert_cmpuint (total.drafts->len, >, 0);
  fill (store, path, "references=5,6");

  g_auto (Call) engine = call_both (store, path, "references=5,6 coherent-with=5 band=100:1000");
  g_assert_cmpuint (engine.drafts->len, >, 0);
  for (guint i = 0; i < engine.drafts->len; i++) {
    const EgMapResult *draft = engine.drafts->pdata[i];
    assert_direction (eg_sphere_map_top (draft->map->power).direction,
                      eg_direction (ENGINE.azimuth_deg, ENGINE.elevation_deg), 30);
    g_assert_cmpfloat (eg_map_result_top_db (draft), <, ROAD.level_db - 1);
  }
  fill (store, path, "references=5,6 coherent-with=5");
  g_auto (Call) wider = call_both (store, path, "references=5,6 coherent-with=5 band=40:2000");
  assert_top (stored_draft (&wider), ENGINE, 0.5);
  g_auto (Call) rest = call_both (store, path, "references=5,6 without=5 band=50:1800");
  assert_top (stored_draft (&rest), ROAD, 0.5);
  g_auto (Call) placed = call_both (store, path, "references=5,6 without=5 band=50:1800 method=iv");
  g_assert_cmpuint (placed.drafts->len, ==, 0);
  g_auto (Call) other = call_both (store, path, "references=5,6 without=6 band=50:1800");
  assert_growing (&other, ENGINE);

  assert_read_once (path, "references=5,6",
                    (const char *const[]){ "coherent-with=5", "without=5 method=sps full-scale=90",
                                           "coherent-with=5 attainable=true",
                                           "coherent-with=5 normalise=true", NULL });
}

static void
test_engine_order (void)
{
  const double turns_per_s = 40;
  g_autofree Cabin *cabin = cabin_new (1, 1);
  g_autofree float *second = tone_of (ENGINE.level_db, 2 * turns_per_s);
  g_autofree float *third = tone_of (ROAD.level_db, 3 * turns_per_s);
  cabin_hear (cabin, second, ENGINE);
  cabin_hear (cabin, third, ROAD);
  for (int i = 0; i < FRAMES; i++)
    cabin->samples[i * cabin->channels + 4] += fmod (turns_per_s * i / RATE, 1) < 0.1 ? 0.5F : 0;
  const char *path = cabin_save (cabin, "orders.wav");
  g_autoptr (EgMapStore) store = eg_map_store_new ();
  g_auto (Call) first = call_both (store, path, "tacho=5 engine-order=2 band=50:200");
  assert_growing (&first, ENGINE);
  fill (store, path, "tacho=5 engine-order=2 band=50:200");
  g_auto (Call) own_band = call_both (store, path, "tacho=5 engine-order=2");
  assert_top (stored_draft (&own_band), ENGINE, DRAFT_DB);
  g_auto (Call) other = call_both (store, path, "tacho=5 engine-order=3");
  assert_growing (&other, ROAD);
}

/* Cancels at a report of progress, by its number. */
typedef struct {
  GCancellable *cancellable;
  int reports_left;
} Fuse;

static void
burn (G_GNUC_UNUSED double fraction, gpointer user_data)
{
  Fuse *fuse = user_data;
  if (--fuse->reports_left == 0)
    g_cancellable_cancel (fuse->cancellable);
}

static void
cancel_at_draft (G_GNUC_UNUSED EgMapResult *draft, gpointer user_data)
{
  g_cancellable_cancel (user_data);
}

/* Whenever a call is cancelled, and even after its end, the next ones are whole. */
static void
test_cancelling (void)
{
  const char *path = save_waves ("array=ambeo", "cancel.wav");
  const char *pairs = "array=ambeo trim=0:0.2 band=1000:4000 method=iv";
  g_autoptr (EgSettings) settings = eg_take_settings (path, pairs);
  g_autoptr (EgMapResult) expected = eg_take_map (path, pairs);
  bool is_done = false;
  for (int reports = 0; !is_done; reports++) {
    g_autoptr (EgMapStore) store = eg_map_store_new ();
    g_autoptr (GCancellable) cancellable = g_cancellable_new ();
    g_autoptr (GError) error = NULL;
    Fuse fuse = { cancellable, reports };
    const EgProgress progress = { .cancellable = cancellable, .report = burn, .user_data = &fuse };
    g_autoptr (EgMapResult) result = eg_map_store_map (
        store, settings, reports == 0 ? cancel_at_draft : NULL, cancellable, &progress, &error);
    is_done = result && eg_map_store_fill (store, settings, &progress, &error);
    g_assert_true (is_done == (reports > 0 && fuse.reports_left > 0));
    if (!is_done)
      g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    g_cancellable_cancel (cancellable);

    g_auto (Call) again = call_store (store, path, pairs);
    assert_same (again.result, expected);
    g_auto (Call) other = call_store (store, path, "array=ambeo trim=0:0.2 octave=2000");
    stored_draft (&other);
  }
}

typedef struct {
  EgMapStore *store;
  const char *path;
  const char *pairs;
} Rival;

static gpointer
run_rival (gpointer data)
{
  const Rival *rival = data;
  g_auto (Call) call = call_both (rival->store, rival->path, rival->pairs);
  g_assert_cmpuint (call.drafts->len, >, 0);
  fill (rival->store, rival->path, rival->pairs);
  return NULL;
}

static void
wait_for_rival (G_GNUC_UNUSED EgMapResult *draft, gpointer user_data)
{
  g_thread_join (g_thread_new (NULL, run_rival, user_data));
}

static void
test_threads (void)
{
  g_autoptr (EgMapStore) store = eg_map_store_new ();
  const char *path = save_waves ("array=ambeo", "threads.wav");
  Rival rivals[] = { { store, path, "array=ambeo octave=2000" },
                     { store, path, "array=ambeo octave=2000 method=mvdr" },
                     { store, path, "array=ambeo octave=500 trim=0:1" },
                     { store, path, "array=ambeo octave=500 max-gain=3" } };
  /* A call that stands still in its draft holds up no other, and loses nothing to it. */
  g_autoptr (EgSettings) settings = eg_take_settings (path, rivals[0].pairs);
  g_autoptr (EgMapResult) held =
      eg_map_store_map (store, settings, wait_for_rival, &rivals[2], NULL, NULL);
  g_autoptr (EgMapResult) expected = eg_take_map (path, rivals[0].pairs);
  assert_same (held, expected);

  GThread *threads[G_N_ELEMENTS (rivals)];
  for (size_t i = 0; i < G_N_ELEMENTS (rivals); i++)
    threads[i] = g_thread_new (NULL, run_rival, &rivals[i]);
  for (size_t i = 0; i < G_N_ELEMENTS (rivals); i++)
    g_thread_join (threads[i]);
}

static void
test_refusal (void)
{
  g_autoptr (EgMapStore) store = eg_map_store_new ();
  const char *path = save_waves ("array=ambeo", "gone.wav");
  g_autoptr (EgSettings) settings = eg_take_settings (path, "array=ambeo octave=2000");
  fill (store, path, "array=ambeo");
  g_assert_cmpint (g_remove (path), ==, 0);
  g_autoptr (GError) error = NULL;
  g_assert_null (eg_map_store_map (store, settings, NULL, NULL, NULL, &error));
  assert_refusal (error, path);
  g_assert_false (eg_map_store_fill (store, settings, NULL, &error));
  assert_refusal (error, path);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_data_func ("/map-store/stored/capsules", "array=em32", test_stored);
  g_test_add_data_func ("/map-store/stored/ambisonics", NULL, test_stored);
  g_test_add_func ("/map-store/edges", test_edges);
  g_test_add_func ("/map-store/doubt", test_doubt);
  g_test_add_func ("/map-store/missing-orders", test_missing_orders);
  g_test_add_func ("/map-store/no-reading", test_no_reading);
  g_test_add_func ("/map-store/other-selection", test_other_selection);
  g_test_add_func ("/map-store/other-array", test_other_array);
  g_test_add_func ("/map-store/dead-capsule", test_dead_capsule);
  g_test_add_func ("/map-store/references", test_references);
  g_test_add_func ("/map-store/engine-order", test_engine_order);
  g_test_add_func ("/map-store/cancelling", test_cancelling);
  g_test_add_func ("/map-store/threads", test_threads);
  g_test_add_func ("/map-store/refusal", test_refusal);
  return g_test_run ();
}
