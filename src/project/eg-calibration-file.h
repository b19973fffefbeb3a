/* Reading a stored calibration, which may decide the medium before any input is opened.
 * docs/formats.md has the file. */
#pragma once

#include "eg-json.h"
#include "eg-settings.h"

#define EG_CALIBRATION_FORMAT "Earglobe calibration"

/* Only a file with gains has the later version, so that no release ignores them. */
enum {
  EG_PLAIN_CALIBRATION_VERSION = 1,
  EG_CALIBRATION_VERSION = 2,
};

/* Returns the whole document. Its full scale is in the reference of its own medium. */
JsonObject *eg_calibration_read (const char *path, double *full_scale_db, EgMedium *medium,
                                 GError **error);

/* The medium of the settings, or else of their calibration if that can be read. */
EgMedium eg_calibrated_medium (const EgSettings *settings);
