/* Folders, and the review of their events. */
#include <glib/gstdio.h>

#include "eg-search-bar.h"
#include "eg-spectrogram-job.h"
#include "eg-verdicts.h"
#include "window-fixtures.h"

static const double DAY_S = 86400;

/* Two files a day apart, each with a source of its own. */
static EgWindow *
window_with_folder (void)
{
  g_mkdir ("card", 0777);
  g_autofree EgTake *first = eg_take_ambix (2, &WAVES[0], 1);
  g_autofree EgTake *second = eg_take_ambix (2, &WAVES[1], 1);
  eg_take_save (first, "card/20260601_030000.wav");
  eg_take_save (second, "card/20260602_030000.wav");
  return window_with ("card");
}

static void
test_folder (void)
{
  EgWindow *window = window_with_folder ();
  EgDocument *document = eg_window_document (window);
  assert_near (shown (window)->to_s, 2, 1e-6);
  g_assert_false (eg_document_is_modified (document));
  g_autofree EgSpectrogram *overview = eg_spectrogram_job (
      eg_document_settings (document), (EgSpectrogramParams){ 0, INFINITY, 9, 3 }, NULL, NULL);
  assert_near (overview->duration_s, DAY_S + 2, 1e-6);
  assert_near (DAY_S + eg_spectrogram_column_at (overview, DAY_S)->clock_s,
               eg_time_parse_s ("2026-06-02 03:00:00"), 1e-3);
  assert_near (eg_spectrogram_column_at (overview, DAY_S / 2)->sound_from_s, DAY_S, 1e-6);
  for (int column = 0; column < 9; column++) {
    const bool has_sound = column == 0 || column == 8;
    g_assert_true ((overview->columns[column].sound_share > 0) == has_sound);
    g_assert_true ((bool) isfinite (overview->levels_db[9 + column]) == has_sound);
  }
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_decisions (void)
{
  EgWindow *window = window_with_folder ();
  EgDocument *document = eg_window_document (window);
  EgReview *review = eg_window_review (window);
  shown (window);
  set (window, EG_SET_ANNOTATIONS,
       eg_test_write ("events.txt",
                      "Begin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tHigh Freq (Hz)\n"
                      "86400.5\t86401.5\t3000\t5000\n0.2\t0.8\t700\t1300\n1\t1.6\t700\t1300\n",
                      -1));
  act (window, "view.side", "'review'");
  wait_until (says (window, "3 left · 0 kept"));
  eg_review_go (review, 2);
  g_assert_true (eg_player_is_playing (eg_window_player (window)));
  assert_near (shown (window)->from_s, DAY_S + 0.5, 1e-6);
  assert_near (shown (window)->band.low_hz, 3000, 1e-6);
  const EgOutlook outlook = eg_stage_outlook (eg_window_stage (window));
  g_assert_true (outlook.is_perspective);
  assert_direction (eg_direction (outlook.yaw_deg, outlook.pitch_deg), eg_direction (-100, 30), 1);

  g_assert_true (eg_review_decide (review, EG_KEPT, "cod, \"young\"", NULL));
  g_assert_cmpint (eg_review_place (review), ==, 0);
  g_assert_true (eg_review_decide (review, EG_REJECTED, NULL, NULL));
  eg_review_go (review, 2);
  eg_review_go (review, 1);
  act (window, "file.undo", NULL);
  wait_until (says (window, "2 left · 1 kept · 0 rejected"));
  g_assert_cmpint (eg_review_place (review), ==, 0);
  g_assert_true (eg_document_save (document, "dive.earglobe", NULL));
  gtk_window_destroy (GTK_WINDOW (window));

  window = window_with ("dive.earglobe");
  review = eg_window_review (window);
  wait_until (says (window, "2 left · 1 kept · 0 rejected"));
  g_assert_cmpint (eg_review_place (review), ==, 0);
  g_assert_cmpstr (eg_review_quick_name (review, 0), ==, "cod, \"young\"");
  g_assert_cmpint (eg_annotations_items (eg_review_table (review))->verdict, ==, EG_KEPT);
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
answer (const char *heading, const char *response)
{
  g_autoptr (GList) windows = gtk_window_list_toplevels ();
  GtkWidget *question = NULL;
  for (const GList *link = windows; link && !question; link = link->next)
    question = find (link->data, ADW_TYPE_MESSAGE_DIALOG, "heading", heading);
  g_assert_nonnull (question);
  adw_message_dialog_response (ADW_MESSAGE_DIALOG (question), response);
  gtk_window_destroy (GTK_WINDOW (question));
}

/* The search cannot end before the main loop runs again. */
static void
test_closing_asks_about_a_search (void)
{
  g_autoptr (EgWindow) window = g_object_ref (window_with_folder ());
  shown (window);
  GtkWidget *bar = find (GTK_WIDGET (window), EG_TYPE_SEARCH_BAR, "name", "");
  eg_search_bar_start (EG_SEARCH_BAR (bar), (EgSearchScope){ 0 });
  gtk_window_close (GTK_WINDOW (window));
  answer ("Stop the Search?", "close");
  g_assert_true (gtk_widget_get_visible (GTK_WIDGET (window)) && gtk_widget_get_visible (bar));
  gtk_window_close (GTK_WINDOW (window));
  answer ("Stop the Search?", "discard");
  wait_until (!gtk_widget_get_visible (GTK_WIDGET (window)));
}

int
main (int argc, char **argv)
{
  start_application (&argc, &argv);
  g_test_add_func ("/review/folder", test_folder);
  g_test_add_func ("/review/decisions", test_decisions);
  g_test_add_func ("/review/closing-asks-about-a-search", test_closing_asks_about_a_search);
  return g_test_run ();
}
