#include "eg-event-finder.h"

#include "eg-detector.h"
#include "eg-event-meter.h"

enum {
  PIECE_FRAMES = 1 << 16, /* of the detector */
  PIECE_CONTEXTS = 4,
  MOST_SHORTEST_IN_LONGEST = 5000,
};

struct EgEventFinder {
  const EgSurveyed *surveyed;
  EgSurveyEar *ear;
  EgDetector detector;
  int hop;
  EgEventMeter *meter;
};

EgEventFinder *
eg_event_finder_new (const EgSurveyed *surveyed, GError **error)
{
  const EgSettings *settings = surveyed->settings;
  const EgDetectorParams params = { eg_settings_number (settings, EG_SET_THRESHOLD),
                                    eg_settings_number (settings, EG_SET_SHORTEST),
                                    eg_settings_number (settings, EG_SET_LONGEST) };
  if (params.longest_s < 4 * params.shortest_s ||
      params.longest_s > MOST_SHORTEST_IN_LONGEST * params.shortest_s) {
    eg_set_error (error, EG_ERROR_USAGE,
                  _ ("--longest must be 4 to %d times --shortest, and they are %s s and %s s"),
                  MOST_SHORTEST_IN_LONGEST, eg_number (params.longest_s).text,
                  eg_number (params.shortest_s).text);
    return NULL;
  }
  const int frame_size =
      eg_detector_frame_size (&params, surveyed->band, surveyed->input->info->rate_hz);
  EgEventFinder *finder = g_new (EgEventFinder, 1);
  *finder = (EgEventFinder){
    .surveyed = surveyed,
    .ear = eg_survey_ear_new (surveyed->input,
                              eg_detector_band (surveyed->band, surveyed->input->info->rate_hz),
                              surveyed->weighting, frame_size, false),
    .hop = frame_size / 2,
    .meter = eg_event_meter_new (surveyed, frame_size),
  };
  finder->detector = eg_detector (&params, eg_survey_ear_lines (finder->ear), surveyed->band);
  return finder;
}

void
eg_event_finder_free (EgEventFinder *finder)
{
  eg_survey_ear_free (finder->ear);
  eg_event_meter_free (finder->meter);
  g_free (finder);
}

gint64
eg_event_finder_piece_frames (const EgEventFinder *finder)
{
  const EgDetector *detector = &finder->detector;
  return (gint64) finder->hop *
         MAX (PIECE_FRAMES, PIECE_CONTEXTS * (detector->before + detector->after));
}

char *
eg_event_finder_header (const EgEventFinder *finder)
{
  return eg_event_meter_header (finder->meter);
}

/* Frame f stands for the hop that begins f hops into the sound. */
static GArray *
detect (EgEventFinder *finder, EgStretch sound, gint64 first_frame, int frames,
        GCancellable *cancellable, GPtrArray *warnings, GError **error)
{
  const EgDetector *detector = &finder->detector;
  g_autofree float *cells = g_new (float, (size_t) frames *(detector->cells + 1));
  for (int frame = 0; frame < frames; frame++) {
    const gint64 centre = sound.first_frame + (first_frame + frame) * finder->hop + finder->hop / 2;
    const float *powers =
        eg_survey_ear_hear (finder->ear, sound, centre, EG_NO_PART, warnings, error);
    if (!powers || g_cancellable_set_error_if_cancelled (cancellable, error))
      return NULL;
    eg_detector_gather (detector, powers, cells + (size_t) frame * (detector->cells + 1));
  }
  return eg_detector_run (detector, cells, first_frame, frames);
}

static gint64
sample_of (const EgEventFinder *finder, EgStretch sound, gint64 frame)
{
  return MIN (sound.end_frame, sound.first_frame + frame * finder->hop);
}

/* Its background is the quiet on either side, as far as the neighbours leave any. */
static EgEventPlace
place_of (const EgEventFinder *finder, EgStretch sound, const GArray *detections, guint index)
{
  const EgDetector *detector = &finder->detector;
  const EgDetection *own = &g_array_index (detections, EgDetection, index);
  const gint64 reach =
      MIN (detector->longest, MAX (own->end_frame - own->first_frame, 5 * detector->window));
  const gint64 quiet_from = MAX (own->first_frame - reach, index > 0 ? own[-1].end_frame : 0);
  const gint64 quiet_to =
      MIN (own->end_frame + reach, index + 1 < detections->len ? own[1].first_frame : G_MAXINT64);
  const EgLines *lines = eg_survey_ear_lines (finder->ear);
  const double bottom_hz = (lines->first_bin - 0.5) * lines->bin_hz;
  return (EgEventPlace){
    .sound = sound,
    .span = { sample_of (finder, sound, own->first_frame),
              sample_of (finder, sound, own->end_frame) },
    .surroundings = { sample_of (finder, sound, quiet_from), sample_of (finder, sound, quiet_to) },
    .band = { own->first_cell > 0
                  ? bottom_hz + detector->cell_edges[own->first_cell] * lines->bin_hz
                  : 0,
              bottom_hz + detector->cell_edges[own->end_cell] * lines->bin_hz },
  };
}

static bool
find_in_piece (EgEventFinder *finder, EgStretch sound, EgStretch piece, GPtrArray *rows,
               GCancellable *cancellable, GPtrArray *warnings, GError **error)
{
  const EgDetector *detector = &finder->detector;
  const gint64 all = (sound.end_frame - sound.first_frame + finder->hop - 1) / finder->hop;
  const gint64 from =
      MAX (0, (piece.first_frame - sound.first_frame) / finder->hop - detector->before);
  const gint64 first = from - from % detector->block;
  const gint64 end =
      MIN (all, (piece.end_frame - sound.first_frame) / finder->hop + detector->after);
  g_autoptr (GArray) detections =
      detect (finder, sound, first, (int) (end - first), cancellable, warnings, error);
  for (guint i = 0; detections && i < detections->len; i++) {
    const EgEventPlace place = place_of (finder, sound, detections, i);
    if (place.span.first_frame >= piece.first_frame && place.span.first_frame < piece.end_frame &&
        (g_cancellable_set_error_if_cancelled (cancellable, error) ||
         !eg_event_meter_add_row (finder->meter, &place, rows, warnings, error)))
      return false;
  }
  return detections != NULL;
}

bool
eg_event_finder_find (EgEventFinder *finder, EgStretch span, GPtrArray *rows,
                      GCancellable *cancellable, GPtrArray *warnings, GError **error)
{
  const EgRecording *recording = finder->surveyed->input->recording;
  const GArray *stretches = eg_recording_stretches (recording);
  for (guint i = eg_recording_stretch_from (recording, span.first_frame);
       i < stretches->len && g_array_index (stretches, EgStretch, i).first_frame < span.end_frame;
       i++) {
    const EgStretch sound = g_array_index (stretches, EgStretch, i);
    const gint64 end = MIN (sound.end_frame, span.end_frame),
                 most = eg_event_finder_piece_frames (finder);
    for (gint64 first = MAX (sound.first_frame, span.first_frame); first < end; first += most)
      if (!find_in_piece (finder, sound, (EgStretch){ first, MIN (end, first + most) }, rows,
                          cancellable, warnings, error))
        return false;
  }
  return true;
}
