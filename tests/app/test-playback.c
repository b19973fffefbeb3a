/* Playback through GStreamer, whose sound goes to a file. No case depends on the machine's speed.
 */
#include "eg-gst.h"
#include "eg-image.h"
#include "window-fixtures.h"

static const EgWave LEFT = { 90, 0, 80, { 800, 1250 }, 1 },
                    RIGHT = { -90, 0, 86, { 3200, 5000 }, 2 };

/* A second from the left, and one from the right. The clip starts 0.5 s in, and its pictures get
 * lighter by 10 of 219 steps every 0.1 s. */
static EgWindow *
window_with_scene (void)
{
  g_autofree EgTake *take = eg_take_ambix (2, &LEFT, 1), *later = eg_take_ambix (2, &RIGHT, 1);
  eg_take_splice (take, later, 1);
  run_ffmpeg ("-f lavfi -i color=s=128x64:r=10:d=1.5,geq=lum=16+10*N:cb=128:cr=128 -qp 0 %s",
              "clip.mp4");
  EgWindow *window = window_with (eg_take_save (take, "take.wav"));
  set (window, EG_SET_FULL_SCALE, "120");
  set (window, EG_SET_OFFSET, "0.5");
  open_file (window, "clip.mp4");
  staged (window);
  g_setenv ("EARGLOBE_AUDIO_SINK",
            "audio/x-raw,format=F32LE,rate=48000 ! filesink sync=true location=heard.raw", TRUE);
  return window;
}

/* The picture and the map are both those of the player's time. */
static void
check_moment (EgPlayer *player, GArray *times_s)
{
  const double time_s = eg_player_time_s (player);
  if (!eg_player_shot (player))
    return;
  const EgFigureContent *content = eg_player_shot (player)->content;
  g_array_append_val (times_s, time_s);
  g_assert_cmpint (content->panorama != NULL, ==, time_s > 0.49);
  if (content->panorama)
    assert_near ((eg_image_row (content->panorama, 5)[5] >> 8 & 0xff) * 219.0 / 255 / 10,
                 floor (10 * (time_s - 0.5) + 0.06), 0.3);
  if (fabs (time_s - 1) < 0.12 || time_s < 0.1)
    return;
  const EgWave *wave = time_s < 1 ? &LEFT : &RIGHT;
  assert_direction (content->markers[0].direction, eg_direction (wave->azimuth_deg, 0), 1);
  assert_near (content->markers[0].level_db, wave->level_db, 2);
}

static GArray *
watch (EgWindow *window)
{
  GArray *times_s = g_array_new (FALSE, FALSE, sizeof (double));
  g_signal_connect (eg_window_player (window), "moved", G_CALLBACK (check_moment), times_s);
  return times_s;
}

/* Returns the levels of both ears over 0.4 s of the file. */
static EgVector
play_and_measure (EgWindow *window, double from_s)
{
  act (window, "view.play", NULL);
  wait_until (!eg_player_is_playing (eg_window_player (window)));
  eg_player_seek (eg_window_player (window), 0); /* answered only once the file is closed */
  wait_until (eg_player_shot (eg_window_player (window)));
  act (window, "view.rest", NULL);
  g_autofree float *stereo = NULL;
  gsize size = 0;
  g_assert_true (g_file_get_contents ("heard.raw", (char **) &stereo, &size, NULL));
  const size_t first = (size_t) (from_s * TAKE_RATE_HZ), count = (size_t) (0.4 * TAKE_RATE_HZ);
  g_assert_cmpuint (size / 2 / sizeof (float), >=, first + count);
  double powers[2] = { 0 };
  for (size_t i = 2 * first; i < 2 * (first + count); i++)
    powers[i % 2] += stereo[i] * stereo[i] / (double) count;
  return (EgVector){ 120 + eg_db_from_power (powers[0]), 120 + eg_db_from_power (powers[1]), 0 };
}

static void
test_in_step (void)
{
  EgWindow *window = window_with_scene ();
  g_autoptr (GArray) times_s = watch (window);
  assert_near (play_and_measure (window, 1.05).x, 86, 0.7);
  g_assert_cmpuint (times_s->len, >=, 3);
  staged (window);

  set (window, EG_SET_TRIM, "0.75:1.25");
  set (window, EG_SET_VOLUME, "-10");
  shown (window);
  act (window, "view.speed", "0.5");
  assert_near (play_and_measure (window, 0.05).x, 70, 1);
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_stepping (void)
{
  EgWindow *window = window_with_scene ();
  EgPlayer *player = eg_window_player (window);
  g_autoptr (GArray) times_s = watch (window);
  const struct {
    double sought_s; /* or NAN */
    int steps;
    double time_s;
  } moves[] = { { 1.47, 0, 1.4 }, { NAN, 1, 1.5 }, { NAN, -1, 1.4 }, { 0.6, 0, 0.6 },
                { NAN, -2, 0.4 }, { 9, 0, 1.9 },   { NAN, 1, 1.9 } };
  for (guint i = 0; i < G_N_ELEMENTS (moves); i++) {
    if (moves[i].steps)
      eg_player_step (player, moves[i].steps);
    else
      eg_player_seek (player, moves[i].sought_s);
    wait_until (times_s->len > i);
    assert_near (eg_player_time_s (player), moves[i].time_s, 1e-6);
    g_assert_true (eg_stage_content (eg_window_stage (window)) == eg_player_shot (player)->content);
  }
  set (window, EG_SET_WEIGHTING, "A");
  g_assert_null (eg_player_shot (player));
  staged (window);
  gtk_window_destroy (GTK_WINDOW (window));
}

static bool
has_gone_back (const GArray *times_s)
{
  for (guint i = 1; i < times_s->len; i++)
    if (g_array_index (times_s, double, i) < g_array_index (times_s, double, i - 1))
      return true;
  return false;
}

/* It goes on through a change of the map, and the window may close meanwhile. */
static void
test_loop (void)
{
  EgWindow *window = window_with_scene ();
  g_autoptr (GArray) times_s = watch (window);
  set (window, EG_SET_TRIM, "1.2:1.8");
  act (window, "view.loops", NULL);
  act (window, "view.play", NULL);
  wait_until (has_gone_back (times_s));
  set (window, EG_SET_METHOD, "mvdr");
  EgPlayer *player = eg_window_player (window);
  wait_until (eg_player_shot (player) &&
              strstr (eg_player_shot (player)->content->subtitle, "MVDR"));
  g_assert_true (eg_player_is_playing (player));
  for (guint i = 0; i < times_s->len; i++)
    assert_near (g_array_index (times_s, double, i), 1.5, 0.3 + 1e-6);
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_listening (void)
{
  EgWindow *window = window_with_scene ();
  set (window, EG_SET_TRIM, "1.2:1.8");
  shown (window);
  act (window, "view.hearing", "1");
  assert_near (play_and_measure (window, 0.1).x, 86, 0.7);
  eg_document_pick (eg_window_document (window), &(EgVector){ 0, 1, 0 });
  g_assert_cmpfloat (play_and_measure (window, 0.1).x, <, 77);

  act (window, "view.hearing", "2");
  const EgVector ahead = play_and_measure (window, 0.1);
  g_assert_cmpfloat (ahead.y - ahead.x, >, 4);
  set (window, EG_SET_CAMERA_ROTATION, "90,0,0");
  shown (window);
  eg_stage_set_outlook (eg_window_stage (window), (EgOutlook){ true, 90, 0, 90 });
  const EgVector behind = play_and_measure (window, 0.1);
  g_assert_cmpfloat (behind.x - behind.y, >, 4);
  gtk_window_destroy (GTK_WINDOW (window));
}

static double
level_at (EgWindow *window, double time_s)
{
  shown (window);
  eg_player_seek (eg_window_player (window), time_s);
  wait_until (eg_player_shot (eg_window_player (window)));
  return eg_player_shot (eg_window_player (window))->content->markers[0].level_db;
}

/* The settings are the same each time, and the files are not. */
static void
test_nothing_old_is_played (void)
{
  EgWindow *window = window_with_scene ();
  open_file (window, "take.wav");
  const double before_db = level_at (window, 0.5);
  act (window, "view.hearing", "1");
  act (window, "view.play", NULL);
  g_autofree EgTake *louder = eg_take_ambix (2, &RIGHT, 1);
  g_assert_cmpint (rename (eg_take_save (louder, "new.wav"), "take.wav"), ==, 0);
  open_file (window, "take.wav");
  g_assert_false (eg_player_is_playing (eg_window_player (window)));
  assert_near (level_at (window, 0.5) - before_db, 6, 2);
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_refusals (void)
{
  EgWindow *window = window_with_scene ();
  g_setenv ("EARGLOBE_AUDIO_SINK", "no-such-sink", TRUE);
  act (window, "view.play", NULL);
  wait_until (says (window, "GStreamer cannot play"));
  g_assert_false (eg_player_is_playing (eg_window_player (window)));
  staged (window);
  gtk_window_destroy (GTK_WINDOW (window));

  window = window_with_scene ();
  act (window, "view.hearing", "3");
  act (window, "view.play", NULL);
  wait_until (says (window, "port with “Tracker’s OSC port”"));
  gtk_window_destroy (GTK_WINDOW (window));
}

/* An output that never opens. Only one that autoaudiosink has made says why. */
static GstStateChangeReturn
refuse_to_open (GstElement *sink, GstStateChange change)
{
  if (change != GST_STATE_CHANGE_NULL_TO_READY)
    return GST_STATE_CHANGE_SUCCESS;
  if (strstr (GST_OBJECT_NAME (sink), "actual"))
    GST_ELEMENT_ERROR (sink, LIBRARY, INIT, ("No driver"), (NULL));
  return GST_STATE_CHANGE_FAILURE;
}

static void
broken_sink_class_init (gpointer klass, G_GNUC_UNUSED gpointer unused)
{
  gst_element_class_set_static_metadata (klass, "Broken", "Sink/Audio", "Never opens", "Earglobe");
  GST_ELEMENT_CLASS (klass)->change_state = refuse_to_open;
}

static void
broken_sink_init (GTypeInstance *sink, G_GNUC_UNUSED gpointer klass)
{
  gst_element_add_pad (GST_ELEMENT (sink), gst_pad_new ("sink", GST_PAD_SINK));
}

/* Also keeps autoaudiosink from the computer's own outputs. */
static void
offer_only_a_broken_sink (void)
{
  gst_init (NULL, NULL);
  GList *factories = gst_registry_get_feature_list (gst_registry_get (), GST_TYPE_ELEMENT_FACTORY);
  for (const GList *link = factories; link; link = link->next)
    if (strstr (gst_element_factory_get_metadata (link->data, GST_ELEMENT_METADATA_KLASS), "Sink"))
      gst_plugin_feature_set_rank (link->data, GST_RANK_NONE);
  gst_plugin_feature_list_free (factories);
  const GType type = g_type_register_static_simple (
      GST_TYPE_ELEMENT, "EgBrokenSink", sizeof (GstElementClass), broken_sink_class_init,
      sizeof (GstElement), broken_sink_init, 0);
  g_assert_true (gst_element_register (NULL, "brokensink", GST_RANK_PRIMARY, type));
}

static void
test_outputs_that_do_not_open (void)
{
  static const char *const remarks[][2] = { { "", "playback is silent" },
                                            { "brokensink", "GStreamer cannot play" } };
  offer_only_a_broken_sink ();
  g_autofree EgTake *take = eg_take_ambix (2, &LEFT, 1);
  EgWindow *window = window_with (eg_take_save (take, "take.wav"));
  shown (window);
  for (size_t i = 0; i < G_N_ELEMENTS (remarks); i++) {
    g_setenv ("EARGLOBE_AUDIO_SINK", remarks[i][0], TRUE);
    g_autoptr (GString) said = g_string_new (NULL);
    const gulong handler = g_signal_connect_swapped (eg_window_player (window), "remarked",
                                                     G_CALLBACK (g_string_append), said);
    act (window, "view.play", NULL);
    wait_until (said->len > 0 || !eg_player_is_playing (eg_window_player (window)));
    g_assert_nonnull (strstr (said->str, remarks[i][1]));
    g_signal_handler_disconnect (eg_window_player (window), handler);
    eg_player_rest (eg_window_player (window));
  }
  gtk_window_destroy (GTK_WINDOW (window));
}

int
main (int argc, char **argv)
{
  start_application (&argc, &argv);
  g_test_add_func ("/playback/in-step", test_in_step);
  g_test_add_func ("/playback/stepping", test_stepping);
  g_test_add_func ("/playback/loop", test_loop);
  g_test_add_func ("/playback/listening", test_listening);
  g_test_add_func ("/playback/nothing-old-is-played", test_nothing_old_is_played);
  g_test_add_func ("/playback/refusals", test_refusals);
  g_test_add_func ("/playback/outputs-that-do-not-open", test_outputs_that_do_not_open);
  return g_test_run ();
}
