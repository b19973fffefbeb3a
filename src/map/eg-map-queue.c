#include "eg-map-queue.h"

#include "eg-band-basis.h"

enum {
  MOST_BYTES = 20 << 20 /* of the cross-spectra and the samples that wait */
};

typedef struct {
  EgFieldBand *bands; /* [the lender's count], with cross-spectra of their own; NULL until needed */
  EgField field;
  EgField shared; /* what the basis makes of it */
  EgBrief brief;  /* all zeros unless confirmed */
} Entry;

struct EgMapQueue {
  const EgField *lender;
  EgMethodParams params;
  EgBandBasis *basis; /* for a method whose map is linear in the cross-spectra; else NULL */
  int capacity;
  int count;
  Entry entries[EG_MOST_MAPS_AT_ONCE];
};

EgMapQueue *
eg_map_queue_new (const EgField *field, const EgMethodParams *params)
{
  EgMapQueue *queue = g_new0 (EgMapQueue, 1);
  queue->lender = field;
  queue->params = *params;
  const EgMethod *method = eg_method (params->method);
  if (method->form && !method->has_sharp_peaks)
    queue->basis = eg_band_basis_new (field);
  size_t bytes = 1;
  for (const EgFieldBand *band = field->bands; band < field->bands + field->count; band++)
    bytes += sizeof (double complex) * band->cross->rows * band->cross->rows +
             sizeof (float) * eg_sampled_steering_grid (band->sampled)->count;
  queue->capacity = method->form ? (int) CLAMP (MOST_BYTES / bytes, 1, EG_MOST_MAPS_AT_ONCE) : 1;
  return queue;
}

void
eg_map_queue_free (EgMapQueue *queue)
{
  g_assert (queue->count == 0);
  for (Entry *entry = queue->entries; entry < queue->entries + queue->capacity; entry++) {
    for (int i = 0; entry->bands && i < queue->lender->count; i++)
      eg_matrix_free (entry->bands[i].cross);
    g_free (entry->bands);
    g_free (entry->field.bands);
    g_free (entry->shared.bands);
  }
  g_clear_pointer (&queue->basis, eg_band_basis_free);
  g_free (queue);
}

int
eg_map_queue_capacity (const EgMapQueue *queue)
{
  return queue->capacity;
}

EgField *
eg_map_queue_add (EgMapQueue *queue)
{
  g_assert (queue->count < queue->capacity);
  const EgField *lender = queue->lender;
  Entry *entry = &queue->entries[queue->count++];
  if (!entry->bands) {
    entry->bands = g_memdup2 (lender->bands, lender->count * sizeof (EgFieldBand));
    for (int i = 0; i < lender->count; i++)
      entry->bands[i].cross = eg_matrix_copy (lender->bands[i].cross);
    entry->field.bands = g_new (EgFieldBand, lender->count);
    entry->shared.bands = g_new (EgFieldBand, lender->count);
  }
  entry->field = (EgField){ .shape = lender->shape,
                            .count = lender->count,
                            .bands = entry->field.bands,
                            .cancellable = lender->cancellable };
  for (int i = 0; i < lender->count; i++)
    entry->field.bands[i] = entry->bands[i];
  return &entry->field;
}

/* The forms are made now, while the cross-spectra are in the near caches. */
void
eg_map_queue_confirm (EgMapQueue *queue, EgSphereMap *placed)
{
  Entry *entry = &queue->entries[queue->count - 1];
  if (placed)
    entry->brief.placed = placed;
  else if (queue->basis)
    entry->brief.forms =
        eg_band_basis_forms (queue->basis, &entry->field, &queue->params, &entry->shared);
  else
    entry->brief.forms = eg_method_forms (&entry->field, &queue->params);
}

void
eg_map_queue_take (EgMapQueue *queue, bool is_painted, EgMap **maps)
{
  EgForms *forms[EG_MOST_MAPS_AT_ONCE];
  for (int i = 0; i < queue->count; i++)
    forms[i] = queue->entries[i].brief.forms;
  if (queue->count > 1)
    eg_forms_sample_together (forms, queue->count);
  for (int i = 0; i < queue->count; i++) {
    Entry *entry = &queue->entries[i];
    entry->brief.is_unpainted = !is_painted;
    maps[i] = entry->brief.forms || entry->brief.placed
                  ? eg_map_new_brief (&entry->field, &queue->params, &entry->brief)
                  : NULL;
    entry->brief = (EgBrief){ 0 };
  }
  queue->count = 0;
}
