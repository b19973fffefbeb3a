#include "eg-calibration-file.h"

#include <math.h>

JsonObject *
eg_calibration_read (const char *path, double *full_scale_db, EgMedium *medium, GError **error)
{
  g_autoptr (JsonObject) document =
      eg_json_document_read (path, EG_CALIBRATION_FORMAT, EG_CALIBRATION_VERSION, error);
  if (!document)
    return NULL;
  const char *word = eg_json_get_text (document, "medium");
  *full_scale_db = eg_json_get_number (document, "full_scale_db");
  *medium = word && g_ascii_strcasecmp (word, "water") == 0 ? EG_MEDIUM_WATER : EG_MEDIUM_AIR;
  if (fabs (*full_scale_db) < 1000 && word &&
      g_ascii_strcasecmp (word, eg_setting (EG_SET_MEDIUM)->words[*medium]) == 0)
    return g_steal_pointer (&document);
  eg_set_error (
      error, EG_ERROR_INPUT,
      _ ("%s is damaged: it needs a number “full_scale_db” and a “medium” of air or water"), path);
  return NULL;
}

EgMedium
eg_calibrated_medium (const EgSettings *settings)
{
  const char *path = eg_settings_text (settings, EG_SET_CALIBRATION);
  double full_scale_db = 0;
  EgMedium medium = EG_MEDIUM_AIR;
  g_autoptr (JsonObject) document = path && !eg_settings_has (settings, EG_SET_MEDIUM)
                                        ? eg_calibration_read (path, &full_scale_db, &medium, NULL)
                                        : NULL;
  return document ? medium : eg_settings_medium (settings);
}
