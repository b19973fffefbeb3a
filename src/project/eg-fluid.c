#include "eg-fluid.h"

#include "eg-calibration-file.h"
#include "eg-number.h"

static const EgFluid USUAL[] = { [EG_MEDIUM_AIR] = { EG_MEDIUM_AIR, 343, 1.204 },
                                 [EG_MEDIUM_WATER] = { EG_MEDIUM_WATER, 1500, 1025 } };

static const struct {
  EgSettingId id;
  double least;
  double most;
} FITTED[] = { { EG_SET_TEMPERATURE, 2, 30 },
               { EG_SET_SALINITY, 25, 40 },
               { EG_SET_DEPTH, 0, 8000 } };

/* Beyond this factor from the usual value lies another medium, or another unit. */
static const double MOST_UNUSUAL = 2;

/* Mackenzie's nine terms (1981), for 2 to 30 °C, 25 to 40‰ and 0 to 8000 m. */
static double
sea_sound_speed_m_s (double temperature_c, double salinity_ppt, double depth_m)
{
  const double t = temperature_c, s = salinity_ppt - 35, d = depth_m;
  return 1448.96 + 4.591 * t - 5.304e-2 * t * t + 2.374e-4 * t * t * t + 1.340 * s + 1.630e-2 * d +
         1.675e-7 * d * d - 1.025e-2 * t * s - 7.139e-13 * t * d * d * d;
}

static double
work_out_speed_m_s (const EgSettings *settings, GPtrArray *warnings)
{
  const double speed_m_s = sea_sound_speed_m_s (eg_settings_number (settings, EG_SET_TEMPERATURE),
                                                eg_settings_number (settings, EG_SET_SALINITY),
                                                eg_settings_number (settings, EG_SET_DEPTH));
  for (size_t i = 0; i < G_N_ELEMENTS (FITTED); i++) {
    const double value = eg_settings_number (settings, FITTED[i].id);
    if (value < FITTED[i].least || value > FITTED[i].most)
      eg_warn (warnings,
               _ ("Mackenzie's equation holds for --%s from %s to %s, so at %s its %s m/s is less "
                  "certain; give --sound-speed if you know it"),
               eg_setting (FITTED[i].id)->name, eg_number (FITTED[i].least).text,
               eg_number (FITTED[i].most).text, eg_number (value).text,
               eg_number_fixed (speed_m_s, 1).text);
  }
  return speed_m_s;
}

/* Why the water's properties give no speed, with a place for one's name; or NULL if they do. */
static const char *
hindrance (const EgSettings *settings, EgMedium medium)
{
  if (medium != EG_MEDIUM_WATER)
    return _ ("--%s is not used, since --medium is not water");
  if (eg_settings_has (settings, EG_SET_SOUND_SPEED))
    return _ ("--%s is not used, since --sound-speed is given");
  if (!eg_settings_has (settings, EG_SET_TEMPERATURE))
    return _ ("--%s is not used until --temperature is given too");
  return NULL;
}

static double
given_or (const EgSettings *settings, EgSettingId id, double usual, GPtrArray *warnings)
{
  const double value = eg_settings_has (settings, id) ? eg_settings_number (settings, id) : usual;
  if (value > MOST_UNUSUAL * usual || value < usual / MOST_UNUSUAL)
    eg_warn (warnings, _ ("--%s is %s, far from the usual %s; check its unit and --medium"),
             eg_setting (id)->name, eg_number (value).text, eg_number (usual).text);
  return value;
}

EgFluid
eg_settings_fluid (const EgSettings *settings, GPtrArray *warnings)
{
  EgFluid fluid = USUAL[eg_calibrated_medium (settings)];
  const char *cause = hindrance (settings, fluid.medium);
  for (size_t i = 0; cause && i < G_N_ELEMENTS (FITTED); i++)
    if (eg_settings_has (settings, FITTED[i].id))
      eg_warn (warnings, cause, eg_setting (FITTED[i].id)->name);
  fluid.sound_speed_m_s =
      cause ? given_or (settings, EG_SET_SOUND_SPEED, fluid.sound_speed_m_s, warnings)
            : work_out_speed_m_s (settings, warnings);
  fluid.density_kg_m3 = given_or (settings, EG_SET_DENSITY, fluid.density_kg_m3, warnings);
  return fluid;
}

char *
eg_fluid_describe (const EgFluid *fluid)
{
  return g_strdup_printf ("%s m/s, %s kg/m³",
                          eg_number (eg_round_to (fluid->sound_speed_m_s, 1)).text,
                          eg_number (fluid->density_kg_m3).text);
}
