/* Frames of one size from anywhere in a recording, with their pressure and their direction. What it
 * gives never depends on what it was asked before. An object serves one thread at a time. */
#pragma once

#include "eg-health.h"
#include "eg-locator.h"

typedef struct EgSurveyEar EgSurveyEar;

/* The input must outlive the result, and is read by several ears in turn. */
EgSurveyEar *eg_survey_ear_new (const EgInput *input, EgBand band, EgWeighting weighting,
                                int frame_size, bool locates);
void eg_survey_ear_free (EgSurveyEar *ear);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSurveyEar, eg_survey_ear_free)

const EgLines *eg_survey_ear_lines (const EgSurveyEar *ear);

/* What some of the sound says of the channels. */
typedef struct {
  EgHealth health;
  bool has_invalid;
  double peak; /* of W, or the highest of a sound capsule; without DC */
} EgChannelReport;

/* Meters the span as its frames are heard, and starts anew to sum up directions in the band. */
void eg_survey_ear_begin (EgSurveyEar *ear, EgStretch span, EgBand band);

/* Returns false if the span was heard by other capsules than are sound. It uses those from now on,
 * and the span must be heard again. */
bool eg_survey_ear_end (EgSurveyEar *ear, EgChannelReport *report);

enum {
  EG_NO_PART = -1 /* in place of an EgLocatorPart */
};

/* Lends the [bins] powers of the frame around `centre`, or NULL with an error. A frame that would
 * pass an end of the sound is moved inwards. Frames should ascend. */
const float *eg_survey_ear_hear (EgSurveyEar *ear, EgStretch sound, gint64 centre, int part,
                                 GPtrArray *warnings, GError **error);

/* As eg_locator_find; none for channels in unknown places. */
EgBearing eg_survey_ear_bearing (EgSurveyEar *ear, EgBand band);
