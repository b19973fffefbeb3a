/* By how much reference signals run ahead of a sound, from stretches of both (Knapp and Carter's
 * phase transform, with every octave counting alike). */
#pragma once

#include <glib.h>

#include "eg-bands.h"

typedef struct EgLeads EgLeads;

/* Stretches have `size` frames, a power of two. Leads up to a quarter of that are found. */
EgLeads *eg_leads_new (int size, int references, double rate_hz, EgBand band);
void eg_leads_free (EgLeads *leads);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgLeads, eg_leads_free)

/* sound: [size]; references: [size][references] */
void eg_leads_add (EgLeads *leads, const float *sound, const float *references);

/* In frames. NAN where no lead stands out from chance, as with steady tones. */
double eg_leads_find (const EgLeads *leads, int reference);

/* By how many frames the leads of `count` references on one clock grew from the first stretch to
 * the second, or NAN. */
double eg_leads_slip (const EgLeads *leads, const int *references, int count);
