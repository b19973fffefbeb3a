#include "eg-moving.h"

#include "eg-band-sums.h"
#include "eg-parallel.h"
#include "eg-product.h"

enum {
  LEAST_SLOTS_PER_WINDOW = 8
};

static const double NEGLIGIBLE_SHARE = 1e-4; /* of a window's power, in all bands left out */

/* The sums of consecutive frames. A long window has long slots, so its memory is a short one's. */
typedef struct {
  gint64 index;
  double length; /* of the stream that it holds */
  EgIntensity *intensity;
  float *sums; /* of the bands */
} Slot;

struct EgMoving {
  const EgPlan *plan;
  EgMethodParams params;
  EgField *field;
  EgBandSums *sums;
  EgMapQueue *queue;
  int hop;
  int frames_per_slot;
  double window_length;
  double centre;
  gint64 origin; /* the frames before the stream's first */
  gint64 frames; /* seen, with those */
  GQueue slots;
};

EgMoving *
eg_moving_new (const EgPlan *plan, const EgMethodParams *params, double window_length)
{
  EgMoving *moving = g_new (EgMoving, 1);
  const int hop = plan->grid->frame_size / EG_HOPS_PER_FRAME;
  *moving = (EgMoving){
    .plan = plan,
    .params = *params,
    .field = eg_field_new (plan, NULL),
    .hop = hop,
    .frames_per_slot = MAX (1, (int) (window_length / hop / LEAST_SLOTS_PER_WINDOW)),
    .window_length = window_length,
  };
  moving->sums = eg_band_sums_new (plan, moving->field);
  moving->queue = eg_map_queue_new (moving->field, params);
  return moving;
}

static void
slot_free (gpointer data)
{
  Slot *slot = data;
  g_free (slot->intensity);
  g_aligned_free (slot->sums);
  g_free (slot);
}

void
eg_moving_free (EgMoving *moving)
{
  g_queue_clear_full (&moving->slots, slot_free);
  eg_map_queue_free (moving->queue);
  eg_band_sums_free (moving->sums);
  eg_field_free (moving->field);
  g_free (moving);
}

/* Frames share time out among themselves: each has the hop around its middle. */
static double
frame_start (const EgMoving *moving, gint64 frame)
{
  return ((double) frame - (EG_HOPS_PER_FRAME - 1) / 2.0) * moving->hop;
}

static double
slot_start (const EgMoving *moving, gint64 index)
{
  return frame_start (moving, index * moving->frames_per_slot);
}

static double
share_in_window (const EgMoving *moving, gint64 index)
{
  const double start = slot_start (moving, index);
  const double end = fmin (slot_start (moving, index + 1), frame_start (moving, moving->frames));
  const double half = moving->window_length / 2;
  return (fmin (end, moving->centre + half) - fmax (start, moving->centre - half)) / (end - start);
}

static bool
is_past (const EgMoving *moving, gint64 index)
{
  return slot_start (moving, index + 1) <= moving->centre - moving->window_length / 2;
}

static Slot *
slot_of (EgMoving *moving, gint64 frame)
{
  const gint64 index = frame / moving->frames_per_slot;
  Slot *slot = g_queue_peek_tail (&moving->slots);
  if (slot && slot->index == index)
    return slot;
  slot = g_new0 (Slot, 1);
  slot->sums = eg_aligned_floats (eg_band_sums_count (moving->sums));
  slot->index = index;
  slot->intensity = eg_method (moving->params.method)->form ? NULL : g_new0 (EgIntensity, 1);
  g_queue_push_tail (&moving->slots, slot);
  return slot;
}

void
eg_moving_observe (const EgSpectra *spectra, gpointer user_data)
{
  EgMoving *moving = user_data;
  const gint64 first = moving->origin + spectra->first_frame;
  moving->frames = first + spectra->frames;
  if (is_past (moving, (moving->frames - 1) / moving->frames_per_slot))
    return;

  float *sums[EG_MOST_FRAMES_AT_ONCE] = { NULL };
  EgIntensity *targets[EG_MOST_FRAMES_AT_ONCE] = { NULL };
  for (int frame = 0; frame < spectra->frames; frame++) {
    Slot *slot = slot_of (moving, first + frame);
    slot->length += eg_spectra_held_length (spectra, frame);
    sums[frame] = slot->sums;
    targets[frame] = slot->intensity;
  }
  eg_band_sums_add (moving->sums, spectra, sums);
  if (targets[0])
    eg_intensity_place (moving->plan, spectra, targets);
}

gint64
eg_moving_restart (EgMoving *moving, double centre)
{
  g_queue_clear_full (&moving->slots, slot_free);
  /* The first frames of a stream are padded, and must lie before the window's first slot. */
  const double first_frame = (centre - moving->window_length / 2) / moving->hop;
  moving->origin = MAX (0, (gint64) first_frame - moving->frames_per_slot - EG_HOPS_PER_FRAME - 1);
  moving->frames = moving->origin;
  moving->centre = centre;
  return moving->origin * moving->hop;
}

bool
eg_moving_reach (EgMoving *moving, double centre)
{
  moving->centre = centre;
  for (const Slot *slot;
       (slot = g_queue_peek_head (&moving->slots)) && is_past (moving, slot->index);)
    slot_free (g_queue_pop_head (&moving->slots));
  return slot_start (moving, moving->frames / moving->frames_per_slot) >=
         centre + moving->window_length / 2;
}

static double
held_length (const EgMoving *moving)
{
  double length = 0;
  for (const GList *link = moving->slots.head; link; link = link->next) {
    const Slot *slot = link->data;
    length += fmax (0, share_in_window (moving, slot->index)) * slot->length;
  }
  return length;
}

double
eg_moving_follow (EgMoving *moving)
{
  eg_moving_reach (moving, frame_start (moving, moving->frames) - moving->window_length / 2);
  return held_length (moving);
}

typedef struct {
  const EgMoving *moving;
  EgField *field;
  double length; /* of the stream in the window */
  int count;
  const EgBandSumsTerm *terms; /* [count], the slots in it */
} Window;

static void
average_band (int index, gpointer user_data)
{
  const Window *window = user_data;
  const EgMoving *moving = window->moving;
  EgFieldBand *band = &window->field->bands[index];
  eg_band_sums_mix (moving->sums, index, window->terms, window->count, 1 / window->length,
                    band->cross);
  band->power = eg_band_power (band);
}

static EgSphereMap *
place (const Window *window)
{
  g_autofree EgIntensity *sum = g_new0 (EgIntensity, 1);
  for (const GList *link = window->moving->slots.head; link; link = link->next) {
    const Slot *slot = link->data;
    const double share = share_in_window (window->moving, slot->index);
    if (share > 0) {
      eg_sphere_map_add (&sum->energy, share, &slot->intensity->energy);
      sum->undirected += share * slot->intensity->undirected;
    }
  }
  return eg_intensity_paint (sum, window->field, window->length);
}

/* Returns whether the field may give a top above that power. */
static bool
fill (const Window *window, double least_power)
{
  EgField *field = window->field;
  const int count = field->count;
  eg_parallel_for (count, average_band, (gpointer) window);
  field->duration_s = window->length / window->moving->plan->grid->rate_hz;
  for (int i = 0; i < count; i++)
    field->power += field->bands[i].power;
  field->count = 0;
  for (int i = 0; i < count; i++)
    if (field->bands[i].power > NEGLIGIBLE_SHARE * field->power / count)
      field->bands[field->count++] = field->bands[i];
  return eg_map_may_exceed (field, &window->moving->params, least_power);
}

EgMapQueue *
eg_moving_queue (const EgMoving *moving)
{
  return moving->queue;
}

const EgField *
eg_moving_enqueue (EgMoving *moving, double least_power)
{
  g_autofree EgBandSumsTerm *terms = g_new (EgBandSumsTerm, moving->slots.length);
  Window window = { moving, eg_map_queue_add (moving->queue), held_length (moving), 0, terms };
  for (const GList *link = moving->slots.head; link; link = link->next) {
    const Slot *slot = link->data;
    const double share = share_in_window (moving, slot->index);
    if (share > 0)
      terms[window.count++] = (EgBandSumsTerm){ slot->sums, share };
  }
  if (window.length > 0 && fill (&window, least_power))
    eg_map_queue_confirm (moving->queue,
                          eg_method (moving->params.method)->form ? NULL : place (&window));
  return window.field;
}
