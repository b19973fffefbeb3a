/* The air or water that the sound travels in. */
#pragma once

#include "eg-settings.h"

typedef struct {
  EgMedium medium;
  double sound_speed_m_s;
  double density_kg_m3;
} EgFluid;

/* Warns of values that it does not use, and of those beyond the range of the equation below. */
EgFluid eg_settings_fluid (const EgSettings *settings, GPtrArray *warnings);

/* Mackenzie's nine terms (1981), for 2 to 30 °C, 25 to 40‰ and 0 to 8000 m. */
double eg_sea_sound_speed_m_s (double temperature_c, double salinity_ppt, double depth_m);

/* "1500 m/s, 1025 kg/m³". Free with g_free. */
char *eg_fluid_describe (const EgFluid *fluid);
