#include "eg-review.h"

#include "eg-annotate-job.h"
#include "eg-tasks.h"
#include "eg-verdicts.h"

enum {
  DECIMALS = 6
};

static const double SHORTEST_PLAY_S = 0.5;

struct _EgReview {
  GObject parent;
  EgDocument *document;
  EgSettings *known;     /* those of the table, or of the one that is being read; or NULL */
  GCancellable *reading; /* NULL once it is read */
  EgAnnotations *table;
  int *order; /* [items], their indices */
  int count;
  int place;
  char *names[EG_QUICK_NAMES];
};

static GType
get_item_type (G_GNUC_UNUSED GListModel *model)
{
  return G_TYPE_OBJECT;
}

static guint
get_n_items (GListModel *model)
{
  return EG_REVIEW (model)->count;
}

static gpointer
get_item (GListModel *model, guint place)
{
  return place < get_n_items (model) ? g_object_new (G_TYPE_OBJECT, NULL) : NULL;
}

static void
list_model_init (GListModelInterface *interface)
{
  interface->get_item_type = get_item_type;
  interface->get_n_items = get_n_items;
  interface->get_item = get_item;
}

G_DEFINE_FINAL_TYPE_WITH_CODE (EgReview, eg_review, G_TYPE_OBJECT,
                               G_IMPLEMENT_INTERFACE (G_TYPE_LIST_MODEL, list_model_init))

static guint changed_signal, stepped_signal;

static const EgAnnotation *
event_at (const EgReview *self, int place)
{
  return &eg_annotations_items (self->table)[self->order[place]];
}

/* A click is too short to be heard without what surrounds it. */
static EgVector
seconds_of (const EgAnnotation *event)
{
  const double spare_s = fmax (0, SHORTEST_PLAY_S - (event->end_s - event->begin_s)) / 2;
  return (EgVector){ fmax (0, event->begin_s - spare_s), event->end_s + spare_s, 0 };
}

static EgVector
chosen_seconds (const EgReview *self)
{
  EgVector chosen = { NAN, NAN, 0 };
  eg_settings_span (eg_document_settings (self->document), EG_SET_TRIM, &chosen.x, &chosen.y);
  return chosen;
}

static bool
has_seconds (const EgReview *self, int place, EgVector seconds)
{
  const EgVector own =
      place == EG_NO_PLACE ? (EgVector){ NAN, NAN, 0 } : seconds_of (event_at (self, place));
  return fabs (own.x - seconds.x) + fabs (own.y - seconds.y) < 2e-6;
}

/* After undo, and in a project that is opened again. */
static void
follow_seconds (EgReview *self)
{
  const EgVector chosen = chosen_seconds (self);
  const int before = self->place;
  for (int place = 0; place < self->count && !has_seconds (self, self->place, chosen); place++)
    if (has_seconds (self, place, chosen))
      self->place = place;
  g_signal_emit (self, changed_signal, 0);
  if (before != EG_NO_PLACE && before != self->place)
    g_signal_emit (self, stepped_signal, 0);
}

static GHashTable *
count_names (const EgAnnotations *table)
{
  GHashTable *uses = g_hash_table_new (g_str_hash, g_str_equal);
  for (int i = 0; i < eg_annotations_count (table); i++) {
    char *text = eg_annotations_items (table)[i].text;
    if (eg_annotations_is_named (table, i))
      g_hash_table_insert (
          uses, text, GINT_TO_POINTER (GPOINTER_TO_INT (g_hash_table_lookup (uses, text)) + 1));
  }
  return uses;
}

static char *
take_commonest (GHashTable *uses)
{
  const char *best = NULL;
  int most = 0;
  GHashTableIter entries;
  g_hash_table_iter_init (&entries, uses);
  for (gpointer name, count; g_hash_table_iter_next (&entries, &name, &count);)
    if (GPOINTER_TO_INT (count) > most ||
        (GPOINTER_TO_INT (count) == most && g_strcmp0 (name, best) < 0)) {
      best = name;
      most = GPOINTER_TO_INT (count);
    }
  if (best)
    g_hash_table_remove (uses, best);
  return g_strdup (best);
}

/* A name keeps its slot while it is in use, since fingers learn its key. Only the one that was
 * just given, or NULL, drives out the rarest. */
static void
renew_names (EgReview *self, const char *given)
{
  g_autoptr (GHashTable) uses = count_names (self->table);
  int rarest = 0, fewest = G_MAXINT;
  for (int slot = 0; slot < EG_QUICK_NAMES; slot++) {
    const char *name = self->names[slot];
    const int count = name ? GPOINTER_TO_INT (g_hash_table_lookup (uses, name)) : 0;
    if (count > 0)
      g_hash_table_remove (uses, name);
    else
      g_clear_pointer (&self->names[slot], g_free);
    rarest = count < fewest ? slot : rarest;
    fewest = MIN (fewest, count);
  }
  if (given && g_hash_table_remove (uses, given)) {
    g_free (self->names[rarest]);
    self->names[rarest] = g_strdup (given);
  }
  for (int slot = 0; slot < EG_QUICK_NAMES; slot++)
    if (!self->names[slot])
      self->names[slot] = take_commonest (uses);
}

/* In the list of now, of an event of another table. */
static int
find_again (const EgReview *self, const EgAnnotations *table, int index)
{
  for (int place = 0; place < self->count; place++)
    if (event_at (self, place)->begin_s == eg_annotations_items (table)[index].begin_s &&
        g_str_equal (eg_annotations_selection (self->table, self->order[place]),
                     eg_annotations_selection (table, index)))
      return place;
  return EG_NO_PLACE;
}

static void
take_table (EgReview *self, EgAnnotations *table)
{
  const int old_count = self->count;
  g_autoptr (EgAnnotations) old = self->table;
  g_autofree int *old_order = self->order;
  self->table = eg_annotations_ref (table);
  self->order = eg_annotations_in_time (table);
  self->count = eg_annotations_count (table);
  if (self->place != EG_NO_PLACE)
    self->place = find_again (self, old, old_order[self->place]);
  renew_names (self, NULL);
  if (self->count != old_count)
    g_list_model_items_changed (G_LIST_MODEL (self), 0, old_count, self->count);
}

typedef struct {
  EgSettings *settings;
  EgAnnotations *table;
  GPtrArray *warnings;
} Reading;

/* A table that cannot be read has no events, and the map says why. */
static void
read_table (gpointer data, G_GNUC_UNUSED GCancellable *cancellable)
{
  Reading *reading = data;
  reading->table = eg_annotations_of_settings (reading->settings, reading->warnings, NULL);
}

static void
on_read (GObject *owner, gpointer data)
{
  EgReview *self = EG_REVIEW (owner);
  const Reading *reading = data;
  g_autoptr (EgAnnotations) none = eg_annotations_new ();
  if (reading->table)
    eg_document_lend_table (self->document, reading->settings, reading->table, reading->warnings);
  take_table (self, reading->table ? reading->table : none);
  follow_seconds (self);
}

static void
reading_free (gpointer data)
{
  Reading *reading = data;
  eg_settings_free (reading->settings);
  g_clear_pointer (&reading->table, eg_annotations_free);
  g_ptr_array_unref (reading->warnings);
  g_free (reading);
}

static void
forget (EgReview *self)
{
  eg_stop_latest (&self->reading);
  g_clear_pointer (&self->known, eg_settings_free);
  self->place = EG_NO_PLACE;
}

static void
show_document (EgReview *self)
{
  static const EgTaskKind kind = { read_table, on_read, reading_free };
  const EgSettings *settings = eg_document_settings (self->document);
  g_autoptr (EgSettings) before = self->known;
  self->known = eg_settings_copy (settings);
  if (!before || !eg_settings_agree_in (before, settings, EG_GROUP_ANNOTATIONS)) {
    Reading *reading = g_new (Reading, 1);
    *reading = (Reading){ eg_settings_copy (settings), NULL, eg_warnings_new () };
    eg_run_latest (G_OBJECT (self), &self->reading, &kind, reading);
  } else if (!self->reading && !eg_settings_agree (before, settings, EG_SET_TRIM)) {
    follow_seconds (self);
  }
}

const EgAnnotations *
eg_review_table (EgReview *self)
{
  return self->table;
}

int
eg_review_index (EgReview *self, int place)
{
  return self->order[place];
}

int
eg_review_place (EgReview *self)
{
  return self->place;
}

const char *
eg_review_quick_name (EgReview *self, int slot)
{
  return self->names[slot];
}

/* One without a band gets all frequencies, and not those of the one before. */
static void
choose_event (EgReview *self, int place, EgSettings *settings)
{
  const EgAnnotation *event = event_at (self, place);
  self->place = place;
  eg_settings_set_numbers (settings, EG_SET_TRIM, seconds_of (event), DECIMALS);
  for (EgSettingId id = EG_SET_BAND; id <= EG_SET_THIRD; id++)
    eg_settings_set (settings, id, NULL, NULL);
  eg_settings_set_numbers (settings, EG_SET_BAND,
                           (EgVector){ event->band.low_hz, event->band.high_hz, 0 }, DECIMALS);
}

/* Takes over settings that hold this table. */
static void
commit (EgReview *self, EgSettings *settings, bool is_own_step, bool has_stepped)
{
  g_clear_pointer (&self->known, eg_settings_free);
  self->known = eg_settings_copy (settings);
  (is_own_step ? eg_document_edit : eg_document_amend) (self->document, settings);
  g_signal_emit (self, changed_signal, 0);
  if (has_stepped)
    g_signal_emit (self, stepped_signal, 0);
}

void
eg_review_go (EgReview *self, int place)
{
  if (self->count == 0 || self->reading)
    return;
  const bool is_first = !has_seconds (self, self->place, chosen_seconds (self));
  EgSettings *settings = eg_settings_copy (eg_document_settings (self->document));
  choose_event (self, CLAMP (place, 0, self->count - 1), settings);
  commit (self, settings, is_first, true);
}

static void
commit_table (EgReview *self, const char *text, int place)
{
  EgSettings *settings = eg_settings_copy (eg_document_settings (self->document));
  eg_settings_set (settings, EG_SET_ANNOTATION_TEXT, text, NULL);
  eg_document_lend_table (self->document, settings, self->table, NULL);
  if (place != EG_NO_PLACE)
    choose_event (self, place, settings);
  commit (self, settings, true, place != EG_NO_PLACE);
}

static int
next_undecided (const EgReview *self)
{
  for (int ahead = 1; ahead < self->count; ahead++)
    if (event_at (self, (self->place + ahead) % self->count)->verdict == EG_UNDECIDED)
      return (self->place + ahead) % self->count;
  return EG_NO_PLACE;
}

bool
eg_review_decide (EgReview *self, EgVerdict verdict, const char *name, GError **error)
{
  if (self->reading)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("The annotations have changed meanwhile; try again"));
  if (self->place == EG_NO_PLACE)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("Choose an event in the list first"));
  if (name && g_str_equal (name, "NA"))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("In a table, NA is an empty cell; choose another name"));
  const int index = self->order[self->place];
  g_autoptr (EgAnnotations) before = self->table;
  self->table = eg_annotations_copy (before, NULL);
  EgAnnotation named = eg_annotations_items (before)[index];
  named.text = name ? (char *) name : named.text;
  eg_annotations_change (self->table, index, &named);
  eg_annotations_set_verdict (self->table, index, verdict);
  g_autofree char *text = eg_annotations_to_csv (self->table);
  if (name)
    renew_names (self, named.text);
  commit_table (self, text, verdict == EG_UNDECIDED ? EG_NO_PLACE : next_undecided (self));
  return true;
}

void
eg_review_adopt (EgReview *self, EgAnnotations *table, const char *text, int index)
{
  eg_stop_latest (&self->reading);
  take_table (self, table);
  commit_table (self, text, index == EG_NO_PLACE ? EG_NO_PLACE : find_again (self, table, index));
}

void
eg_review_close (EgReview *self)
{
  g_signal_handlers_disconnect_by_data (self->document, self);
  forget (self);
}

static void
finalize (GObject *object)
{
  EgReview *self = EG_REVIEW (object);
  eg_review_close (self);
  eg_annotations_free (self->table);
  g_free (self->order);
  for (int slot = 0; slot < EG_QUICK_NAMES; slot++)
    g_free (self->names[slot]);
  g_object_unref (self->document);
  G_OBJECT_CLASS (eg_review_parent_class)->finalize (object);
}

static void
eg_review_class_init (EgReviewClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  changed_signal = g_signal_new ("changed", EG_TYPE_REVIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
  stepped_signal = g_signal_new ("stepped", EG_TYPE_REVIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
}

static void
eg_review_init (EgReview *self)
{
  self->table = eg_annotations_new ();
  self->place = EG_NO_PLACE;
}

EgReview *
eg_review_new (EgDocument *document)
{
  EgReview *self = g_object_new (EG_TYPE_REVIEW, NULL);
  self->document = g_object_ref (document);
  g_signal_connect_swapped (document, "changed", G_CALLBACK (show_document), self);
  g_signal_connect_swapped (document, "forgot", G_CALLBACK (forget), self);
  return self;
}
