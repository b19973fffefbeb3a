#include "eg-array-words.h"

#include "eg-geometry.h"
#include "eg-number.h"

static char *
length_text (double length_m, int decimals)
{
  return length_m < 1
             ? g_strdup_printf ("%s mm", eg_number (eg_round_to (1000 * length_m, decimals)).text)
             : g_strdup_printf ("%s m", eg_number (eg_round_to (length_m, 2)).text);
}

char *
eg_array_describe (const EgArray *array)
{
  g_autofree char *radius = length_text (eg_array_radius_m (array), 1);
  if (array->baffle == EG_BAFFLE_SAMPLED)
    return g_strdup_printf (_ ("%d capsules with measured or simulated responses, radius %s"),
                            array->count, radius);
  if (array->baffle == EG_BAFFLE_RIGID)
    return g_strdup_printf (_ ("%d omnis on a rigid sphere, radius %s"), array->count, radius);
  if (array->pressure_share < 1)
    return g_strdup_printf (_ ("%d directional capsules that face outward, radius %s"),
                            array->count, radius);
  static const char *const shapes[] = {
    [EG_SHAPE_SOLID] = N_ ("%d omnis in free field, radius %s"),
    [EG_SHAPE_FLAT] = N_ ("%d omnis in one plane, radius %s"),
    [EG_SHAPE_LINE] = N_ ("%d omnis on a line, radius %s"),
  };
  return g_strdup_printf (_ (shapes[eg_array_shape (array).kind]), array->count, radius);
}

const char *
eg_array_check_headline (const EgArrayCheck *check)
{
  return check->verdict == EG_FIT_GOOD  ? _ ("The geometry fits the recording")
         : check->verdict == EG_FIT_BAD ? _ ("The geometry does not fit the recording")
                                        : _ ("Cannot tell whether the geometry fits");
}

const char *
eg_array_check_cause (const EgArrayCheck *check)
{
  static const char *const words[] = {
    [EG_FINDING_FEW_CAPSULES] = "few-capsules",
    [EG_FINDING_OUT_OF_BAND] = "out-of-band",
    [EG_FINDING_SILENT] = "silent",
    [EG_FINDING_TONAL] = "tonal",
    [EG_FINDING_BRIEF] = "brief",
    [EG_FINDING_INCOHERENT] = "incoherent",
    [EG_FINDING_ALIKE] = "alike",
    [EG_FINDING_UNCLEAR] = "unclear",
    [EG_FINDING_COUNT] = "count",
    [EG_FINDING_WIRING] = "wiring",
    [EG_FINDING_SCALE] = "radius",
    [EG_FINDING_IMPOSSIBLE] = "impossible",
  };
  return check->finding == EG_FINDING_RIVAL ? eg_setting (check->remedy)->name
                                            : words[check->finding];
}

static void
add_sentence (GString *text, const char *sentence)
{
  g_string_append_printf (text, "%s%s", text->len ? " " : "", sentence);
}

G_GNUC_PRINTF (2, 3)
static void
say (GString *text, const char *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  g_autofree char *sentence = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  add_sentence (text, sentence);
}

static void
name_wiring (const EgArrayCheck *check, GString *text)
{
  g_autoptr (GString) moved = g_string_new (NULL);
  for (int i = 0; i < check->channels; i++) {
    const int other = check->order[i], channel = check->file_channels[i] + 1;
    if (check->order[other] != i)
      g_string_append_printf (moved, "%s%d", moved->len ? ", " : "", channel);
    else if (other > i)
      say (text, _ ("Channels %d and %d seem to be swapped."), channel,
           check->file_channels[other] + 1);
    if (check->is_inverted[i])
      say (text, _ ("Channel %d seems to have inverted polarity."), channel);
  }
  if (moved->len > 0)
    say (text, _ ("Channels %s seem to be in the wrong order."), moved->str);
}

static void
name_rival (const EgArrayCheck *check, GString *text)
{
  const char *word = check->remedy_text;
  if (check->remedy == EG_SET_ARRAY)
    say (text, _ ("The preset “%s” fits the sound far better."), _ (eg_preset_find (word)->label));
  else if (check->remedy == EG_SET_BAFFLE)
    add_sentence (text, g_str_equal (word, "rigid")
                            ? _ ("The capsules seem to sit on a solid sphere.")
                            : _ ("The capsules seem to be in free field."));
  else if (check->remedy == EG_SET_PATTERN)
    add_sentence (text, g_str_equal (word, "omni") ? _ ("The capsules seem to be omnis.")
                                                   : _ ("The capsules seem to be cardioids."));
  else
    add_sentence (text, g_str_equal (word, "water") ? _ ("The sound seems to travel in water.")
                                                    : _ ("The sound seems to travel in air."));
}

static void
name_cause (const EgArrayCheck *check, GString *text)
{
  g_autofree char *stated = length_text (eg_array_radius_m (check->array), 1);
  g_autofree char *found = isnan (check->radius_m) ? NULL : length_text (check->radius_m, 1);
  const EgNumberText low = eg_number_fixed (check->band.low_hz, 0),
                     high = eg_number_fixed (check->band.high_hz, 0);
  switch (check->finding) {
  case EG_FINDING_FITS:
    say (text, _ ("It explains %d%% of what the capsules hear in common."),
         (int) (100 * check->explained));
    break;
  case EG_FINDING_FEW_CAPSULES:
    say (text, _ ("The check needs four working capsules."));
    break;
  case EG_FINDING_OUT_OF_BAND:
    say (text,
         _ ("At this sample rate no frequencies suit an array with a radius of %s. Is that radius "
            "right?"),
         stated);
    break;
  case EG_FINDING_SILENT:
    say (text, _ ("There is too little sound between %s and %s Hz."), low.text, high.text);
    break;
  case EG_FINDING_TONAL:
    say (text, _ ("Between %s and %s Hz the sound is too short, or little but tones."), low.text,
         high.text);
    break;
  case EG_FINDING_BRIEF:
    say (text, _ ("The sound is too short."));
    break;
  case EG_FINDING_INCOHERENT:
    say (text,
         _ ("Between %s and %s Hz the channels have too little in common, as with wind, hiss or a "
            "very short sound."),
         low.text, high.text);
    break;
  case EG_FINDING_ALIKE:
    say (text, _ ("All capsules hear nearly the same, so any order of them would fit."));
    break;
  case EG_FINDING_UNCLEAR:
    say (text, _ ("Part of the sound is not explained. Echoes or a very near source do that, and "
                  "so does a wrong geometry."));
    break;
  case EG_FINDING_COUNT:
    say (text, _ ("Capsules in the array: %d. Channels for them in the recording: %d."),
         check->array->count, check->channels);
    break;
  case EG_FINDING_WIRING:
    name_wiring (check, text);
    break;
  case EG_FINDING_SCALE:
    say (text, _ ("A radius of about %s fits the sound far better than %s."), found, stated);
    break;
  case EG_FINDING_RIVAL:
    name_rival (check, text);
    break;
  case EG_FINDING_IMPOSSIBLE:
    say (text, _ ("No sound could reach capsules in these places as it was recorded. The channels "
                  "may be in another order, the array larger, or another one."));
    break;
  }
  if (check->is_ambiguous)
    say (text, _ ("Another change fits about as well, so check the array itself."));
}

char *
eg_array_check_explain (const EgArrayCheck *check)
{
  GString *text = g_string_new (NULL);
  name_cause (check, text);
  if (!isnan (check->explained_if_mended))
    say (text,
         _ ("Mending that explains %d%% of what the capsules hear in common, in place of %d%%."),
         (int) (100 * check->explained_if_mended), (int) (100 * check->explained));
  if (check->finding == EG_FINDING_COUNT)
    add_sentence (text,
                  check->channels > check->array->count
                      ? _ ("Pick the array's channels with --channels, or choose another --array.")
                      : _ ("The marked capsules have none. Choose another --array, or open all "
                           "files of the recording together."));
  else if (check->verdict == EG_FIT_UNKNOWN && check->finding > EG_FINDING_OUT_OF_BAND)
    say (text, _ ("Try seconds with speech or noise from one side, a few steps away."));
  return g_string_free (text, FALSE);
}

char *
eg_array_check_blind_spots (const EgArrayCheck *check)
{
  GString *text = g_string_new (NULL);
  say (text, _ ("Sound cannot show that an array is turned or mirrored, so check the map with a "
                "source whose place you know."));
  if (check->array->count == 4 && eg_array_shape (check->array).kind == EG_SHAPE_SOLID)
    say (text, _ ("On a regular tetrahedron, every order of the channels is such a turn or mirror "
                  "image."));
  if (check->array->pressure_share < 1)
    say (text, _ ("The radius of directional capsules hardly shows."));
  else if (eg_array_shape (check->array).kind != EG_SHAPE_SOLID)
    say (text,
         _ ("On a flat array, too large a radius looks like a source further from its plane."));
  return g_string_free (text, FALSE);
}

char *
eg_array_check_warning (const EgArrayCheck *check)
{
  if (check->verdict != EG_FIT_BAD)
    return NULL;
  GString *text = g_string_new (NULL);
  say (text, _ ("The array %s does not fit the recording."), check->name);
  name_cause (check, text);
  return g_string_free (text, FALSE);
}
