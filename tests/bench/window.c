/* Works the real window and prints what it timed, a name and a number on each line.
 * Takes an em32 RECORDING and CLIPs. With one argument it ends once the window is up, and with none
 * once an empty one is. */
#include <stdio.h>

#include "eg-export-dialog.h"
#include "eg-shader-view.h"
#include "eg-window.h"

static const double QUIET_S = 2.5; /* for which a user looks at a map before changing it */

static EgWindow *window;
static double longest_hold_s;
static gint64 woken_us;
static const char *painted_subtitle = "";
static int painted_moments;

static double
seconds_since (gint64 start_us)
{
  return (double) (g_get_monotonic_time () - start_us) / G_USEC_PER_SEC;
}

/* The main loop is held from one poll to the next. */
static int
poll_and_time (GPollFD *descriptors, guint count, int timeout_ms)
{
  longest_hold_s = fmax (longest_hold_s, seconds_since (woken_us));
  const int ready = g_poll (descriptors, count, timeout_ms < 0 ? 20 : MIN (timeout_ms, 20));
  woken_us = g_get_monotonic_time ();
  return ready;
}

static void
on_painted (void)
{
  static double last_s;
  const EgFigureContent *content = eg_stage_content (eg_window_stage (window));
  const double time_s = eg_player_time_s (eg_window_player (window));
  painted_subtitle = g_intern_string (content ? content->subtitle : "");
  painted_moments += eg_player_shot (eg_window_player (window)) && time_s != last_s;
  last_s = time_s;
}

static void
settle (void)
{
  while (eg_document_state (eg_window_document (window)) == EG_DOCUMENT_BUSY)
    g_main_context_iteration (NULL, TRUE);
  g_assert_cmpint (eg_document_state (eg_window_document (window)), ==, EG_DOCUMENT_READY);
  for (const gint64 start_us = g_get_monotonic_time (); seconds_since (start_us) < QUIET_S;)
    g_main_context_iteration (NULL, TRUE);
}

static void
report_hold (const char *name)
{
  printf ("%s: longest hold\t%f\n", name, longest_hold_s);
  longest_hold_s = 0;
}

/* Until a frame is painted whose caption has the new `words`. The baseline is the map job. */
static void
change (const char *kind, const char *key, const char *value, const char *words)
{
  EgDocument *document = eg_window_document (window);
  gint64 start_us = g_get_monotonic_time ();
  g_assert_true (eg_document_set (document, eg_setting_find (key), value, NULL));
  while (!strstr (painted_subtitle, words))
    g_main_context_iteration (NULL, TRUE);
  const double shown_s = seconds_since (start_us);
  settle ();
  start_us = g_get_monotonic_time ();
  eg_map_result_unref (eg_map_job (eg_document_settings (document), NULL, NULL));
  printf ("%s\t%f\t%f\t%s %s\n", kind, shown_s, seconds_since (start_us), key, value);
  woken_us = g_get_monotonic_time ();
}

static void
play (const char *clip, const char *view, const char *hearing)
{
  EgPlayer *player = eg_window_player (window);
  eg_document_set (eg_window_document (window), EG_SET_BACKGROUND, clip, NULL);
  gtk_widget_activate_action (GTK_WIDGET (window), "view.mode", "s", view);
  g_object_set (player, "hearing", g_str_equal (hearing, "plain") ? EG_HEAR_PLAIN : EG_HEAR_SCENE,
                NULL);
  settle ();
  const int late_blocks = eg_player_late_sound_blocks (player);
  const gint64 start_us = g_get_monotonic_time ();
  longest_hold_s = painted_moments = 0;
  eg_player_set_playing (player, true);
  while (!eg_player_shot (player) && eg_player_is_playing (player))
    g_main_context_iteration (NULL, TRUE);
  const double waited_s = seconds_since (start_us);
  while (eg_player_is_playing (player))
    g_main_context_iteration (NULL, TRUE);
  printf ("playback\t%d\t%d\t%f\t%f\t%s\t%s, %s\n", painted_moments,
          eg_player_late_sound_blocks (player) - late_blocks, longest_hold_s, waited_s, clip, view,
          hearing);
}

static void
work (const char *recording, char **clips)
{
  EgDocument *document = eg_window_document (window);
  eg_document_open (document, (const char *const[]){ recording, clips[0], NULL }, NULL);
  eg_document_set_content (document, EG_SET_ARRAY, "em32");
  eg_document_set (document, EG_SET_OFFSET, "0", NULL);
  settle ();
  report_hold ("opening");
  change ("stored", "weighting", "A", "A-weighted");
  change ("stored", "method", "mvdr", "MVDR");
  change ("stored", "octave", "1000", "708–1413");
  change ("stored", "method", "music", "MUSIC");
  change ("stored", "band", "200:5000", "200–5000");
  change ("stored", "method", "sps", "SPS");
  change ("stored", "method", "pwd", "PWD");
  change ("stored", "band", "20:20000", "20–20000");
  change ("read again", "trim", "5:55", "· 5–");
  change ("read again", "method", "iv", "IV");
  change ("read again", "trim", "0:60", "· 0–");
  report_hold ("changes");
  eg_document_set (document, EG_SET_METHOD, NULL, NULL);
  eg_document_set (document, EG_SET_BANDS, "narrow", NULL);
  settle ();
  eg_document_pick (document, &(EgVector){ 1, 0, 0 });
  for (int i = 0; i < 3; i++)
    settle ();
  eg_document_pick (document, NULL);
  report_hold ("narrow spectrum");
  GtkWindow *dialog = eg_export_dialog_new (GTK_WINDOW (window), document, EG_EXPORT_VIDEO);
  gtk_window_present (dialog);
  settle ();
  gtk_window_destroy (dialog);
  report_hold ("export dialog");
  play (clips[0], "panorama", "plain");
  eg_document_set (document, EG_SET_TRIM, "0:20", NULL);
  play (clips[0], "perspective", "headphones");
  for (clips++; *clips; clips++)
    play (*clips, "panorama", "headphones");
}

int
main (int argc, char **argv)
{
  g_autoptr (AdwApplication) application = adw_application_new (NULL, G_APPLICATION_NON_UNIQUE);
  g_assert_true (g_application_register (G_APPLICATION (application), NULL, NULL));
  if (argc > 1)
    eg_avoid_emulated_opengl ();
  GtkWindow *shown = argc > 1 ? GTK_WINDOW (window = eg_window_new (GTK_APPLICATION (application)))
                              : GTK_WINDOW (adw_window_new ());
  gtk_window_present (shown);
  GdkFrameClock *clock = gtk_widget_get_frame_clock (GTK_WIDGET (shown));
  while (gdk_frame_clock_get_frame_counter (clock) < 1)
    g_main_context_iteration (NULL, TRUE);
  if (argc < 3)
    return 0;
  g_signal_connect (clock, "after-paint", G_CALLBACK (on_painted), NULL);
  woken_us = g_get_monotonic_time ();
  g_main_context_set_poll_func (NULL, poll_and_time);
  work (argv[1], argv + 2);
  gtk_window_destroy (shown);
  return 0;
}
