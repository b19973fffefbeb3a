/* What each channel of a stream holds: its level, samples at full scale, and samples that are no
 * numbers. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct EgMeter EgMeter;

EgMeter *eg_meter_new (int channels);
void eg_meter_free (EgMeter *meter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgMeter, eg_meter_free)

/* Measures a block and sets its invalid samples to zero: NaN, infinity, and values so large that
 * only a damaged file holds them.
 *
 * samples: [frames][channels]
 */
void eg_meter_add (EgMeter *meter, float *samples, int frames);

/* samples: [channels][stride] */
void eg_meter_add_planes (EgMeter *meter, float *samples, size_t stride, int frames);

/* The same clearing alone. */
void eg_clear_invalid (float *samples, size_t count);

gint64 eg_meter_frames (const EgMeter *meter);

double eg_meter_mean (const EgMeter *meter, int channel);

/* Without DC. */
double eg_meter_mean_square (const EgMeter *meter, int channel);

gint64 eg_meter_invalid_samples (const EgMeter *meter, int channel);

/* Samples at ±1. None in a float channel that goes beyond it, since 1 is then no limit. */
gint64 eg_meter_clipped_samples (const EgMeter *meter, int channel);
