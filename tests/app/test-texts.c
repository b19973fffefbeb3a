/* What a user has named stays text in the window. GTK warns of markup that it cannot parse, and
 * its warnings are fatal. */
#include "eg-input-rows.h"
#include "eg-opened-paths.h"
#include "window-fixtures.h"

#define ODD "<b>R&D_"

static int
count_labels (GtkWidget *widget, const char *text)
{
  const char *own = GTK_IS_LABEL (widget) ? gtk_label_get_text (GTK_LABEL (widget)) : "";
  g_assert_null (strstr (own, "&amp;"));
  int count = strstr (own, text) != NULL;
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child;
       child = gtk_widget_get_next_sibling (child))
    count += count_labels (child, text);
  return count;
}

#define wait_for_label(window, text) wait_until (count_labels (GTK_WIDGET (window), text) > 0)

static void
test_names (void)
{
  eg_test_write (ODD "array.csv", "x,y,z\n.1,.1,.1\n.1,-.1,-.1\n-.1,.1,-.1\n-.1,-.1,.1\n", -1);
  g_autofree EgTake *take = eg_take_ambix (2, WAVES, 1);
  EgWindow *window = window_with (eg_take_save (take, ODD "take.wav"));
  set (window, EG_SET_OCTAVE, "1000");
  set (window, EG_SET_CHANNELS, "1-4");
  set (window, EG_SET_ARRAY, ODD "array.csv");
  set (window, EG_SET_REFERENCES, "5");
  set (window, EG_SET_REFERENCE_NAMES, ODD "engine");
  set (window, EG_SET_COHERENT_WITH, "5");
  set (window, EG_SET_TITLE, ODD "title");
  set (window, EG_SET_ANNOTATIONS,
       eg_test_write (ODD "labels.txt",
                      "Begin Time (s)\tEnd Time (s)\tAnnotation\n0.2\t0.8\t" ODD "knock\n", -1));
  shown (window);
  wait_for_label (window, ODD "take.wav");
  wait_for_label (window, ODD "array.csv");
  wait_for_label (window, ODD "engine");
  wait_for_label (window, ODD "knock");

  act (window, "view.side", "'review'");
  wait_for_label (window, "1 left");
  eg_review_go (eg_window_review (window), 0);
  g_assert_true (eg_review_decide (eg_window_review (window), EG_KEPT, ODD "cod", NULL));
  wait_for_label (window, ODD "cod");

  set (window, EG_SET_SECOND_RECORDING, eg_test_write (ODD "second.wav", "no sound", -1));
  act (window, "view.mode", "'compare'");
  wait_for_label (window, ODD "second.wav");
  act (window, "view.mode", "'array'");
  set (window, EG_SET_ARRAY, ODD "lost.csv");
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_FAILED);
  wait_for_label (window, "Where Is " ODD "lost.csv");
  gtk_window_destroy (GTK_WINDOW (window));
}

/* The row shows its choice as a subtitle. */
static void
test_device_name (void)
{
  g_autoptr (GtkWidget) rows = g_object_ref_sink (g_object_new (EG_TYPE_INPUT_ROWS, NULL));
  GtkWidget *device = find (rows, ADW_TYPE_COMBO_ROW, "name", "--device");
  gtk_string_list_append (GTK_STRING_LIST (adw_combo_row_get_model (ADW_COMBO_ROW (device))),
                          ODD "card");
  g_assert_cmpstr (adw_action_row_get_subtitle (ADW_ACTION_ROW (device)), ==, ODD "card");
  g_assert_cmpint (count_labels (device, ODD "card"), >, 0);
}

static void
test_arguments (void)
{
  const char *const given[] = { "earglobe", eg_test_write ("file:x", "", 0), "--demo",
                                "file:///absent.wav", NULL };
  g_auto (GStrv) arguments = eg_arguments_as_paths (given);
  const char *const expected[] = { "earglobe", "./file:x", "--demo", "file:///absent.wav", NULL };
  g_assert_cmpstrv (arguments, expected);
}

int
main (int argc, char **argv)
{
  start_application (&argc, &argv);
  g_test_add_func ("/texts/names", test_names);
  g_test_add_func ("/texts/device-name", test_device_name);
  g_test_add_func ("/texts/arguments", test_arguments);
  return g_test_run ();
}
