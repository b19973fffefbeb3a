/* How mean squares become levels, and the file that stores it. docs/formats.md has the file. */
#pragma once

#include "eg-calibration-file.h"
#include "eg-input.h"

typedef enum {
  EG_LEVELS_ABSOLUTE,
  EG_LEVELS_RELATIVE, /* to a top */
  EG_LEVELS_RATIO,    /* of two maps */
} EgLevelKind;

typedef enum {
  EG_QUANTITY_PRESSURE,
  EG_QUANTITY_VELOCITY,
  EG_QUANTITY_ACCELERATION,
} EgQuantity;

typedef struct {
  double full_scale_db; /* the level of a mean square of 1 */
  bool is_calibrated;
  EgMedium medium;
  EgLevelKind kind;
  EgQuantity quantity;
} EgLevels;

double eg_level_db (const EgLevels *levels, double power);

/* "dBFS", "dB re" the quantity's reference in the medium, "dB rel." or "dB". */
const char *eg_levels_unit (const EgLevels *levels);

/* For absolute levels: "dB re 1 µPa²·s" and "dB re 1 µPa²/Hz", or their like. */
const char *eg_levels_exposure_unit (const EgLevels *levels);
const char *eg_levels_density_unit (const EgLevels *levels);

/* From calibrated levels of pressure, those of particle motion: for mean squares of ρc times the
 * velocity, or of its derivative in time. */
EgLevels eg_levels_of_motion (const EgLevels *pressure, EgQuantity quantity, const EgFluid *fluid);

/* By any means. */
bool eg_settings_have_calibration (const EgSettings *settings);

/* Opens the input with its calibration's gains, and warns if that was made with another array,
 * encoder or medium. */
EgInput *eg_input_open_calibrated (const EgSettings *settings, EgLevels *levels,
                                   GPtrArray *warnings, GError **error);

/* The same by eg_input_open_for_survey, and by eg_input_open_live. */
EgInput *eg_input_open_surveyed (const EgSettings *settings, EgLevels *levels, GPtrArray *warnings,
                                 GError **error);
EgInput *eg_input_open_live_calibrated (const EgSettings *settings, const char *name, int inputs,
                                        double rate_hz, EgLevels *levels, GPtrArray *warnings,
                                        GError **error);

/* Gives the capsules the gains in the settings' calibration, if there is one. For a job that needs
 * no levels, so a file that cannot be read is only warned of. Returns whether it has gains. */
bool eg_input_take_gains (EgInput *input, const EgSettings *settings, GPtrArray *warnings);

/* With `has_gains`, those of the input's capsules are stored too. */
bool eg_calibration_save (const EgLevels *levels, const EgInput *input, bool has_gains,
                          double meter_db, const char *path, GError **error);

/* Where the levels come from, for people. Free with g_free. */
char *eg_calibration_describe (const EgSettings *settings, const EgLevels *levels);
