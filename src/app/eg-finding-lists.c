#include "eg-finding-lists.h"

#include "eg-lettering.h"

enum {
  MOST_ANNOTATIONS = 12
};

static GtkWidget *
add_row (const EgFindingList *list, const char *number, const char *title, const char *subtitle)
{
  g_autofree char *markup = g_markup_escape_text (title, -1);
  GtkWidget *row = g_object_new (ADW_TYPE_ACTION_ROW, "title", markup, "title-lines", 2, "subtitle",
                                 subtitle, NULL);
  if (number)
    adw_action_row_add_prefix (ADW_ACTION_ROW (row),
                               g_object_new (GTK_TYPE_LABEL, "label", number, "css-classes",
                                             (const char *[]){ "heading", NULL }, NULL));
  gtk_list_box_append (list->rows, row);
  return row;
}

static void
set_action (GtkWidget *row, const char *action, int target)
{
  gtk_list_box_row_set_activatable (GTK_LIST_BOX_ROW (row), TRUE);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (row), "i", target);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (row), action);
}

static void
show_ranks (const EgFindingList *list, const EgFindings *findings)
{
  const double attainable_db = findings ? eg_attainable_db (findings->ranking->all) : NAN;
  gtk_widget_set_visible (GTK_WIDGET (list->group), isfinite (attainable_db));
  if (!findings || !isfinite (attainable_db))
    return;
  g_autofree char *all = g_strdup_printf (_ ("Together they could cancel %s dB."),
                                          eg_number_fixed (attainable_db, 1).text);
  adw_preferences_group_set_description (list->group, all);
  for (int rank = 0; rank < findings->ranking->count; rank++) {
    g_autofree char *adds = g_strdup_printf (
        _ ("adds %s dB"), eg_number_fixed (eg_findings_added_db (findings, rank), 1).text);
    add_row (list, eg_number (rank + 1).text, eg_findings_sensor (findings, rank)->label, adds);
  }
}

/* The picture may be of one moment, so the list says its seconds. */
static void
show_sources (const EgFindingList *list, const EgViewJob *view)
{
  const EgFigureContent *content = view ? view->content : NULL;
  g_autofree char *seconds =
      view ? g_strdup_printf (_ ("Averaged from %s to %s s"),
                              eg_lettering_short_number (view->result->from_s).text,
                              eg_lettering_short_number (view->result->to_s).text)
           : NULL;
  adw_preferences_group_set_description (list->group, seconds);
  gtk_widget_set_visible (GTK_WIDGET (list->group), content != NULL);
  for (int i = 0; content && i < content->marker_count; i++) {
    const EgMarker *source = &content->markers[i];
    g_autofree char *level =
        g_strdup_printf ("%s %s", eg_number_fixed (source->level_db, 1).text, content->unit);
    g_autofree char *direction =
        g_strdup_printf (_ ("azimuth %s°, elevation %s°"),
                         eg_number_fixed (eg_azimuth_deg (source->direction), 1).text,
                         eg_number_fixed (eg_elevation_deg (source->direction), 1).text);
    set_action (add_row (list, eg_number (i + 1).text, level, direction), "view.examine", i);
  }
}

static void
show_annotations (const EgFindingList *list, const EgViewJob *view)
{
  int count = 0;
  for (int i = 0; view && i < eg_annotations_count (view->annotations); i++) {
    const EgAnnotation *item = &eg_annotations_items (view->annotations)[i];
    if (!eg_annotation_overlaps (item, view->result->from_s, view->result->to_s) ||
        ++count > MOST_ANNOTATIONS)
      continue;
    g_autofree char *seconds =
        g_strdup_printf ("%s–%s s", eg_lettering_short_number (item->begin_s).text,
                         eg_lettering_short_number (item->end_s).text);
    GtkWidget *row = add_row (list, NULL, item->text, seconds);
    adw_action_row_add_suffix (ADW_ACTION_ROW (row),
                               gtk_image_new_from_icon_name ("document-edit-symbolic"));
    set_action (row, "view.edit-annotation", i);
  }
  g_autofree char *more =
      g_strdup_printf (_ ("The first %d of %d in the chosen seconds."), MOST_ANNOTATIONS, count);
  adw_preferences_group_set_description (
      list->group,
      count == 0
          ? _ ("Drag a box on the spectrogram and press Annotate, or double-click the picture.")
      : count > MOST_ANNOTATIONS ? more
                                 : NULL);
  gtk_widget_set_visible (GTK_WIDGET (list->rows), count > 0);
}

/* What is listed is of the old map until the new one is there, and greyed meanwhile. */
void
eg_show_findings (const EgFindingLists *lists, EgDocument *document)
{
  const EgFindingList *const all[] = { &lists->sources, &lists->ranks, &lists->annotations };
  const EgViewJob *view = eg_document_view (document);
  const bool is_ready = eg_document_state (document) == EG_DOCUMENT_READY;
  const bool stays = view && !is_ready;
  for (size_t i = 0; i < G_N_ELEMENTS (all); i++) {
    gtk_widget_set_sensitive (GTK_WIDGET (all[i]->rows), is_ready);
    for (GtkListBoxRow *row; !stays && (row = gtk_list_box_get_row_at_index (all[i]->rows, 0));)
      gtk_list_box_remove (all[i]->rows, GTK_WIDGET (row));
  }
  gtk_widget_set_sensitive (GTK_WIDGET (lists->ranks.group), is_ready);
  if (stays)
    return;
  show_sources (&lists->sources, view);
  show_ranks (&lists->ranks, view ? view->result->findings : NULL);
  show_annotations (&lists->annotations, view);
}
