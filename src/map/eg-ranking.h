/* How much of the omnidirectional sound references explain: together, alone, and each after those
 * that explain more. */
#pragma once

#include "eg-attribution.h"

typedef struct {
  double total;
  double residual; /* unbiased; by chance it may exceed the total */
  double taken;    /* of that residual by chance, were it steady */
  double
      floor; /* what unrelated references that are loud at the same moments would seem to explain */
} EgExplained;

typedef struct {
  int reference;
  EgExplained alone;
  EgExplained so_far; /* with all before it */
} EgRank;

typedef struct {
  EgBand band;
  EgExplained explained;
} EgExplainedBand;

typedef struct {
  EgExplained all;
  double late; /* of its residual: what would be explained if frames outlasted the reverberation */
  int count;
  EgRank ranks[EG_MAX_REFERENCES];
  int band_count;
  EgExplainedBand bands[]; /* [band_count], the third octaves that hold sound */
} EgRanking;

/* Free with g_free. */
EgRanking *eg_ranking_new (const EgAttribution *attribution, EgReferenceSet set);

double eg_explained_power (EgExplained explained);

/* The floor as a coherence. */
double eg_explained_floor (EgExplained explained);

/* Whether that is 3 dB or more above the floor. */
bool eg_explained_is_clear (EgExplained explained);

/* What a linear feed-forward canceller could take off, up to 60 dB. It is 0 unless clear of the
 * floor, and NAN for silence. */
double eg_attainable_db (EgExplained explained);
