#include "eg-sound-tags.h"

#include <string.h>

#include "eg-number.h"

static const char OWN_MARK[] = "Earglobe: ";

/* As the Zoom H3-VR names them, in the order of EgMounting. */
static const char *const MOUNTINGS[] = { "Upright", "Upside Down", "Endfire", "Endfire Invert" };

char *
eg_sound_tags_to_text (const EgSoundTags *tags)
{
  GString *text = g_string_new (OWN_MARK);
  if (tags->content == EG_CONTENT_AMBISONICS) {
    g_string_append_printf (text, "content=ambisonics; convention=%s",
                            eg_convention_word (tags->convention));
  } else if (tags->content == EG_CONTENT_CAPSULES) {
    g_string_append_printf (text, "content=capsules; mounting=%s", MOUNTINGS[tags->mounting]);
    if (tags->preset)
      g_string_append_printf (text, "; array=%s", tags->preset);
  } else {
    g_string_append (text, tags->content == EG_CONTENT_SPS ? "content=sps" : "content=other");
  }
  if (tags->filter_inputs > 0)
    g_string_append_printf (text, "; filter_inputs=%d", tags->filter_inputs);
  for (int i = 0; i < tags->usable_orders; i++)
    g_string_append_printf (text, "; order_%d_usable_hz=%s:%s", i + 1,
                            eg_number (tags->usable[i].low_hz).text,
                            eg_number (tags->usable[i].high_hz).text);
  if (tags->simulated)
    g_string_append (text, "; simulated=yes");
  return g_string_free (text, FALSE);
}

/* What follows `key`, up to the end of the field; "" if it is not there. */
static char *
value_of (const char *text, const char *key)
{
  const char *found = strstr (text, key);
  if (!found)
    return g_strdup ("");
  found += strlen (key);
  return g_strstrip (g_strndup (found, strcspn (found, ";,|<&\r\n")));
}

/* Case, spaces and hyphens do not count. */
static bool
value_is (const char *text, const char *key, const char *wanted)
{
  g_autofree char *value = value_of (text, key);
  for (const char *c = value;; c++, wanted++) {
    c += strspn (c, " -_");
    wanted += strspn (wanted, " -_");
    if (g_ascii_tolower (*c) != g_ascii_tolower (*wanted))
      return false;
    if (*c == '\0')
      return true;
  }
}

static EgMounting
mounting_of (const char *text, const char *key)
{
  for (guint i = 0; i < G_N_ELEMENTS (MOUNTINGS); i++)
    if (value_is (text, key, MOUNTINGS[i]))
      return (EgMounting) i;
  return EG_MOUNTED_UPRIGHT;
}

static void
read_usable_ranges (const char *line, EgSoundTags *tags)
{
  for (int i = 0; i < EG_MAX_ORDER; i++) {
    g_autofree char *key = g_strdup_printf ("order_%d_usable_hz=", i + 1);
    g_autofree char *value = value_of (line, key);
    g_auto (GStrv) ends = g_strsplit (value, ":", 2);
    if (g_strv_length (ends) != 2)
      return;
    EgBand band;
    if (eg_number_parse (ends[0], &band.low_hz) && eg_number_parse (ends[1], &band.high_hz))
      tags->usable[i] = band;
    tags->usable_orders = i + 1;
  }
}

static EgSoundTags
read_own (const char *text)
{
  g_autofree char *line = g_strndup (text, strcspn (text, "\r\n"));
  EgSoundTags tags = { .simulated = value_is (line, "simulated=", "yes") };
  if (value_is (line, "content=", "capsules")) {
    g_autofree char *preset = value_of (line, "array=");
    tags.content = EG_CONTENT_CAPSULES;
    tags.preset = *preset && g_str_is_ascii (preset) ? g_intern_string (preset) : NULL;
    tags.mounting = mounting_of (line, "mounting=");
  }
  if (value_is (line, "content=", "sps"))
    tags.content = EG_CONTENT_SPS;
  g_autofree char *inputs = value_of (line, "filter_inputs=");
  guint64 count = 0;
  if (g_ascii_string_to_unsigned (inputs, 10, 1, EG_MAX_CHANNELS, &count, NULL))
    tags.filter_inputs = (int) count;
  for (EgConvention convention = EG_AMBIX; convention <= EG_FUMA; convention++)
    if (value_is (line, "convention=", eg_convention_word (convention))) {
      tags.content = EG_CONTENT_AMBISONICS;
      tags.convention = convention;
    }
  read_usable_ranges (line, &tags);
  return tags;
}

static EgSoundTags
read_zoom (const char *text)
{
  const EgSoundTags ambix = { .content = EG_CONTENT_AMBISONICS, .convention = EG_AMBIX };
  const EgSoundTags fuma = { .content = EG_CONTENT_AMBISONICS, .convention = EG_FUMA };
  if (value_is (text, "Rec Mode=", "AmbiX"))
    return ambix;
  if (value_is (text, "Rec Mode=", "FuMa"))
    return fuma;
  if (value_is (text, "Rec Mode=", "Ambisonics A") || value_is (text, "zTRK1=", "FLU"))
    return (EgSoundTags){ .content = EG_CONTENT_CAPSULES,
                          .preset = "h3-vr",
                          .mounting = mounting_of (text, "Mic Position=") };
  if (value_is (text, "zTRK1=", "W") && value_is (text, "zTRK2=", "Y"))
    return ambix;
  if (value_is (text, "zTRK1=", "W") && value_is (text, "zTRK2=", "X"))
    return fuma;
  return (EgSoundTags){ 0 };
}

EgSoundTags
eg_sound_tags_from_text (const char *text, int channels)
{
  const char *own = strstr (text, OWN_MARK);
  if (own)
    return read_own (own);
  /* An editor that saves some tracks of a take keeps the description of all four. */
  return channels >= 4 ? read_zoom (text) : (EgSoundTags){ 0 };
}
