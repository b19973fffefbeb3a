#include "eg-survey-crew.h"

#include "eg-parallel.h"

/* About a second's work: what an interruption loses, and how often progress moves. */
static const double CHUNK_SAMPLES = 1e8;
static const double MOST_CHUNK_UNITS = 1000;

typedef struct {
  EgSurveyor own;
  gint64 first_unit;
  EgSurveyChunk chunk;
  GError *error;
} Hand;

struct EgSurveyCrew {
  bool wants_steps;
  bool wants_events;
  GCancellable *cancellable;
  int count;
  Hand hands[];
};

static bool
equip (const EgSurveyCrew *crew, EgSurveyor *own, const EgSettings *settings, GPtrArray *warnings,
       GError **error)
{
  if (!(own->surveyed = eg_surveyed_open (settings, warnings, error)) ||
      (crew->wants_events && !(own->finder = eg_event_finder_new (own->surveyed, error))))
    return false;
  own->steps = crew->wants_steps ? eg_survey_steps_new (own->surveyed, warnings) : NULL;
  return true;
}

EgSurveyCrew *
eg_survey_crew_new (const EgSettings *settings, bool wants_steps, bool wants_events,
                    GPtrArray *warnings, GError **error)
{
  const int count = eg_parallel_threads ();
  g_autoptr (EgSurveyCrew) crew = g_malloc0 (sizeof *crew + count * sizeof (Hand));
  crew->wants_steps = wants_steps;
  crew->wants_events = wants_events;
  crew->count = count;
  for (Hand *hand = crew->hands; hand < crew->hands + count; hand++)
    hand->chunk = (EgSurveyChunk){ 0, g_string_new (NULL), g_ptr_array_new_with_free_func (g_free),
                                   eg_warnings_new () };
  if (!equip (crew, &crew->hands[0].own, settings, warnings, error))
    return NULL;
  eg_surveyed_check (crew->hands[0].own.surveyed, warnings);
  return g_steal_pointer (&crew);
}

void
eg_survey_crew_free (EgSurveyCrew *crew)
{
  for (Hand *hand = crew->hands; hand < crew->hands + crew->count; hand++) {
    g_clear_pointer (&hand->own.steps, eg_survey_steps_free);
    g_clear_pointer (&hand->own.finder, eg_event_finder_free);
    g_clear_pointer (&hand->own.surveyed, eg_surveyed_free);
    g_string_free (hand->chunk.rows, TRUE);
    g_ptr_array_unref (hand->chunk.events);
    g_ptr_array_unref (hand->chunk.warnings);
    g_clear_error (&hand->error);
  }
  g_free (crew);
}

const EgSurveyor *
eg_survey_crew_first (const EgSurveyCrew *crew)
{
  return &crew->hands[0].own;
}

static EgStretch
span_of (const EgSurveyor *own, gint64 first_unit, gint64 end_unit)
{
  if (own->steps)
    return eg_survey_steps_span (own->steps, first_unit, end_unit);
  const EgStretch chosen = own->surveyed->chosen;
  const gint64 piece = eg_event_finder_piece_frames (own->finder);
  return (EgStretch){ chosen.first_frame + first_unit * piece,
                      MIN (chosen.end_frame, chosen.first_frame + end_unit * piece) };
}

gint64
eg_survey_crew_units (const EgSurveyCrew *crew)
{
  const EgSurveyor *own = eg_survey_crew_first (crew);
  if (own->steps)
    return eg_survey_steps_count (own->steps);
  const EgStretch chosen = own->surveyed->chosen;
  return (chosen.end_frame - chosen.first_frame - 1) / eg_event_finder_piece_frames (own->finder) +
         1;
}

static void
work (int index, gpointer user_data)
{
  EgSurveyCrew *crew = user_data;
  Hand *hand = &crew->hands[index];
  EgSurveyChunk *chunk = &hand->chunk;
  g_string_truncate (chunk->rows, 0);
  g_ptr_array_set_size (chunk->events, 0);
  g_ptr_array_set_size (chunk->warnings, 0);
  if (!hand->own.surveyed &&
      !equip (crew, &hand->own, crew->hands[0].own.surveyed->settings, NULL, &hand->error))
    return;
  for (gint64 step = hand->first_unit; hand->own.steps && step < chunk->end_unit; step++)
    if (!eg_survey_steps_append_row (hand->own.steps, step, chunk->rows, crew->cancellable,
                                     chunk->warnings, &hand->error))
      return;
  if (hand->own.finder)
    eg_event_finder_find (hand->own.finder, span_of (&hand->own, hand->first_unit, chunk->end_unit),
                          chunk->events, crew->cancellable, chunk->warnings, &hand->error);
}

static gint64
units_in_chunk (const EgSurveyCrew *crew, gint64 units)
{
  const EgSurveyor *own = eg_survey_crew_first (crew);
  const EgStretch first = span_of (own, 0, 1);
  const double fitting =
      CHUNK_SAMPLES / own->surveyed->input->count / (double) (first.end_frame - first.first_frame);
  return (gint64) ceil (fmin (fmin (fitting, MOST_CHUNK_UNITS), (double) units / crew->count));
}

bool
eg_survey_crew_run (EgSurveyCrew *crew, gint64 first_unit, gint64 end_unit, EgChunkFunc take,
                    gpointer user_data, const EgProgress *progress, GError **error)
{
  crew->cancellable = progress ? progress->cancellable : NULL;
  const gint64 size = units_in_chunk (crew, end_unit - first_unit);
  for (gint64 next = first_unit; next < end_unit;) {
    int busy = 0;
    for (; busy < crew->count && next < end_unit; busy++) {
      crew->hands[busy].first_unit = next;
      crew->hands[busy].chunk.end_unit = next = MIN (end_unit, next + size);
    }
    eg_parallel_for (busy, work, crew);
    for (Hand *hand = crew->hands; hand < crew->hands + busy; hand++) {
      if (hand->error)
        g_propagate_error (error, g_error_copy (hand->error));
      if (hand->error || !take (&hand->chunk, user_data, error))
        return false;
    }
    if (!eg_progress_update (
            progress, (double) (next - first_unit) / (double) (end_unit - first_unit), error))
      return false;
  }
  return true;
}
