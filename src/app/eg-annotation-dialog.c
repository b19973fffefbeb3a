#include "eg-annotation-dialog.h"

#include "eg-annotation-edits.h"
#include "eg-notices.h"
#include "eg-number.h"

typedef enum {
  FIELD_TEXT,
  FIELD_BEGIN,
  FIELD_END,
  FIELD_AZIMUTH,
  FIELD_ELEVATION,
  FIELDS,
} Field;

static const double MOMENT_S = 1;

typedef struct {
  AdwMessageDialog *dialog;
  GtkWidget *parent;
  EgDocument *document;
  int index;
  EgBand band;
  double times_s[2]; /* with all their decimals */
  GtkEditable *fields[FIELDS];
  EgNumberText angles[2]; /* as they were offered */
} Form;

static const char *
text_of (const Form *form, Field field)
{
  return gtk_editable_get_text (form->fields[field]);
}

static EgNumberText
shown_time (double time_s)
{
  return eg_number (eg_round_to (time_s, 6));
}

/* Marks the fields that are wrong. The item borrows the waypoint, and its text is to be freed. */
static bool
read_form (const Form *form, EgAnnotation *item, EgWaypoint *waypoint)
{
  double numbers[FIELDS] = { 0 };
  bool is_good[FIELDS];
  for (Field field = FIELD_BEGIN; field < FIELDS; field++) {
    g_autofree char *text = g_strdelimit (g_strdup (text_of (form, field)), ",", '.');
    is_good[field] = eg_number_parse (g_strstrip (text), &numbers[field]);
  }
  for (Field field = FIELD_BEGIN; field <= FIELD_END; field++)
    if (g_str_equal (text_of (form, field), shown_time (form->times_s[field - FIELD_BEGIN]).text))
      numbers[field] = form->times_s[field - FIELD_BEGIN];
  const bool has_angles = *text_of (form, FIELD_AZIMUTH) || *text_of (form, FIELD_ELEVATION);
  is_good[FIELD_END] &= numbers[FIELD_END] >= numbers[FIELD_BEGIN];
  is_good[FIELD_AZIMUTH] =
      !has_angles || (is_good[FIELD_AZIMUTH] && fabs (numbers[FIELD_AZIMUTH]) <= 360);
  is_good[FIELD_ELEVATION] =
      !has_angles || (is_good[FIELD_ELEVATION] && fabs (numbers[FIELD_ELEVATION]) <= 90);
  *waypoint = (EgWaypoint){ numbers[FIELD_BEGIN],
                            eg_direction (numbers[FIELD_AZIMUTH], numbers[FIELD_ELEVATION]) };
  *item = (EgAnnotation){ numbers[FIELD_BEGIN], numbers[FIELD_END],
                          form->band,           g_strstrip (g_strdup (text_of (form, FIELD_TEXT))),
                          has_angles,           .waypoints = waypoint };
  bool is_whole = *item->text;
  for (Field field = FIELD_BEGIN; field < FIELDS; field++) {
    (is_good[field] ? gtk_widget_remove_css_class
                    : gtk_widget_add_css_class) (GTK_WIDGET (form->fields[field]), "error");
    is_whole &= is_good[field];
  }
  return is_whole;
}

static void
check_form (const Form *form)
{
  EgAnnotation item;
  EgWaypoint waypoint;
  adw_message_dialog_set_response_enabled (form->dialog, "keep",
                                           read_form (form, &item, &waypoint));
  g_free (item.text);
}

static void
on_response (const Form *form, const char *response)
{
  g_autoptr (GError) error = NULL;
  EgAnnotation item;
  EgWaypoint waypoint;
  const bool is_whole = read_form (form, &item, &waypoint);
  const bool is_turned = !g_str_equal (text_of (form, FIELD_AZIMUTH), form->angles[0].text) ||
                         !g_str_equal (text_of (form, FIELD_ELEVATION), form->angles[1].text);
  if (g_str_equal (response, "keep") && is_whole)
    eg_put_annotation (form->document, form->index, &item, is_turned, &error);
  else if (g_str_equal (response, "delete"))
    eg_delete_annotation (form->document, form->index, &error);
  g_free (item.text);
  if (error)
    eg_tell (form->parent, error->message);
}

static void
fill_form (Form *form, GtkBuilder *builder, const EgAnnotation *item)
{
  static const char *const names[FIELDS] = { "text", "begin", "end", "azimuth", "elevation" };
  if (item->waypoint_count > 0) {
    form->angles[0] = eg_number_fixed (eg_azimuth_deg (item->waypoints[0].direction), 1);
    form->angles[1] = eg_number_fixed (eg_elevation_deg (item->waypoints[0].direction), 1);
  }
  if (item->waypoint_count > 1)
    gtk_label_set_text (GTK_LABEL (gtk_builder_get_object (builder, "note")),
                        _ ("This label travels, and the angles are where it starts."));
  const EgNumberText begin = shown_time (item->begin_s), end = shown_time (item->end_s);
  const char *const texts[FIELDS] = { item->text, begin.text, end.text, form->angles[0].text,
                                      form->angles[1].text };
  for (Field field = 0; field < FIELDS; field++) {
    form->fields[field] = GTK_EDITABLE (gtk_builder_get_object (builder, names[field]));
    gtk_editable_set_text (form->fields[field], texts[field]);
    g_signal_connect_swapped (form->fields[field], "changed", G_CALLBACK (check_form), form);
  }
  check_form (form);
}

static void
ask (GtkWidget *widget, EgDocument *document, int index, const EgAnnotation *item)
{
  g_autoptr (GtkBuilder) builder =
      gtk_builder_new_from_resource ("/app/earglobe/Earglobe/annotation-dialog.ui");
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG (gtk_builder_get_object (builder, "dialog"));
  const bool is_new = index == EG_NEW_ANNOTATION;
  Form *form = g_new (Form, 1);
  *form = (Form){ dialog,
                  GTK_WIDGET (gtk_widget_get_root (widget)),
                  document,
                  index,
                  .band = item->band,
                  .times_s = { item->begin_s, item->end_s } };
  g_object_set_data_full (G_OBJECT (dialog), "form", form, g_free);
  adw_message_dialog_set_heading (dialog, is_new ? _ ("New Annotation") : _ ("Annotation"));
  adw_message_dialog_add_response (dialog, "cancel", _ ("_Cancel"));
  if (!is_new) {
    adw_message_dialog_add_response (dialog, "delete", _ ("_Delete"));
    adw_message_dialog_set_response_appearance (dialog, "delete", ADW_RESPONSE_DESTRUCTIVE);
  }
  adw_message_dialog_add_response (dialog, "keep", is_new ? _ ("_Add") : _ ("_Apply"));
  adw_message_dialog_set_response_appearance (dialog, "keep", ADW_RESPONSE_SUGGESTED);
  fill_form (form, builder, item);
  g_signal_connect_swapped (dialog, "response", G_CALLBACK (on_response), form);
  gtk_window_set_transient_for (GTK_WINDOW (dialog), GTK_WINDOW (form->parent));
  gtk_window_present (GTK_WINDOW (dialog));
  gtk_widget_grab_focus (GTK_WIDGET (form->fields[FIELD_TEXT]));
}

void
eg_ask_for_annotation (GtkWidget *widget, EgDocument *document, EgPlayer *player,
                       const EgVector *direction)
{
  if (eg_document_state (document) != EG_DOCUMENT_READY)
    return;
  eg_player_set_playing (player, false);
  const EgViewJob *view = eg_document_view (document);
  const EgMapResult *result = view->result;
  const bool is_moment = eg_player_shot (player) && !eg_settings_has (view->settings, EG_SET_TRIM);
  const EgFigureContent *content = is_moment ? eg_player_shot (player)->content : view->content;
  const double from_s =
      is_moment ? floor (1000 * eg_player_time_s (player)) / 1000 : eg_round_to (result->from_s, 6);
  const double to_s = is_moment ? fmin (from_s + MOMENT_S, result->to_s) : result->to_s;
  if (!direction && content->marker_count > 0)
    direction = &content->markers[0].direction;
  EgWaypoint waypoint = { from_s, direction ? *direction : eg_direction (0, 0) };
  const EgBand band = { eg_round_to (result->band.low_hz, 1),
                        eg_round_to (result->band.high_hz, 1) };
  ask (widget, document, EG_NEW_ANNOTATION,
       &(EgAnnotation){ from_s, eg_round_to (to_s, 6), band, (char *) "", direction != NULL,
                        .waypoints = &waypoint });
}

void
eg_ask_to_change_annotation (GtkWidget *widget, EgDocument *document, int index)
{
  const EgAnnotations *shown = eg_shown_annotations (document);
  if (shown && index < eg_annotations_count (shown))
    ask (widget, document, index, &eg_annotations_items (shown)[index]);
}
