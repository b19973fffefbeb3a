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
} EgBandLevel;

typedef struct {
  EgSpectrum *spectrum;
  EgLevels levels;
  EgBand band; /* of the total; the outermost bands may reach beyond it */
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

/* Reads the study's seconds again. With `needs_scatter`, frames are short enough to leave several.
 */
EgSpectrumResult *eg_spectrum_of_study (const EgStudy *study, const EgSettings *settings,
                                        bool needs_scatter, const EgProgress *progress,
                                        GError **error);

void eg_spectrum_result_free (EgSpectrumResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSpectrumResult, eg_spectrum_result_free)

/* Of EgBandLevel: those whose centre lies in the result's band, and that it holds whole. */
GArray *eg_spectrum_result_bands (const EgSpectrumResult *result, EgBandKind kind);

double eg_spectrum_result_total_db (const EgSpectrumResult *result);
