/* An array's responses in the bands of some clues, for enough directions to search among. */
#pragma once

#include "eg-clues.h"
#include "eg-response.h"

typedef struct {
  int bands;
  int count;
  EgVector *directions; /* [count] */
  double spacing_deg;
  EgResponse *responses[EG_CLUE_BANDS];
  EgMatrix *steering[EG_CLUE_BANDS]; /* [capsules][count] */
  EgMatrix *diffuse[EG_CLUE_BANDS];
} EgWaveModel;

/* Of an array `scale` times as large, which responds as this one does at `scale` times the
 * frequency. The array must outlive the result. */
EgWaveModel *eg_wave_model_new (const EgArray *array, double scale, const EgClues *clues);
void eg_wave_model_free (EgWaveModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgWaveModel, eg_wave_model_free)

/* How much of the sound is in patterns that no waves at all can give this array, coherent or not:
 * 0 to 1. NAN if the capsules are too few for there to be such patterns. */
double eg_wave_model_impossible_share (const EgWaveModel *model, const EgClues *clues);
