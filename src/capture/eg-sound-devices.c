#include "eg-sound-devices.h"

#include <string.h>

enum {
  PREFERRED_RATE_HZ = 48000
};

typedef enum {
  MATCH_NONE,
  MATCH_PART,
  MATCH_WHOLE,
} Match;

char *
eg_sound_device_label (const EgSoundDevice *device)
{
  g_autofree char *label = g_strdup_printf ("%s: %s", device->system, device->name);
  return g_utf8_make_valid (label, -1);
}

char *
eg_sound_device_offer (const EgSoundDevice *device)
{
  if (!device->rates_hz[0])
    return g_strdup (_ ("inputs that show only once it is free"));
  g_autoptr (GString) rates = g_string_new (NULL);
  for (const int *rate_hz = device->rates_hz; *rate_hz; rate_hz++)
    g_string_append_printf (rates, "%s%d", rates->len ? ", " : "", *rate_hz);
  return g_strdup_printf (
      g_dngettext (GETTEXT_PACKAGE, "%d input at %s Hz", "%d inputs at %s Hz", device->inputs),
      device->inputs, rates->str);
}

int
eg_sound_device_rate_hz (const EgSoundDevice *device)
{
  for (const int *rate_hz = device->rates_hz; *rate_hz; rate_hz++)
    if (*rate_hz == PREFERRED_RATE_HZ)
      return *rate_hz;
  return device->usual_rate_hz;
}

bool
eg_sound_device_refuse_busy (const EgSoundDevice *device, GError **error)
{
  g_autofree char *label = eg_sound_device_label (device);
  g_autofree char *offer = eg_sound_device_offer (device);
  return EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("“%s” is busy: it is used by %s. Close that, or record through it if it is a "
                     "sound server. The device offers %s"),
                  label, *device->holder ? device->holder : _ ("another program"), offer);
}

static Match
match (const EgSoundDevice *device, const char *name)
{
  g_autofree char *label = eg_sound_device_label (device);
  if (!name)
    return device->is_default ? MATCH_WHOLE : MATCH_PART;
  if (g_str_equal (name, device->name) || g_str_equal (name, label))
    return MATCH_WHOLE;
  /* Not strcasestr, to which a Turkish I is no i. */
  g_autofree char *whole = g_ascii_strdown (label, -1), *part = g_ascii_strdown (name, -1);
  return strstr (whole, part) ? MATCH_PART : MATCH_NONE;
}

static char *
list_matches (const GArray *devices, const char *name, Match least)
{
  GString *list = g_string_new (NULL);
  for (guint i = 0; i < devices->len; i++) {
    const EgSoundDevice *device = &g_array_index (devices, EgSoundDevice, i);
    g_autofree char *label = eg_sound_device_label (device);
    g_autofree char *offer = eg_sound_device_offer (device);
    if (match (device, name) >= least)
      g_string_append_printf (list, "%s“%s” (%s)", list->len ? "; " : "", label, offer);
  }
  return g_string_free (list, FALSE);
}

int
eg_sound_devices_find (const GArray *devices, const char *name, GError **error)
{
  Match best = MATCH_NONE;
  int found = -1, equals = 0;
  for (guint i = 0; i < devices->len; i++) {
    const Match own = match (&g_array_index (devices, EgSoundDevice, i), name);
    equals = own > best ? 1 : equals + (own == best);
    found = own > best ? (int) i : found;
    best = MAX (best, own);
  }
  if (found >= 0 && equals == 1)
    return !g_array_index (devices, EgSoundDevice, found).is_busy ||
                   eg_sound_device_refuse_busy (&g_array_index (devices, EgSoundDevice, found),
                                                error)
               ? found
               : -1;
  g_autofree char *list = list_matches (devices, name, best);
  if (devices->len == 0)
    eg_set_error (error, EG_ERROR_INPUT, _ ("No sound input was found"));
  else if (!name)
    eg_set_error (error, EG_ERROR_INPUT, _ ("Choose one of these with --device: %s"), list);
  else if (found >= 0)
    eg_set_error (error, EG_ERROR_INPUT, _ ("“%s” fits several sound inputs: %s"), name, list);
  else
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("There is no sound input “%s”, but there are these: %s"), name, list);
  return -1;
}
