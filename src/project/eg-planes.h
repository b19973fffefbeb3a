/* A window that slides over an input's samples, with each channel in one piece. */
#pragma once

#include "eg-input.h"

typedef struct EgPlanes EgPlanes;

/* For up to this many frames at a time. The input must outlive the result. */
EgPlanes *eg_planes_new (const EgInput *input, int most_frames);
void eg_planes_free (EgPlanes *planes);

/* What cannot be read of a damaged file is silence, and so are samples that are no numbers. */
bool eg_planes_reach (EgPlanes *planes, gint64 first_frame, int frames, GPtrArray *warnings,
                      GError **error);

/* From a frame that was just reached. */
const float *eg_planes_samples (const EgPlanes *planes, int channel, gint64 frame);

/* Starts anew, and measures those frames of the span that are reached from now on, in order. */
void eg_planes_meter_span (EgPlanes *planes, EgStretch span);
const EgMeter *eg_planes_meter (const EgPlanes *planes);

/* Of those frames, from their mean. */
double eg_planes_peak (const EgPlanes *planes, int channel);
