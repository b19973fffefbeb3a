/* The cross-spectra by which an array's geometry is judged: a few bands in which the array is
 * neither tiny nor huge against the wave, and of those only the ones that can be believed. */
#pragma once

#include "eg-array.h"
#include "eg-cross-spectra.h"

enum {
  EG_CLUE_BANDS = 16
};

typedef struct {
  int capsules;
  int count;
  double frequencies_hz[EG_CLUE_BANDS];
  EgMatrix *cross[EG_CLUE_BANDS]; /* the entries beside the diagonal have a norm of 1 */

  /* How many bands were left out, by the reason. */
  int silent;
  int tonal; /* a room's echoes of a tone mimic any geometry */
  int brief;
  int incoherent;
} EgClues;

void eg_clues_free (EgClues *clues);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgClues, eg_clues_free)

/* Other channels for the capsules: capsule i gets channel order[i], times signs[i]. */
typedef struct {
  int order[EG_MAX_CHANNELS];
  int signs[EG_MAX_CHANNELS];
} EgWiring;

EgWiring eg_wiring_straight (void);
EgClues *eg_clues_rewired (const EgClues *clues, const EgWiring *wiring);

/* Where it is sought. Empty if that is beyond `known`. */
EgBand eg_clues_band (const EgArray *array, EgBand known);

typedef struct EgGathering EgGathering;

/* `band` is from eg_clues_band, and below half the rate. */
EgGathering *eg_gathering_new (const EgArray *array, EgBand band, double rate_hz);
void eg_gathering_free (EgGathering *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgGathering, eg_gathering_free)

/* For each stretch of sound: lends cross-spectra to fill, and then takes them in. */
EgCrossSpectra *eg_gathering_begin (EgGathering *self);
void eg_gathering_end (EgGathering *self);

/* Of the capsules `indices`. */
EgClues *eg_gathering_clues (const EgGathering *self, const int *indices, int count);
