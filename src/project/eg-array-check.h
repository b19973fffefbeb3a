/* The array that the settings name, and whether it fits their recording. */
#pragma once

#include "eg-diagnosis.h"
#include "eg-input.h"

typedef enum {
  EG_FIT_NO_ARRAY, /* the channels are not read as capsules */
  EG_FIT_GOOD,
  EG_FIT_UNKNOWN,
  EG_FIT_BAD,
} EgFitVerdict;

typedef struct {
  EgFitVerdict verdict;
  char *name; /* as in EgInput */
  char *label;
  double rate_hz;
  int channels; /* of the recording, that are meant for the array */

  /* The rest is only set with an array. */
  EgArray *array;                     /* not rotated, and with its faulty capsules */
  int file_channels[EG_MAX_CHANNELS]; /* [channels], from 0 */
  EgFitFinding finding;
  EgBand band;      /* that was searched for sound */
  double explained; /* the share of what the capsules hear in common, or NAN */
  double explained_if_mended;
  bool is_ambiguous;
  int order[EG_MAX_CHANNELS];        /* [channels], the capsule whose channel each one should get */
  bool is_inverted[EG_MAX_CHANNELS]; /* [channels], by the capsule that has that channel now */
  double radius_m;                   /* that fits better, or NAN */
  EgSettingId remedy;                /* a setting that makes it fit, or EG_SETTINGS */
  char *remedy_text;
} EgArrayCheck;

/* Reads a few of the chosen seconds. A wrong count of channels is a result, not a failure. */
EgArrayCheck *eg_array_check_job (const EgSettings *given, const EgProgress *progress,
                                  GError **error);
void eg_array_check_free (EgArrayCheck *check);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgArrayCheck, eg_array_check_free)

/* Whether the finding is about this capsule, or it has no channel. */
bool eg_array_check_blames (const EgArrayCheck *check, int capsule);
