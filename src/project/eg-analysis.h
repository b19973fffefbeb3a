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

typedef struct EgAnalysis EgAnalysis;

/* An analysis while it reads. It has no field, and its health is that of an earlier pass if any. */
typedef struct {
  const EgAnalysis *analysis;
  const EgMeter *meter;
  gint64 read_length; /* by which the cross-spectra are divided */
  double held_length; /* the samples that they and the intensity hold */
} EgGlimpse;

typedef struct {
  void (*see) (const EgGlimpse *glimpse, gpointer user_data); /* after each few frames; or NULL */
  gpointer user_data;
} EgWatcher;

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
  EgWatcher watcher;
} EgAnalysisParams;

struct EgAnalysis {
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
  bool is_borrowed;            /* it owns only its plan and field */
};

EgAnalysis *eg_analyse (const EgInput *input, const EgAnalysisParams *params,
                        const EgProgress *progress, GPtrArray *warnings, GError **error);
void eg_analysis_free (EgAnalysis *analysis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgAnalysis, eg_analysis_free)

/* eg_analyse is these two. The first reads the sound, and leaves no field. */
EgAnalysis *eg_analysis_hear (const EgInput *input, const EgAnalysisParams *params,
                              const EgProgress *progress, GPtrArray *warnings, GError **error);
bool eg_analysis_steer (EgAnalysis *analysis, const EgInput *input, const EgProgress *progress,
                        GError **error);

/* Before any sound: it has its lines, and takes every channel for sound. */
EgAnalysis *eg_analysis_begin (const EgInput *input, const EgAnalysisParams *params,
                               const EgProgress *progress, GPtrArray *warnings);

/* An analysis to steer in place of `heard`, which is never steered itself and must outlive the
 * result. Threads may borrow from it at once. It has intensity if that is asked for. */
EgAnalysis *eg_analysis_borrow (const EgAnalysis *heard, bool prefers_harmonics,
                                bool places_intensity, GCancellable *cancellable);

/* Finds from the channels' powers where each order of Ambisonics is usable, unless tags say so. */
void eg_analysis_find_orders (EgAnalysis *analysis, const EgInput *input,
                              const EgCrossSpectra *powers, GPtrArray *warnings);

/* The parameters of its plans, with what they point to. The analysis must outlive them. */
typedef struct {
  EgPlanParams params;
  EgArray *array;
  EgMatrix *to_n3d;
} EgOwnedPlanParams;

EgOwnedPlanParams eg_analysis_plan_params (const EgAnalysis *analysis, const EgInput *input);
void eg_owned_plan_params_clear (EgOwnedPlanParams *owned);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (EgOwnedPlanParams, eg_owned_plan_params_clear)

/* Steers any lines as this analysis found the channels to be. `heard` is as for eg_kept_plan_new.
 */
EgPlan *eg_analysis_plan (const EgAnalysis *analysis, const EgInput *input, const EgLines *lines,
                          const EgCrossSpectra *heard);

/* Reads the same seconds again, and shows their spectra on any lines to `observer`. */
bool eg_analysis_replay (const EgInput *input, const EgLines *lines, EgShaper shaper,
                         EgSpectraFunc observer, gpointer user_data, const EgProgress *progress,
                         GError **error);

/* The intensity of a part of the sound, by a plan that prefers harmonics. Free with g_free. */
EgIntensity *eg_analysis_place (const EgAnalysis *analysis, const EgInput *input, EgShaper shaper,
                                const EgProgress *progress, GError **error);

/* The unweighted power of W, or of all sound capsules, in each bin from 0 Hz to half the rate, with
 * a table of sensitivity undone. Free with g_free. */
double *eg_analysis_spectrum (const EgAnalysis *analysis, const EgInput *input);
