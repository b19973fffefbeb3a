/* From an input to its sound field in a band: the part that maps and calibrations share. */
#pragma once

#include "eg-health.h"
#include "eg-intensity.h"
#include "eg-references.h"

/* Turns blocks of the input's sound into a part of it, in place. All zeros leaves them whole. */
typedef struct {
  EgSignalFunc apply;
  gpointer data;
  GDestroyNotify free_data;
} EgShaper;

void eg_shaper_clear (EgShaper *shaper);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (EgShaper, eg_shaper_clear)

typedef struct {
  EgBand band;
  EgWeighting weighting;
  bool prefers_harmonics;
  bool places_intensity;
  EgSink observer; /* also sees every block, if it has a function */
  EgShaper shaper;
  EgReferences *references; /* or NULL */
  double least_frame_s;
  bool only_checks; /* the channels; the field is then of a few stretches, and not to be shown */
} EgAnalysisParams;

typedef struct {
  EgLines *lines;
  EgCrossSpectra *cross;
  EgPlan *plan;
  EgField *field;
  EgIntensity *intensity; /* if asked for */
  EgCoherence *coherence; /* if there are references */
  EgHealth health;
  bool prefers_harmonics;
  GCancellable *cancellable; /* borrowed */
  int usable_orders;
  EgBand usable[EG_MAX_ORDER]; /* of Ambisonics, from order 1 */
  gint64 frames;               /* that could be read */
} EgAnalysis;

EgAnalysis *eg_analyse (const EgInput *input, const EgAnalysisParams *params,
                        const EgProgress *progress, GPtrArray *warnings, GError **error);
void eg_analysis_free (EgAnalysis *analysis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgAnalysis, eg_analysis_free)

/* Steers any lines as this analysis found the channels to be. `heard` is as for eg_plan_new. */
EgPlan *eg_analysis_plan (const EgAnalysis *analysis, const EgInput *input, const EgLines *lines,
                          const EgCrossSpectra *heard);

/* Reads the same seconds again, and shows their spectra on any lines to `observer`. */
bool eg_analysis_replay (const EgInput *input, const EgLines *lines, EgShaper shaper,
                         EgSpectraFunc observer, gpointer user_data, const EgProgress *progress,
                         GError **error);

/* The intensity of a part of the sound, by a plan that prefers harmonics. Free with g_free. */
EgIntensity *eg_analysis_place (const EgAnalysis *analysis, const EgInput *input, EgShaper shaper,
                                const EgProgress *progress, GError **error);

/* The unweighted power of W, or of all sound capsules, in each bin from 0 Hz to half the rate. Free
 * with g_free. */
double *eg_analysis_spectrum (const EgAnalysis *analysis, const EgInput *input);
