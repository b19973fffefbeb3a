#include "eg-speaker-layout.h"

#include "eg-capsule-table.h"
#include "eg-number.h"
#include "eg-pattern.h"
#include "eg-text.h"

static const double WIDEST_SOUND_GAP_DEG = 170;
static const double EVEN_WITHIN_DEG = 2;
static const double EQUAL_DISTANCE_RATIO = 1.1;

static bool
parse_list (const char *text, EgSpeakerLayout *layout, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (text, ",", -1);
  if (g_strv_length (parts) > EG_MAX_CHANNELS)
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("--speakers lists %u loudspeakers, and %d is the limit"),
                    g_strv_length (parts), EG_MAX_CHANNELS);
  for (char **part = parts; *part; part++) {
    double azimuth_deg = 0;
    if (!eg_number_parse (g_strstrip (*part), &azimuth_deg) || fabs (azimuth_deg) > 360)
      return EG_FAIL (error, EG_ERROR_USAGE,
                      _ ("--speakers takes azimuths from -360 to 360, such as 0,30,-30,110,-110, "
                         "and “%s” is none"),
                      *part);
    layout->distances_m[layout->speakers.count] = 1;
    layout->speakers.directions[layout->speakers.count++] = eg_direction (azimuth_deg, 0);
  }
  return true;
}

static bool
read_table (const char *path, EgSpeakerLayout *layout, GError **error)
{
  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("--speakers %s is neither a file nor a list of azimuths such as "
                       "0,30,-30,110,-110"),
                    path);
  g_autofree char *text = eg_text_read (path, error);
  g_autoptr (EgTable) table = text ? eg_direction_table_parse (text, path, error) : NULL;
  g_autoptr (EgArray) places = g_new0 (EgArray, 1);
  if (!table || !eg_capsule_table_read (table, NAN, places, &layout->has_distances, error))
    return false;
  if (places->count == 0)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s lists no loudspeaker"), path);
  layout->speakers.count = places->count;
  for (int i = 0; i < places->count; i++) {
    layout->speakers.directions[i] = places->capsules[i].facing;
    layout->distances_m[i] = eg_vector_length (places->capsules[i].position_m);
    if (layout->distances_m[i] == 0)
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("%s, line %d: this loudspeaker is at the listener's own place"), path,
                      eg_table_line (table, i));
  }
  return true;
}

bool
eg_speaker_layout_load (const EgSettings *settings, EgSpeakerLayout *layout, GError **error)
{
  const char *text = eg_settings_text (settings, EG_SET_SPEAKERS);
  if (!text)
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("Name the loudspeakers with --speakers"));
  *layout = (EgSpeakerLayout){ .is_headphones = g_str_equal (text, EG_HEADPHONES_WORD) };
  const bool is_path = eg_settings_is_path (settings, EG_SET_SPEAKERS);
  g_autofree char *name = is_path ? g_filename_display_basename (text) : g_strdup ("--speakers");
  g_strlcpy (layout->name, name, sizeof layout->name);
  return is_path ? read_table (text, layout, error)
                 : parse_list (layout->is_headphones ? "90,-90" : text, layout, error);
}

static void
explain (const EgSpeakerLayout *layout, EgPanningFault fault, GError **error)
{
  const EgVector direction = layout->speakers.directions[fault.first];
  if (fault.kind == EG_PANNING_TOO_FEW)
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s has one loudspeaker, and panning needs two. List their azimuths, such as "
                     "30,-30,0,110,-110 for 5.0, or take --toward for mono"),
                  layout->name);
  else if (fault.kind == EG_PANNING_COINCIDENT)
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s cannot be panned: loudspeakers %d and %d are both at about %s°, %s°; "
                     "remove one, such as a subwoofer"),
                  layout->name, fault.first + 1, fault.second + 1,
                  eg_number_fixed (eg_azimuth_deg (direction), 0).text,
                  eg_number_fixed (eg_elevation_deg (direction), 0).text);
  else
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s cannot be panned: its %d loudspeakers lie in one steep plane with the "
                     "listener, so its two sides would sound alike; add one outside it, "
                     "or give all one elevation"),
                  layout->name, layout->speakers.count);
}

static void
warn_of_distances (const EgSpeakerLayout *layout, GPtrArray *warnings)
{
  double nearest_m = INFINITY, farthest_m = 0;
  for (int i = 0; i < layout->speakers.count; i++) {
    nearest_m = fmin (nearest_m, layout->distances_m[i]);
    farthest_m = fmax (farthest_m, layout->distances_m[i]);
  }
  if (farthest_m > EQUAL_DISTANCE_RATIO * nearest_m)
    eg_warn (warnings,
             _ ("The loudspeakers of %s are %s to %s m away, and only their directions are used; "
                "match their delays and levels in the playback system"),
             layout->name, eg_number_fixed (nearest_m, 2).text,
             eg_number_fixed (farthest_m, 2).text);
}

EgPanner *
eg_speaker_layout_panner (const EgSpeakerLayout *layout, GPtrArray *warnings, GError **error)
{
  if (layout->is_headphones) {
    eg_set_error (error, EG_ERROR_USAGE, _ ("Render for headphones with --binaural"));
    return NULL;
  }
  EgPanningFault fault;
  EgPanner *panner = eg_panner_new (&layout->speakers, &fault);
  if (!panner) {
    explain (layout, fault, error);
    return NULL;
  }
  int from = 0, to = 0;
  const double gap_deg = eg_speakers_widest_gap_deg (&layout->speakers, &from, &to);
  if (gap_deg > WIDEST_SOUND_GAP_DEG)
    eg_warn (warnings,
             _ ("%s has a gap of %s° between loudspeakers %d and %d; sound from there plays from "
                "those around it, and not from its own direction"),
             layout->name, eg_number_fixed (gap_deg, 0).text, from + 1, to + 1);
  warn_of_distances (layout, warnings);
  return panner;
}

bool
eg_speaker_layout_check_ring (const EgSpeakerLayout *layout, GError **error)
{
  const EgSpeakers *speakers = &layout->speakers;
  if (speakers->count < EG_FEWEST_RING_CHANNELS || speakers->count > EG_MOST_RING_CHANNELS ||
      !eg_speakers_are_level (speakers))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("time-intensity needs %d to %d loudspeakers at one height, and the %d of %s "
                       "are not that; choose another --method"),
                    EG_FEWEST_RING_CHANNELS, EG_MOST_RING_CHANNELS, speakers->count, layout->name);
  int from = 0, to = 0;
  const double gap_deg = eg_speakers_widest_gap_deg (speakers, &from, &to);
  return gap_deg <= 360.0 / speakers->count + EVEN_WITHIN_DEG ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("time-intensity needs loudspeakers every %s°, and %s has %s° between %d and "
                     "%d; choose another --method"),
                  eg_number_fixed (360.0 / speakers->count, 0).text, layout->name,
                  eg_number_fixed (gap_deg, 0).text, from + 1, to + 1);
}
