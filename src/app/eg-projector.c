#include "eg-projector.h"

#include "eg-film.h"
#include "eg-pipeline.h"

static const double MOST_FPS = 60, FEWEST_FPS = 10;
static const double PAINTING_S = 0.02;
static const double AHEAD_S = 0.4;          /* of the sound, pictures are made */
static const double SHORTEST_ROUND_S = 0.5; /* of a loop, so that a click stays a click */

/* One stretch of playing, in seconds of the recording. */
typedef struct {
  EgReelTimes times;
  double start_s;
  double speed;
  double period_s; /* of a loop; else INFINITY */
} Course;

struct EgProjector {
  EgNewsFunc tell;
  gpointer user_data;
  GThread *thread;
  int permille; /* atomic; negative unless it prepares */

  GMutex lock; /* for this group */
  GCond woken;
  EgCue wish;
  int wishes;
  EgSettings *reeled; /* of the last wish that had any */
  bool quits;
  EgKnobs knobs;
  GCancellable *cancellable; /* of the reel */
  EgNews news;
  guint news_source;

  /* The thread's own. The pipeline's threads use the audition and the maker, and read the rest. */
  EgCue cue;
  int cues;
  EgReel *reel;
  EgAudition *audition;
  EgShotMaker *maker;
  EgPipeline *pipeline;
  Course course;
  double due_s;  /* of the next picture, on the pipeline's clock */
  double cost_s; /* of the last one */
  GPtrArray *warned;
};

static void
cue_set (EgCue *cue, const EgCue *other)
{
  g_clear_pointer (&cue->settings, eg_settings_free);
  g_clear_pointer (&cue->panorama, cairo_surface_destroy);
  g_clear_pointer (&cue->annotations, eg_annotations_free);
  if (!other || !other->settings)
    return;
  *cue = *other;
  cue->settings = eg_settings_copy (other->settings);
  cairo_surface_reference (cue->panorama);
  eg_annotations_ref (cue->annotations);
}

static void
news_clear (EgNews *news)
{
  g_clear_pointer (&news->shot, eg_shot_unref);
  g_clear_error (&news->failure);
  g_clear_pointer (&news->warnings, g_ptr_array_unref);
  *news = (EgNews){ 0 };
}

static gboolean
deliver (gpointer user_data)
{
  EgProjector *self = user_data;
  g_mutex_lock (&self->lock);
  EgNews news = self->news;
  self->news = (EgNews){ 0 };
  self->news_source = 0;
  g_mutex_unlock (&self->lock);
  self->tell (&news, self->user_data);
  news_clear (&news);
  return G_SOURCE_REMOVE;
}

/* What belongs to a cue that is superseded is dropped, but for warnings, which come only once. */
static void
post (EgProjector *self, EgNews news)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  if (self->cues != self->wishes && !news.warnings)
    return;
  EgNews *all = &self->news;
  if (news.shot) {
    g_clear_pointer (&all->shot, eg_shot_unref);
    all->shot = eg_shot_ref (news.shot);
    all->time_s = news.time_s;
  }
  all->has_stopped |= news.has_stopped;
  all->late_sound_blocks += news.late_sound_blocks;
  if (news.failure && !all->failure)
    all->failure = g_error_copy (news.failure);
  if (news.warnings && !all->warnings)
    all->warnings = eg_warnings_new ();
  if (news.warnings)
    eg_warn_all (all->warnings, news.warnings);
  if (!self->news_source)
    self->news_source = g_idle_add_full (G_PRIORITY_DEFAULT, deliver, self, NULL);
}

/* Each is said once. */
static void
post_warnings (EgProjector *self, const GPtrArray *warnings)
{
  g_autoptr (GPtrArray) fresh = eg_warnings_new ();
  for (guint i = 0; i < warnings->len; i++)
    if (!g_ptr_array_find_with_equal_func (self->warned, warnings->pdata[i], g_str_equal, NULL))
      eg_warn (fresh, "%s", (const char *) warnings->pdata[i]);
  eg_warn_all (self->warned, fresh);
  if (fresh->len > 0)
    post (self, (EgNews){ .warnings = fresh });
}

static EgKnobs
knobs_of (EgProjector *self)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  return self->knobs;
}

static void
fill_sound (gint64 first_frame, int frames, float *stereo, gpointer user_data)
{
  EgProjector *self = user_data;
  const Course *course = &self->course;
  const EgKnobs knobs = knobs_of (self);
  const double rate_hz = eg_audition_rate_hz (self->audition);
  const gint64 from = llround (course->times.from_s * rate_hz);
  const gint64 period =
      isfinite (course->period_s) ? llround (course->period_s * rate_hz) : G_MAXINT64;
  const gint64 offset = llround (course->start_s * rate_hz) - from + first_frame;
  eg_audition_turn (self->audition, &knobs.head);
  for (int done = 0, count = 0; done < frames; done += count) {
    const gint64 place = (offset + done) % period;
    count = (int) MIN (frames - done, period - place);
    g_autoptr (GError) error = NULL;
    if (!eg_audition_read (self->audition, from + place, count, stereo + (size_t) 2 * done, &error))
      post (self, (EgNews){ .has_stopped = true, .failure = error });
  }
  for (int i = 0; i < 2 * frames; i++)
    stereo[i] = (float) CLAMP (stereo[i] * knobs.gain, -1, 1);
}

static void
show_shot (EgShot *shot, double time_s, gpointer user_data)
{
  post (user_data, (EgNews){ .shot = shot, .time_s = time_s });
}

static EgShot *
paint (EgFigureContent *content, gpointer user_data)
{
  EgProjector *self = user_data;
  return eg_shot_new (self->maker, content, knobs_of (self).width);
}

static EgFigureContent *
moment_at (EgProjector *self, double time_s, GError **error)
{
  return eg_reel_moment (self->reel, time_s, EG_FILM_LABEL_HOLD_S * self->cue.speed,
                         knobs_of (self).width, error);
}

static void
stop_playing (EgProjector *self)
{
  g_clear_pointer (&self->pipeline, eg_pipeline_free);
}

static bool
prepare (EgProjector *self, GPtrArray *warnings, GError **error)
{
  const EgCue *cue = &self->cue;
  const EgProgress progress = eg_progress_watched (self->cancellable, &self->permille);
  if ((!self->reel && !(self->reel = eg_reel_new (cue->settings, &progress, warnings, error))) ||
      !eg_reel_dress (self->reel, cue->settings, cue->panorama, cue->annotations, error))
    return false;
  if (self->audition && !eg_audition_suits (self->audition, cue->settings, cue->hearing))
    g_clear_pointer (&self->audition, eg_audition_free);
  if (!cue->is_playing)
    return true;
  if (!self->audition)
    self->audition = eg_audition_new (cue->settings, cue->hearing, eg_reel_health (self->reel),
                                      &progress, warnings, error);
  if (self->audition)
    eg_audition_aim (self->audition, cue->aim);
  return self->audition != NULL;
}

/* Slow motion has as many more moments, as its video has. */
static Course
course_of (const EgCue *cue, EgReelTimes times)
{
  const double step_s = times.frame_s * cue->speed, length_s = times.to_s - times.from_s;
  const double steps = floor ((cue->time_s - times.origin_s) / step_s + 1e-3) + cue->steps;
  const double last = ceil ((times.to_s - times.origin_s) / step_s - 1e-3) - 1;
  const bool restarts = cue->is_playing && steps >= last;
  return (Course){ times,
                   restarts ? times.from_s
                            : fmax (times.from_s, times.origin_s + fmin (steps, last) * step_s),
                   cue->speed,
                   cue->loops ? fmax (length_s, SHORTEST_ROUND_S * cue->speed) : INFINITY };
}

static bool
begin (EgProjector *self, GError **error)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  const bool is_ready = prepare (self, warnings, error);
  g_atomic_int_set (&self->permille, -1);
  post_warnings (self, warnings);
  if (!is_ready)
    return false;
  self->course = course_of (&self->cue, eg_reel_times (self->reel));
  g_autoptr (EgFigureContent) first = moment_at (self, self->course.start_s, error);
  if (!first)
    return false;
  g_autoptr (EgShot) shot = paint (first, self);
  show_shot (shot, self->course.start_s, self);
  if (!self->cue.is_playing)
    return true;
  const int rate_hz = (int) lround (eg_audition_rate_hz (self->audition) * self->cue.speed);
  self->course.speed = rate_hz / eg_audition_rate_hz (self->audition);
  if (!(self->pipeline = eg_pipeline_new (
            &(EgPipelineParams){ rate_hz, fill_sound, paint, show_shot, self }, error)))
    return false;
  eg_pipeline_add (self->pipeline, first, 0, self->course.start_s);
  self->due_s = self->cost_s = 0;
  return true;
}

static double
picture_step_s (const EgProjector *self)
{
  const double frame_s = self->course.times.frame_s;
  return frame_s > 1 / FEWEST_FPS ? frame_s / ceil (frame_s * FEWEST_FPS)
                                  : frame_s * ceil (1 / (MOST_FPS + 1) / frame_s);
}

/* Makes the next picture that can still be on time, or says how long there is nothing to do. */
static bool
play_on (EgProjector *self, double *rest_s, GError **error)
{
  const Course *course = &self->course;
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  if (!eg_pipeline_check (self->pipeline, warnings, error))
    return false;
  post_warnings (self, warnings);
  const double now_s = eg_pipeline_time_s (self->pipeline), step_s = picture_step_s (self);
  const double due_s = step_s * fmax (round (self->due_s / step_s) + 1,
                                      ceil ((now_s + self->cost_s + PAINTING_S) / step_s));
  const double end_s = isfinite (course->period_s)
                           ? INFINITY
                           : (course->times.to_s - course->start_s) / course->speed;
  if (now_s >= end_s) {
    post (self, (EgNews){ .has_stopped = true,
                          .late_sound_blocks = eg_pipeline_late_blocks (self->pipeline) });
    stop_playing (self);
    return true;
  }
  if (due_s > end_s - 1e-6 || due_s > now_s + self->cost_s + AHEAD_S) {
    *rest_s = step_s / 2;
    return true;
  }
  const double into_s =
      fmod (course->start_s - course->times.from_s + due_s * course->speed, course->period_s);
  const double time_s = course->times.from_s + into_s;
  self->due_s = due_s;
  if (time_s >= course->times.to_s) /* in the pause of a short loop */
    return true;
  const gint64 start_us = g_get_monotonic_time ();
  g_autoptr (EgFigureContent) moment = moment_at (self, time_s, error);
  self->cost_s = (double) (g_get_monotonic_time () - start_us) / G_USEC_PER_SEC;
  if (moment)
    eg_pipeline_add (self->pipeline, moment, due_s, time_s);
  return moment != NULL;
}

static void
drop_reel (EgProjector *self)
{
  g_clear_pointer (&self->audition, eg_audition_free);
  g_clear_pointer (&self->reel, eg_reel_free);
}

/* Returns whether there is a new wish, or the wish to quit. */
static bool
await_wish (EgProjector *self, double most_s)
{
  const gint64 until_us = g_get_monotonic_time () + (gint64) (most_s * G_USEC_PER_SEC);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  while (self->cues == self->wishes)
    if (!self->pipeline)
      g_cond_wait (&self->woken, &self->lock);
    else if (most_s == 0 || !g_cond_wait_until (&self->woken, &self->lock, until_us))
      return false;
  return true;
}

/* False to quit. */
static bool
take_wish (EgProjector *self)
{
  stop_playing (self);
  g_mutex_lock (&self->lock);
  const bool is_void = g_cancellable_is_cancelled (self->cancellable), goes_on = !self->quits;
  cue_set (&self->cue, &self->wish);
  self->cues = self->wishes;
  if (is_void) {
    g_object_unref (self->cancellable);
    self->cancellable = g_cancellable_new ();
  }
  g_mutex_unlock (&self->lock);
  const bool has_stopped_listening = !self->cue.settings && self->cue.hearing == EG_HEAR_TRACKED;
  if (is_void)
    drop_reel (self);
  else if (has_stopped_listening) /* and frees the tracker's port */
    g_clear_pointer (&self->audition, eg_audition_free);
  return goes_on;
}

static gpointer
run (gpointer user_data)
{
  EgProjector *self = user_data;
  for (double rest_s = 0;;) {
    g_autoptr (GError) error = NULL;
    const bool is_new = await_wish (self, rest_s);
    rest_s = 0;
    if (is_new && !take_wish (self))
      return NULL;
    if (is_new ? !self->cue.settings || begin (self, &error) : play_on (self, &rest_s, &error))
      continue;
    stop_playing (self);
    post (self, (EgNews){ .has_stopped = true, .failure = error });
  }
}

EgProjector *
eg_projector_new (EgNewsFunc tell, gpointer user_data)
{
  EgProjector *self = g_new (EgProjector, 1);
  *self = (EgProjector){ tell,
                         user_data,
                         .permille = -1,
                         .cancellable = g_cancellable_new (),
                         .maker = eg_shot_maker_new (),
                         .warned = eg_warnings_new () };
  g_mutex_init (&self->lock);
  g_cond_init (&self->woken);
  self->thread = g_thread_new ("eg-projector", run, self);
  return self;
}

void
eg_projector_cue (EgProjector *projector, const EgCue *cue)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&projector->lock);
  const bool prepares = g_atomic_int_get (&projector->permille) >= 0;
  if (cue->settings ? !projector->reeled || !eg_reel_suits_both (projector->reeled, cue->settings)
                    : prepares)
    g_cancellable_cancel (projector->cancellable);
  if (cue->settings) {
    g_clear_pointer (&projector->reeled, eg_settings_free);
    projector->reeled = eg_settings_copy (cue->settings);
  }
  cue_set (&projector->wish, cue);
  projector->wishes++;
  GPtrArray *warnings = g_steal_pointer (&projector->news.warnings);
  news_clear (&projector->news);
  projector->news.warnings = warnings;
  g_cond_signal (&projector->woken);
}

void
eg_projector_forget (EgProjector *projector)
{
  g_mutex_lock (&projector->lock);
  g_cancellable_cancel (projector->cancellable);
  g_clear_pointer (&projector->reeled, eg_settings_free);
  g_mutex_unlock (&projector->lock);
}

void
eg_projector_free (EgProjector *projector)
{
  eg_projector_cue (projector, &(EgCue){ 0 });
  g_mutex_lock (&projector->lock);
  projector->quits = true;
  projector->wishes++;
  g_cancellable_cancel (projector->cancellable);
  g_cond_signal (&projector->woken);
  g_mutex_unlock (&projector->lock);
  g_thread_join (projector->thread);
  g_clear_handle_id (&projector->news_source, g_source_remove);
  news_clear (&projector->news);
  drop_reel (projector);
  cue_set (&projector->cue, NULL);
  g_clear_pointer (&projector->reeled, eg_settings_free);
  g_object_unref (projector->cancellable);
  eg_shot_maker_free (projector->maker);
  g_ptr_array_unref (projector->warned);
  g_mutex_clear (&projector->lock);
  g_cond_clear (&projector->woken);
  g_free (projector);
}

void
eg_projector_adjust (EgProjector *projector, const EgKnobs *knobs)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&projector->lock);
  projector->knobs = *knobs;
}

double
eg_projector_progress (EgProjector *projector)
{
  const int permille = g_atomic_int_get (&projector->permille);
  return permille < 0 ? NAN : permille / 1000.0;
}
