/* A recording, analysed for the part of its sound that the settings ask for: what maps, moving maps
 * and spectra all start from. */
#pragma once

#include "eg-analysis.h"
#include "eg-calibration.h"
#include "eg-engine-order.h"
#include "eg-findings.h"

typedef enum {
  EG_SHOW_TOTAL,
  EG_SHOW_COHERENT,
  EG_SHOW_RESIDUAL,
  EG_SHOW_ORDER,
  EG_SHOW_NORMALISED,
  EG_SHOW_ATTAINABLE,
  EG_SHOW_REDUCTION, /* of a comparison */
} EgShowing;

/* Its word in JSON. */
const char *eg_showing_word (EgShowing showing);

typedef enum {
  EG_STUDY_TOTAL,  /* all the sound, whatever the settings ask for */
  EG_STUDY_HEARD,  /* as the next, but of the total only the channels are checked */
  EG_STUDY_PART,   /* a part of it, if they ask for one */
  EG_STUDY_RANKED, /* and with findings whenever there are references */
} EgStudyDepth;

typedef struct {
  EgStudyDepth depth;
  bool prefers_harmonics;
  bool places_intensity; /* in the analysis, unless references divide the sound */
  EgWatcher watcher;
} EgStudyParams;

typedef struct {
  EgInput *input;       /* cut to the seconds that the references or the tachometer cover */
  double chosen_from_s; /* before that */
  double chosen_to_s;
  EgLevels levels;
  EgBand band;
  bool is_band_chosen; /* or else it is the default, or an engine order's own */
  EgWeighting weighting;
  EgShowing showing;
  char *part; /* for people: "coherent with 33 (engine)"; NULL for the total */
  EgAnalysis *analysis;

  /* Each may be NULL. */
  EgEngineOrder *engine;
  EgReferences *references;
  EgFindings *findings;

  EgReferenceSet live; /* the references that are not silent */
  bool is_borrowed;
} EgStudy;

/* The band of the settings, as far as the recording holds it. */
bool eg_study_band (const EgSettings *settings, const EgInput *input, EgBand *band,
                    GPtrArray *warnings, GError **error);

/* `warnings` is referenced. */
EgStudy *eg_study_new (const EgSettings *settings, const EgStudyParams *params,
                       const EgProgress *progress, GPtrArray *warnings, GError **error);
void eg_study_free (EgStudy *study);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgStudy, eg_study_free)

/* eg_study_new is these three. The first reads no sound, and the second all of it; the third makes
 * the field and the findings. */
EgStudy *eg_study_open (const EgSettings *settings, EgStudyDepth depth, GPtrArray *warnings,
                        GError **error);
bool eg_study_hear (EgStudy *study, const EgSettings *settings, const EgStudyParams *params,
                    const EgProgress *progress, GPtrArray *warnings, GError **error);
bool eg_study_conclude (EgStudy *study, const EgProgress *progress, GPtrArray *warnings,
                        GError **error);

/* A study of the sound that `heard` holds, with the levels, band, weighting, showing and encoder of
 * `asked`, which need only be open. `heard` is never concluded itself and must outlive the result.
 * Threads may borrow from it at once, but only one may read its sound. */
EgStudy *eg_study_borrow (const EgStudy *heard, const EgStudy *asked, const EgStudyParams *params,
                          const EgProgress *progress);

/* What `part` is for its showing and live references. Free with g_free. */
char *eg_study_name_part (const EgStudy *study);

/* Whether so many averages tell what its live references explain from chance. */
bool eg_study_has_evidence (const EgStudy *study, double averages);

/* Whether references divide its sound. */
bool eg_study_is_divided (const EgStudy *study);

/* For a study with findings. */
EgAttribution eg_study_attribution (const EgStudy *study);

/* A borrowed copy of the input, cut to the seconds that a shaper can serve. */
EgInput eg_study_shaped_input (const EgStudy *study);

/* Gives the part that is shown, by some of the live references. The study must outlive it. */
EgShaper eg_study_shaper (const EgStudy *study, EgReferenceSet set);
