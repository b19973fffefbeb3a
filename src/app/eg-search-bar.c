#include "eg-search-bar.h"

#include "eg-annotate-job.h"
#include "eg-events-job.h"
#include "eg-limits.h"
#include "eg-notices.h"
#include "eg-tasks.h"
#include "eg-verdicts.h"

enum {
  INTERVAL_MS = 200,
  MOST_TABLE_BYTES = EG_MAX_TEXT_BYTES / 4 * 3, /* which leaves a project room for names */
};

typedef struct {
  EgSettings *settings; /* of the search */
  double renew_from_s;
  double renew_to_s;
  int permille; /* atomic */
  EgAnnotations *found;
  GPtrArray *warnings;
  GError *error;

  EgSettings *joined; /* those whose annotations the events join */
  EgAnnotations *merged;
  char *text;
  EgMerger merger;
} Search;

struct _EgSearchBar {
  GtkBox parent;
  EgDocument *document;
  EgReview *review;
  Search *search; /* or NULL */
  GCancellable *cancellable;
  guint source;
  GtkProgressBar *progress;
};

G_DEFINE_FINAL_TYPE (EgSearchBar, eg_search_bar, GTK_TYPE_BOX)

static void
clear_merging (Search *search)
{
  g_clear_pointer (&search->joined, eg_settings_free);
  g_clear_pointer (&search->merged, eg_annotations_free);
  g_clear_pointer (&search->text, g_free);
}

static void
search_clear (gpointer data)
{
  Search *search = data;
  clear_merging (search);
  eg_settings_free (search->settings);
  g_clear_pointer (&search->found, eg_annotations_free);
  g_ptr_array_unref (search->warnings);
  g_clear_error (&search->error);
}

static void
search_unref (gpointer search)
{
  g_rc_box_release_full (search, search_clear);
}

static void
stop (EgSearchBar *self)
{
  eg_stop_latest (&self->cancellable);
  g_clear_handle_id (&self->source, g_source_remove);
  g_clear_pointer (&self->search, search_unref);
}

static void
finish (EgSearchBar *self)
{
  stop (self);
  gtk_widget_set_visible (GTK_WIDGET (self), FALSE);
}

static void
find_events (gpointer data, GCancellable *cancellable)
{
  Search *search = data;
  const EgProgress progress = eg_progress_watched (cancellable, &search->permille);
  search->found = eg_events_job (search->settings, &progress, search->warnings, &search->error);
}

/* The table is read back, since a project must not hold one that would not open again. */
static void
merge_events (gpointer data, G_GNUC_UNUSED GCancellable *cancellable)
{
  Search *search = data;
  g_autoptr (EgAnnotations) old = eg_annotations_of_settings (search->joined, NULL, &search->error);
  if (!old)
    return;
  g_autoptr (EgAnnotations) merged = eg_annotations_merge (old, search->found, search->renew_from_s,
                                                           search->renew_to_s, &search->merger);
  search->text = eg_annotations_to_csv (merged);
  if (strlen (search->text) > MOST_TABLE_BYTES)
    eg_set_error (&search->error, EG_ERROR_INPUT,
                  _ ("%d events are more than a project can hold; raise the threshold, or search "
                     "fewer seconds"),
                  eg_annotations_count (merged));
  else
    search->merged = eg_annotations_parse (search->text, _ ("Annotations"), NULL, &search->error);
}

static void
report (EgSearchBar *self, const Search *search)
{
  const EgMerger merger = search->merger;
  g_autofree char *outcome =
      merger.added + merger.known == 0
          ? g_strdup (_ ("No events were found. Try a lower threshold or another band."))
      : merger.known + merger.removed == 0
          ? g_strdup_printf (
                g_dngettext (GETTEXT_PACKAGE, "Found %d event", "Found %d events", merger.added),
                merger.added)
          : g_strdup_printf (_ ("New events: %d. In the list already: %d. Removed: %d."),
                             merger.added, merger.known, merger.removed);
  g_autoptr (GString) text = g_string_new (NULL);
  eg_append_fresh_warnings (text, search->warnings, eg_document_warnings (self->document));
  if (text->len > 0)
    eg_alert (GTK_WIDGET (self), outcome, text->str);
  else
    eg_tell (GTK_WIDGET (self), outcome);
}

static void
go_on (GObject *owner, gpointer data)
{
  static const EgTaskKind merging = { merge_events, go_on, search_unref };
  EgSearchBar *self = EG_SEARCH_BAR (owner);
  Search *search = data;
  const EgSettings *settings = eg_document_settings (self->document);
  if (search->error) {
    finish (self);
    eg_alert (GTK_WIDGET (self), _ ("Cannot Find Events"), search->error->message);
    return;
  }
  if (!search->joined || !eg_settings_agree_in (search->joined, settings, EG_GROUP_ANNOTATIONS)) {
    clear_merging (search);
    search->joined = eg_settings_copy (settings);
    eg_run_latest (owner, &self->cancellable, &merging, g_rc_box_acquire (search));
    return;
  }
  const bool is_watched = gtk_widget_get_mapped (GTK_WIDGET (self));
  finish (self);
  report (self, search);
  /* Somebody who is at an event must not find another under the next key. */
  const bool goes =
      is_watched && search->merger.added > 0 && eg_review_place (self->review) == EG_NO_PLACE;
  if (search->merger.added + search->merger.removed > 0)
    eg_review_adopt (self->review, search->merged, search->text,
                     goes ? eg_annotations_count (search->merged) - search->merger.added
                          : EG_NO_PLACE);
}

static gboolean
show_progress (gpointer user_data)
{
  const EgSearchBar *self = user_data;
  gtk_progress_bar_set_fraction (self->progress,
                                 g_atomic_int_get (&self->search->permille) / 1000.0);
  return G_SOURCE_CONTINUE;
}

void
eg_search_bar_start (EgSearchBar *self, EgSearchScope scope)
{
  static const EgTaskKind finding = { find_events, go_on, search_unref };
  const EgSettings *all = eg_document_settings (self->document);
  EgSettings *settings = eg_settings_copy (all);
  eg_settings_keep (settings, EG_TAKEN_TO_DETECT);
  for (EgSettingId id = EG_SET_BAND; id <= EG_SET_THIRD; id++)
    eg_settings_set (settings, id, NULL, NULL);
  eg_settings_set (settings, EG_SET_BAND, eg_settings_text (all, EG_SET_EVENT_BAND), NULL);
  if (!scope.is_in_chosen_seconds)
    eg_settings_set (settings, EG_SET_TRIM, NULL, NULL);
  stop (self);
  self->search = g_rc_box_new (Search);
  *self->search = (Search){ settings, NAN, NAN, .warnings = eg_warnings_new () };
  if (scope.renews) {
    self->search->renew_from_s = -INFINITY;
    self->search->renew_to_s = INFINITY;
    eg_settings_span (settings, EG_SET_TRIM, &self->search->renew_from_s,
                      &self->search->renew_to_s);
  }
  eg_run_latest (G_OBJECT (self), &self->cancellable, &finding, g_rc_box_acquire (self->search));
  self->source = g_timeout_add (INTERVAL_MS, show_progress, self);
  show_progress (self);
  gtk_widget_set_visible (GTK_WIDGET (self), TRUE);
}

/* Times and directions of another way to read the files would be wrong in this one. */
static void
show_document (EgSearchBar *self)
{
  if (!self->search)
    return;
  g_autoptr (EgSettings) now = eg_settings_copy (eg_document_settings (self->document));
  eg_settings_set (now, EG_SET_TRIM, eg_settings_text (self->search->settings, EG_SET_TRIM), NULL);
  if (eg_settings_agree_in (now, self->search->settings, EG_GROUP_READING))
    return;
  finish (self);
  eg_tell (GTK_WIDGET (self),
           _ ("The search for events has stopped, since the recording or its array has changed"));
}

void
eg_search_bar_set_parts (EgSearchBar *self, EgDocument *document, EgReview *review)
{
  self->document = document;
  self->review = review;
  g_signal_connect_object (document, "changed", G_CALLBACK (show_document), self,
                           G_CONNECT_SWAPPED);
}

static void
unroot (GtkWidget *widget)
{
  stop (EG_SEARCH_BAR (widget));
  GTK_WIDGET_CLASS (eg_search_bar_parent_class)->unroot (widget);
}

static void
eg_search_bar_class_init (EgSearchBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  widget_class->unroot = unroot;
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/search-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, EgSearchBar, progress);
  gtk_widget_class_bind_template_callback (widget_class, finish);
}

static void
eg_search_bar_init (EgSearchBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
