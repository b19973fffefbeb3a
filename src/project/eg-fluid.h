/* The air or water that the sound travels in. */
#pragma once

#include "eg-settings.h"

typedef struct {
  EgMedium medium;
  double sound_speed_m_s;
  double density_kg_m3;
} EgFluid;

/* In the medium of the settings, or else of their calibration. Warns of values that it does not
 * use, and of those beyond the range of Mackenzie's equation. */
EgFluid eg_settings_fluid (const EgSettings *settings, GPtrArray *warnings);

/* "1500 m/s, 1025 kg/m³". Free with g_free. */
char *eg_fluid_describe (const EgFluid *fluid);
