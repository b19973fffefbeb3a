/* A hydrophone's sensitivity, as one figure or as a table by frequency. docs/water.md has the
 * table.
 */
#pragma once

#include "eg-curve.h"
#include "eg-settings.h"

/* In dB re 1 V/µPa. Free with g_free. */
EgCurve *eg_sensitivity_table_read (const char *path, GError **error);

/* For settings that have a sensitivity.
 *
 * full_scale_db: written; re 1 µPa, and with a table at 1 kHz
 * response:      written; NULL, or the table against its value there. Free with g_free
 */
bool eg_sensitivity_full_scale (const EgSettings *settings, double *full_scale_db,
                                EgCurve **response, GError **error);
