/* The spectrum of a recording: of all its sound or a part, from all around or from one direction.
 */
#pragma once

#include "eg-band-list.h"
#include "eg-study.h"
#include "eg-tones.h"

typedef struct {
  EgBand band;
  double centre_hz; /* nominal */
  EgEstimate level;
  bool is_usable; /* false for particle motion that is not wholly within the probe's range */
} EgBandLevel;

enum {
  EG_PERCENTILES = 5
};

static const int EG_PERCENTS[EG_PERCENTILES] = { 5, 25, 50, 75, 95 };

/* Of the sound in the total's band. */
typedef struct {
  double exposure_db;
  double peak_db;
  bool is_peak_of_capsule; /* the loudest one, since an array has no waveform at its centre */
  int seconds;             /* whole ones */
  double percentiles_db[EG_PERCENTILES]; /* of their levels; NAN without any */
} EgMetrics;

typedef struct {
  EgSpectrum *spectrum;
  EgLevels levels;
  EgFluid fluid;
  EgBand listed;     /* the outermost bands may reach beyond it */
  EgBand usable;     /* 0 Hz to infinity, unless it is known to limit particle motion */
  EgBand band;       /* of the total: what those two have in common */
  EgMetrics metrics; /* only from eg_spectrum_job */
  EgBandKind kind;
  double resolution_hz;
  EgWeighting weighting;
  EgShowing showing;
  char *part; /* as EgStudy has it */
  bool is_aimed;
  EgVector toward;
  double from_s;
  double to_s;
  char *recording_name;
  char *array_label;
  bool is_simulated;
  GPtrArray *warnings;
} EgSpectrumResult;

EgSpectrumResult *eg_spectrum_job (const EgSettings *settings, const EgProgress *progress,
                                   GError **error);

/* The pressure of the study's seconds, which it reads again in frames short enough to leave
 * several, so that each level has its scatter. */
EgSpectrumResult *eg_spectrum_of_study (const EgStudy *study, const EgSettings *settings,
                                        const EgProgress *progress, GError **error);

void eg_spectrum_result_free (EgSpectrumResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSpectrumResult, eg_spectrum_result_free)

/* Of EgBandLevel: those whose centre lies in the listed band, and that it holds whole. */
GArray *eg_spectrum_result_bands (const EgSpectrumResult *result, EgBandKind kind);

double eg_spectrum_result_total_db (const EgSpectrumResult *result);

/* The band's level for each hertz of its width. */
double eg_band_density_db (const EgSpectrumResult *result, const EgBandLevel *band);
