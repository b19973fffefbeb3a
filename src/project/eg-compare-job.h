/* Two recordings of one scene, such as with noise control off and on. */
#pragma once

#include "eg-map-job.h"
#include "eg-spectrum-job.h"

typedef enum {
  EG_BEFORE,
  EG_AFTER,
  EG_SIDES,
} EgSide;

/* Of a band, a tone or the total. Numbers that cannot be known are not finite. */
typedef struct {
  EgBand band;
  double frequencies_hz[EG_SIDES];
  double levels_db[EG_SIDES];
  double reduction_db;
  double uncertainty_db; /* half of its 95% interval */
  bool is_at_least;      /* a tone that was not found again */
  bool is_louder;        /* clearly so, and in a band that matters */
} EgChange;

typedef struct {
  EgSettings *settings[EG_SIDES]; /* as they were used */
  EgMapResult *maps[EG_SIDES];
  EgMapResult *reduction;
  EgSpectrumResult *spectra[EG_SIDES];
  char *title; /* NULL unless both have the same setting */
  EgChange total;
  bool has_moved; /* in speed, by enough to change bands */
  int tone_count;
  EgChange tones[EG_MAX_TONES];
  GPtrArray *warnings;
} EgComparison;

/* The first's settings say how both are analysed and coloured. */
EgComparison *eg_compare_job (const EgSettings *before, const EgSettings *after,
                              const EgProgress *progress, GError **error);
void eg_comparison_free (EgComparison *comparison);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgComparison, eg_comparison_free)

/* The setting, or else both recordings' names. Free with g_free. */
char *eg_comparison_title (const EgComparison *comparison);

/* Of EgChange, for the bands that both hold. */
GArray *eg_comparison_bands (const EgComparison *comparison, EgBandKind kind);

/* In the first recording's third octave around this frequency; NAN without references. */
double eg_comparison_attainable_db (const EgComparison *comparison, double frequency_hz);
