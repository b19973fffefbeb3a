#include "eg-video-job.h"

#include "eg-annotate-job.h"
#include "eg-map-export.h"
#include "eg-moving-job.h"
#include "eg-number.h"
#include "eg-soundtrack.h"
#include "eg-timeline.h"

typedef enum {
  AUDIO_NONE,
  AUDIO_MONO,
  AUDIO_AMBIX,
  AUDIO_BINAURAL,
} Audio;

typedef enum {
  ALIGNING,
  LOCATING,
  ANALYSING,
  SCALING,
  SOUNDING,
  FILMING,
} Stage;

static const double STAGE_STARTS[] = { 0, 0.02, 0.03, 0.06, 0.09, 0.1, 1 };
static const double LEGEND_ELEVATION_DEG = 35;
static const double SPARE_S = 2; /* of sound around the clip, whose stated length may be short */

typedef struct {
  const EgProgress *progress;
  GPtrArray *warnings;
  EgSettings *settings; /* trimmed to what the video needs */
  Audio audio;
  EgListener *listener; /* of binaural sound */
  EgTimeline *timeline;
  const EgTimelineInfo *times;
  EgAnnotations *annotations;
  GArray *labels; /* of EgAnnotation: those that are drawn */
  EgMovingJob *maps;
  const EgMapResult *overall;
  EgMapStyle style;
  EgSoundtrack *sound; /* NULL if neither it nor its waveform is wanted */
  EgFilm *film;
  EgVideoWriter *writer;
} Export;

static void
export_clear (Export *export)
{
  g_clear_pointer (&export->writer, eg_video_writer_free);
  g_clear_pointer (&export->film, eg_film_free);
  g_clear_pointer (&export->sound, eg_soundtrack_free);
  g_clear_pointer (&export->maps, eg_moving_job_free);
  g_clear_pointer (&export->labels, g_array_unref);
  g_clear_pointer (&export->annotations, eg_annotations_free);
  g_clear_pointer (&export->timeline, eg_timeline_free);
  g_clear_pointer (&export->listener, eg_listener_free);
  eg_settings_free (export->settings);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Export, export_clear)

static EgProgress
progress_of (const Export *export, Stage stage)
{
  return eg_progress_part (export->progress, STAGE_STARTS[stage], STAGE_STARTS[stage + 1]);
}

static bool
align (Export *export, GError **error)
{
  const EgProgress progress = progress_of (export, ALIGNING);
  if (!(export->timeline = eg_timeline_new (export->settings, &progress, export->warnings, error)))
    return false;
  const EgTimelineInfo *times = export->times = eg_timeline_info (export->timeline);
  const double spare_s = SPARE_S + eg_settings_number (export->settings, EG_SET_AVERAGE) / 2;
  g_autofree char *trim = g_strdup_printf (
      "%s:%s", eg_number (fmax (times->heard_from_s, times->from_s - spare_s)).text,
      eg_number (fmin (times->heard_to_s, times->to_s + spare_s)).text);
  return eg_settings_set (export->settings, EG_SET_TRIM, trim, error);
}

static bool
analyse (Export *export, GError **error)
{
  const EgTimelineInfo *times = export->times;
  const EgProgress locating = progress_of (export, LOCATING),
                   scaling = progress_of (export, SCALING);
  const EgProgress analysing = progress_of (export, ANALYSING);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  if (!(export->annotations = eg_annotate_job (export->settings, times->from_s, times->to_s,
                                               &locating, warnings, error)) ||
      !(export->maps = eg_moving_job_new (export->settings, &analysing, export->warnings, error)))
    return false;
  const EgAnnotation *items = eg_annotations_items (export->annotations);
  export->labels = g_array_new (FALSE, FALSE, sizeof *items);
  for (int i = 0; i < eg_annotations_count (export->annotations); i++)
    if (items[i].verdict != EG_REJECTED)
      g_array_append_val (export->labels, items[i]);
  export->overall = eg_moving_job_overall (export->maps);
  eg_map_drop_repeats (export->overall, warnings);
  eg_warn_all (export->warnings, warnings);

  double top_db = NAN;
  if (!eg_settings_has (export->settings, EG_SET_SCALE) &&
      !eg_moving_job_top_db (export->maps, times->from_s, times->to_s, &top_db, &scaling, error))
    return false;
  export->style = eg_map_style_of (export->overall, export->settings, top_db);
  return true;
}

static bool
prepare_sound (Export *export, int highest_order, GError **error)
{
  if (export->audio == AUDIO_NONE && !eg_settings_flag (export->settings, EG_SET_WAVEFORM))
    return true;
  const EgProgress progress = progress_of (export, SOUNDING);
  const EgSoundtrackParams params = {
    .highest_order = export->audio == AUDIO_AMBIX ? highest_order : 0,
    .listener = export->listener,
    .health = eg_moving_job_health (export->maps),
    .camera = eg_background_camera (export->settings).rotation,
    .from_s = export->times->from_s,
    .to_s = export->times->to_s,
  };
  export->sound = eg_soundtrack_new (export->settings, &params, &progress,
                                     export->audio == AUDIO_NONE ? NULL : export->warnings, error);
  return export->sound != NULL;
}

static char *
note_of (const Export *export)
{
  const double slow = eg_settings_number (export->settings, EG_SET_SLOW);
  g_autofree char *slower = g_strdup_printf (_ ("%s× slower"), eg_number (slow).text);
  const char *words[4] = { NULL }, **next = words;
  if (export->overall->is_simulated)
    *next++ = _ ("Simulated");
  if (!export->overall->levels.is_calibrated)
    *next++ = _ ("Not calibrated");
  if (slow > 1)
    *next++ = slower;
  return next > words ? g_strjoinv (" · ", (char **) words) : NULL;
}

/* Ahead and below the horizon, unless it would hide louder sound there than above. */
static EgVector
legend_direction (const Export *export)
{
  const EgVector chosen_deg = eg_settings_triple (export->settings, EG_SET_LEGEND);
  if (eg_settings_has (export->settings, EG_SET_LEGEND))
    return eg_direction (chosen_deg.x, chosen_deg.y);
  const EgVector below = eg_direction (0, -LEGEND_ELEVATION_DEG);
  const EgVector above = eg_direction (0, LEGEND_ELEVATION_DEG);
  const EgSphereMap *power = export->overall->map->power;
  const EgRotation camera = eg_background_camera (export->settings).rotation;
  if (!power)
    return below;
  const double hidden = eg_sphere_map_at (power, eg_rotate (&camera, below));
  const bool is_in_the_way =
      eg_level_db (&export->overall->levels, hidden) > export->style.low_db &&
      hidden > eg_sphere_map_at (power, eg_rotate (&camera, above));
  return is_in_the_way ? above : below;
}

static EgFilm *
film_of (const Export *export, const char *title)
{
  const EgSettings *settings = export->settings;
  const EgTimelineInfo *times = export->times;
  g_autofree char *unit = eg_map_weighted_unit (export->overall);
  g_autofree char *subtitle =
      eg_map_describe_moving (export->overall, eg_moving_job_average_s (export->maps));
  g_autofree char *note = note_of (export);
  return eg_film_new (&(EgFilmParams){
      .panorama = times->pictures.format,
      .camera = eg_background_camera (settings),
      .style = export->style,
      .is_bare = eg_settings_flag (settings, EG_SET_BARE),
      .legend_direction = legend_direction (export),
      .unit = unit,
      .title = title,
      .subtitle = subtitle,
      .note = note,
      .beam_width_deg = export->overall->map->beam_width_deg,
      .annotations = (const EgAnnotation *) export->labels->data,
      .annotation_count = (int) export->labels->len,
      .label_hold_s = times->pace * fmax (EG_FILM_LABEL_HOLD_S, 1 / times->pictures.fps),
      .waveform = eg_settings_flag (settings, EG_SET_WAVEFORM)
                      ? eg_soundtrack_waveform (export->sound)
                      : NULL,
  });
}

static bool
add_frame (Export *export, const EgTimelineFrame *frame, GError **error)
{
  const EgTimelineInfo *times = export->times;
  const EgLevels *levels = &export->overall->levels;
  const double time_s = times->from_s + frame->time_s * times->pace;
  const double end_s = time_s + frame->duration_s * times->pace;
  /* The frame during which the sound begins has its first map. */
  const double map_s =
      end_s > times->heard_from_s + 1e-6 ? fmax (time_s, times->heard_from_s) : time_s;
  g_autoptr (EgMap) map = NULL;
  EgYuv canvas;
  if (!eg_moving_job_map (export->maps, map_s, &map, error) ||
      !eg_video_writer_canvas (export->writer, &canvas, error))
    return false;
  g_autoptr (EgSphereMap) level_db = map ? eg_map_levels (map, levels) : NULL;
  const bool has_source = map && map->source_count > 0;
  const EgMarker source = has_source ? eg_map_marker (map->sources, levels) : (EgMarker){ 0 };
  eg_film_paint (export->film, frame->pixels,
                 &(EgFilmMoment){ time_s, level_db, has_source ? &source : NULL }, &canvas);
  return eg_video_writer_add_picture (export->writer, frame->time_s, frame->duration_s, error) &&
         (export->audio == AUDIO_NONE ||
          eg_soundtrack_write (export->sound, end_s, export->writer, error));
}

static bool
add_frames (Export *export, EgVideoResult *result, GError **error)
{
  const EgProgress progress = progress_of (export, FILMING);
  const double expected_s = (export->times->to_s - export->times->from_s) / export->times->pace;
  EgTimelineFrame frame;
  int status;
  while ((status = eg_timeline_next (export->timeline, &frame, export->warnings, error)) > 0) {
    result->frames++;
    result->duration_s = frame.time_s + frame.duration_s;
    if (!add_frame (export, &frame, error) ||
        !eg_progress_update (&progress, fmin (1, result->duration_s / expected_s), error))
      return false;
  }
  return status == 0;
}

static EgVideoResult
result_of (const Export *export)
{
  const EgYuvFormat format = eg_film_format (export->film);
  const bool has_sound = export->audio != AUDIO_NONE;
  return (EgVideoResult){
    .sync = export->times->sync,
    .width = format.width,
    .height = format.height,
    .is_spherical = !eg_settings_flag (export->settings, EG_SET_WAVEFORM),
    .levels = export->overall->levels,
    .low_db = export->style.low_db,
    .high_db = export->style.high_db,
    .average_s = eg_moving_job_average_s (export->maps),
    .sound_channels = has_sound ? eg_soundtrack_channels (export->sound) : 0,
    .sound_gain_db = has_sound ? eg_soundtrack_gain_db (export->sound) : NAN,
  };
}

/* The file states the gain that its sound really has. */
static char *
options_of (const EgSettings *settings, const EgVideoResult *result)
{
  g_autoptr (EgSettings) used = eg_settings_copy (settings);
  if (result->sound_channels > 0)
    eg_settings_set (used, EG_SET_VOLUME, eg_number (result->sound_gain_db).text, NULL);
  return eg_settings_to_options (used);
}

EgEncoding
eg_video_encoding (const EgSettings *settings)
{
  return (EgEncoding){ eg_settings_choice (settings, EG_SET_CODEC),
                       eg_settings_text (settings, EG_SET_PRESET),
                       eg_settings_number (settings, EG_SET_CRF) };
}

bool
eg_video_job (const EgSettings *settings, const char *path, EgVideoResult *result,
              const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  const EgEncoding encoding = eg_video_encoding (settings);
  g_auto (Export) export = { progress, warnings, eg_settings_copy (settings),
                             .audio = eg_settings_choice (settings, EG_SET_AUDIO) };
  int highest_order = 0;
  if (!eg_settings_check_output (settings, path, error) ||
      !eg_video_check (path, &encoding, &highest_order, error) ||
      (export.audio == AUDIO_BINAURAL &&
       !(export.listener = eg_listener_load (settings, warnings, error))) ||
      !align (&export, error) || !analyse (&export, error) ||
      !prepare_sound (&export, highest_order, error))
    return false;

  g_autofree char *title = eg_map_title (export.overall, settings);
  export.film = film_of (&export, title);
  *result = result_of (&export);
  g_autofree char *options = options_of (settings, result);
  EgVideoParams params = {
    .encoding = encoding,
    .pictures = export.times->pictures,
    .is_spherical = result->is_spherical,
    .sound_channels = result->sound_channels,
    .sound_rate_hz = export.sound ? (int) lround (eg_soundtrack_rate_hz (export.sound)) : 0,
    .sound_stretch = 1 / export.times->pace,
    .title = title,
    .settings = options,
  };
  params.pictures.format = eg_film_format (export.film);
  return (export.writer = eg_video_writer_open (path, &params, warnings, error)) &&
         add_frames (&export, result, error) && eg_video_writer_commit (export.writer, error);
}
