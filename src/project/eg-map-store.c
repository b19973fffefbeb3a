#include "eg-map-store.h"

#include "eg-growing-map.h"
#include "eg-number.h"
#include "eg-stored-selection.h"

/* Up to the top of the 16 kHz octave. The lower edge gives frames of a second or more, which
 * resolve the 31.5 Hz octave. */
static const EgBand WIDEST = { 6.5, 22400 };
static const double LOWEST_DIVIDED_HZ = 20;

struct EgMapStore {
  EgDrafter *drafter;
  GMutex lock;
  EgStoredSelection *selection; /* or NULL */
  guint steered_generation;     /* the drafter's, once it was prepared for the selection; else 0 */
};

EgMapStore *
eg_map_store_new (void)
{
  EgMapStore *store = g_new0 (EgMapStore, 1);
  store->drafter = eg_drafter_new ();
  g_mutex_init (&store->lock);
  return store;
}

void
eg_map_store_free (EgMapStore *store)
{
  g_clear_pointer (&store->selection, eg_stored_selection_unref);
  g_mutex_clear (&store->lock);
  eg_drafter_free (store->drafter);
  g_free (store);
}

/* One call. It keeps to the selection that it began with, though the store may have gone on. */
typedef struct {
  const EgSettings *settings;
  EgStudyDepth depth;
  GPtrArray *warnings;
  EgStudy *asked; /* open, until it hears */
  EgStoredSelection *selection;
  EgHeard *stored[EG_STORED_KINDS]; /* as they were then */
} Request;

static void
clear_request (Request *request)
{
  for (EgStoredKind kind = 0; kind < EG_STORED_KINDS; kind++)
    g_clear_pointer (&request->stored[kind], eg_heard_unref);
  g_clear_pointer (&request->selection, eg_stored_selection_unref);
  g_clear_pointer (&request->asked, eg_study_free);
  g_clear_pointer (&request->warnings, g_ptr_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Request, clear_request)

/* A call that is cancelled by now must not push out its successor's selection. */
static EgStoredSelection *
select_input (EgMapStore *store, const Request *request, const char *stamp,
              const EgProgress *progress, GError **error)
{
  const EgInput *input = request->asked->input;
  EgStoredSelection *former = NULL;
  g_mutex_lock (&store->lock);
  const bool is_cancelled =
      progress && g_cancellable_set_error_if_cancelled (progress->cancellable, error);
  if (!is_cancelled &&
      (!store->selection ||
       !eg_stored_selection_is (store->selection, request->settings, input, stamp))) {
    former = store->selection;
    store->selection = eg_stored_selection_new (request->settings, input, stamp);
    store->steered_generation = 0;
  }
  EgStoredSelection *selection = is_cancelled ? NULL : eg_stored_selection_ref (store->selection);
  g_mutex_unlock (&store->lock);
  g_clear_pointer (&former, eg_stored_selection_unref);
  return selection;
}

static bool
open_request (EgMapStore *store, Request *request, const EgProgress *progress, GError **error)
{
  g_autofree char *stamp = eg_files_stamp (request->settings);
  request->warnings = eg_warnings_new ();
  request->asked = eg_study_open (request->settings, request->depth, request->warnings, error);
  if (!request->asked ||
      !(request->selection = select_input (store, request, stamp, progress, error)))
    return false;
  for (EgStoredKind kind = 0; kind < EG_STORED_KINDS; kind++)
    request->stored[kind] = eg_stored_selection_get (request->selection, kind);
  return true;
}

static EgHeard *
hear (Request *request, const EgStudyParams *params, const EgProgress *progress, GError **error)
{
  const guint first_warning = request->warnings->len;
  if (!eg_study_hear (request->asked, request->settings, params, progress, request->warnings,
                      error))
    return NULL;
  EgHeard *heard = eg_heard_new (g_steal_pointer (&request->asked), request->settings,
                                 request->depth, request->warnings, first_warning);
  eg_stored_selection_keep (request->selection, heard);
  return heard;
}

static EgHeard *
find_exact (const Request *request, const EgStudyParams *params)
{
  for (EgStoredKind kind = 0; kind < EG_STORED_KINDS; kind++)
    if (request->stored[kind] &&
        eg_heard_is_exact (request->stored[kind], request->asked, request->settings, params))
      return request->stored[kind];
  return NULL;
}

static EgMapResult *
draft_from_stored (EgMapStore *store, const Request *request, const EgMapSteps *steps,
                   EgHeard *exact)
{
  const EgStudy *asked = request->asked;
  if (exact)
    return eg_heard_draft (exact, asked, request->settings, steps, 0, store->drafter);
  /* References lengthen the frames even where they are only ranked. */
  const EgHeard *last = request->stored[EG_STORED_LAST_MAP];
  const double least_frame_s = last && eg_heard_has_part (last, asked, request->settings)
                                   ? last->study->analysis->lines->params.least_frame_s
                                   : 0;
  EgMapResult *draft = NULL;
  for (EgStoredKind kind = 0; !draft && kind < EG_STORED_KINDS; kind++)
    if (request->stored[kind])
      draft = eg_heard_draft (request->stored[kind], asked, request->settings, steps, least_frame_s,
                              store->drafter);
  return draft;
}

/* Without `show`, no drafts grow. */
static EgHeard *
hear_growing (EgMapStore *store, Request *request, const EgMapSteps *steps, EgDraftFunc show,
              gpointer user_data, GError **error)
{
  const EgHeard *total = request->stored[EG_STORED_WIDEST_TOTAL];
  EgGrowingMap growing = { .drafter = store->drafter,
                           .study = request->asked,
                           .health = total ? &total->study->analysis->health : NULL,
                           .show = show,
                           .user_data = user_data };
  EgStudyParams params = steps->study;
  if (show)
    params.watcher = eg_growing_map_begin (&growing, request->settings, steps);
  return hear (request, &params, &steps->reading, error);
}

EgMapResult *
eg_map_store_map (EgMapStore *store, const EgSettings *settings, EgDraftFunc show,
                  gpointer user_data, const EgProgress *progress, GError **error)
{
  g_auto (Request) request = { .settings = settings, .depth = EG_STUDY_RANKED };
  if (!open_request (store, &request, progress, error))
    return NULL;
  const EgMapSteps steps = eg_map_steps (settings, request.depth, progress);
  EgHeard *exact = find_exact (&request, &steps.study);
  g_autoptr (EgMapResult) draft = show ? draft_from_stored (store, &request, &steps, exact) : NULL;
  if (draft)
    show (draft, user_data);

  g_autoptr (EgHeard) heard =
      exact ? eg_heard_ref (exact)
            : hear_growing (store, &request, &steps, draft ? NULL : show, user_data, error);
  if (!heard)
    return NULL;
  eg_warn_all (request.warnings, heard->warnings);
  g_autoptr (EgStudy) study =
      eg_study_borrow (heard->study, exact ? request.asked : heard->study, &steps.study, progress);
  return eg_study_conclude (study, &steps.reading, request.warnings, error)
             ? eg_map_of_study (study, &steps, request.warnings, error)
             : NULL;
}

/* Of the total or of the part, by `depth`. It is heard now unless it is stored from `low_hz` on, or
 * from higher up, and so in frames that are no longer. */
static EgHeard *
find_widest (EgMapStore *store, const Request *map, EgStudyDepth depth, double low_hz,
             const EgProgress *progress, GError **error)
{
  const bool is_total = depth == EG_STUDY_TOTAL;
  const double high_hz = map->asked->band.high_hz;
  EgHeard *stored = map->stored[is_total ? EG_STORED_WIDEST_TOTAL : EG_STORED_WIDEST_PART];
  if (stored && stored->depth == depth && stored->study->band.low_hz >= low_hz &&
      stored->study->band.high_hz >= high_hz &&
      (is_total || eg_heard_has_part (stored, map->asked, map->settings)))
    return eg_heard_ref (stored);

  g_autofree char *band =
      g_strdup_printf ("%s:%s", eg_number (low_hz).text,
                       high_hz > WIDEST.high_hz ? "" : eg_number (WIDEST.high_hz).text);
  g_autoptr (EgSettings) settings = eg_settings_copy (map->settings);
  eg_settings_set (settings, EG_SET_BAND, band, NULL);
  eg_settings_set (settings, EG_SET_WEIGHTING, NULL, NULL);
  g_auto (Request) request = { .settings = settings, .depth = depth };
  return open_request (store, &request, progress, error)
             ? hear (&request, &(EgStudyParams){ .depth = depth }, progress, error)
             : NULL;
}

/* References serve only bands that have their frames, so they get the shortest that a map has had,
 * which is that of all higher bands. If they fail in the widest band, it is done without. */
static void
fill_part (EgMapStore *store, const Request *map, const EgProgress *progress)
{
  const bool is_divided = eg_study_is_divided (map->asked);
  double low_hz = is_divided ? LOWEST_DIVIDED_HZ : WIDEST.low_hz;
  EgHeard *last = map->stored[EG_STORED_LAST_MAP];
  if (is_divided && last && eg_heard_has_part (last, map->asked, map->settings)) {
    eg_heard_prepare_part (last, map->asked);
    low_hz = fmax (low_hz, eg_lines_lowest_hz (last->study->analysis->lines));
  }
  g_autoptr (EgHeard) widest = find_widest (store, map, EG_STUDY_PART, low_hz, progress, NULL);
  if (widest)
    eg_heard_prepare_part (widest, map->asked);
}

static void
fill_steering (EgMapStore *store, const Request *map, EgHeard *total, const EgProgress *progress)
{
  g_mutex_lock (&store->lock);
  const guint generation = store->steered_generation;
  g_mutex_unlock (&store->lock);
  if (generation > 0 && generation == eg_drafter_generation (store->drafter))
    return;
  eg_heard_prepare_steering (total, map->asked, store->drafter, progress);
  g_mutex_lock (&store->lock);
  if (store->selection == map->selection &&
      !(progress && g_cancellable_is_cancelled (progress->cancellable)))
    store->steered_generation = eg_drafter_generation (store->drafter);
  g_mutex_unlock (&store->lock);
}

bool
eg_map_store_fill (EgMapStore *store, const EgSettings *settings, const EgProgress *progress,
                   GError **error)
{
  g_auto (Request) map = { .settings = settings, .depth = EG_STUDY_RANKED };
  if (!open_request (store, &map, progress, error))
    return false;
  const bool has_part = map.asked->showing != EG_SHOW_TOTAL &&
                        eg_can_draft (map.asked, &(EgMethodParams){ .method = EG_METHOD_PWD });
  const EgProgress of_part = eg_progress_part (progress, 0, 0.5);
  const EgProgress of_total = eg_progress_part (progress, has_part ? 0.5 : 0, 0.9);
  if (has_part)
    fill_part (store, &map, &of_part);
  g_autoptr (EgHeard) total =
      find_widest (store, &map, EG_STUDY_TOTAL, WIDEST.low_hz, &of_total, error);
  if (!total)
    return false;
  fill_steering (store, &map, total, progress);
  return eg_progress_update (progress, 1, error);
}
