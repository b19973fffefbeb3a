#include "eg-live-view.h"

#include "eg-background.h"
#include "eg-camera-feed.h"
#include "eg-input-lines.h"
#include "eg-live-map.h"
#include "eg-live-picture.h"
#include "eg-map-export.h"
#include "eg-parallel.h"

enum {
  USUAL_WIDTH = 960,
  SLOW_MAPS_FOR_HELP = 5, /* in a row; the first map of a scene is always slow */
};

static const double MOST_PER_S = 60;
static const double SLOW_SHARE = 0.5;      /* of the time between two maps */
static const double LONGEST_SLEEP_S = 0.1; /* the recorder keeps little sound for a listener */

/* An EgLiveScene that owns its parts. */
typedef struct {
  EgSettings *settings;
  EgRecorder *recorder;
  GPtrArray *cameras;
} Scene;

struct EgLiveView {
  GThread *thread;
  int width; /* atomic */

  GMutex lock; /* of the next group */
  GCond changed;
  Scene *wanted; /* NULL once the thread has it */
  EgFigureContent *newest;
  bool is_closing;

  /* The thread's own. */
  Scene *scene;
  EgLiveMap *map;
  char *refusal; /* why there is none, or NULL */
  EgLivePicture *picture;
  EgFigureContent *last; /* that was made of this scene, or NULL */
  int slow_maps;
};

static void
scene_free (Scene *scene)
{
  eg_settings_free (scene->settings);
  g_clear_pointer (&scene->recorder, eg_recorder_unref);
  g_ptr_array_unref (scene->cameras);
  g_free (scene);
}

static void
renew_map (EgLiveView *view, const Scene *scene)
{
  g_clear_pointer (&view->map, eg_live_map_free);
  g_clear_pointer (&view->refusal, g_free);
  if (!scene->recorder || !eg_settings_name_content (scene->settings))
    return;
  const EgSoundInputInfo *input = eg_recorder_input (scene->recorder);
  g_autoptr (GError) cause = NULL;
  if (eg_background_check (scene->settings, &cause))
    view->map =
        eg_live_map_new (scene->settings, input->name, input->inputs, input->rate_hz, NULL, &cause);
  view->refusal = cause ? g_strdup (cause->message) : NULL;
}

static bool
show_same_picture (const EgSettings *a, const EgSettings *b)
{
  return eg_background_is_same (a, b) && eg_settings_agree (a, b, EG_SET_DISTANCE);
}

static void
change_scene (EgLiveView *view, Scene *scene)
{
  const Scene *old = view->scene;
  if (!view->map || old->recorder != scene->recorder ||
      !eg_background_check (scene->settings, NULL) ||
      !eg_live_map_adopt (view->map, scene->settings))
    renew_map (view, scene);
  if (!old || old->cameras != scene->cameras ||
      !show_same_picture (old->settings, scene->settings)) {
    g_clear_pointer (&view->picture, eg_live_picture_free);
    view->picture = eg_live_picture_new (scene->settings, scene->cameras);
  }
  g_clear_pointer (&view->scene, scene_free);
  g_clear_pointer (&view->last, eg_content_unref);
  view->scene = scene;
  view->slow_maps = 0;
}

static void
hear (EgLiveView *view)
{
  if (!view->scene || !view->map)
    return;
  bool is_after_cut = false;
  g_autoptr (GArray) samples = eg_recorder_listen (view->scene->recorder, &is_after_cut);
  if (is_after_cut)
    eg_live_map_break (view->map);
  eg_live_map_hear (view->map, &g_array_index (samples, float, 0),
                    (int) samples->len / eg_recorder_input (view->scene->recorder)->inputs);
}

static EgFigureContent *
make_content (EgLiveView *view)
{
  const Scene *scene = view->scene;
  g_autoptr (GPtrArray) notes = eg_warnings_new ();
  cairo_surface_t *panorama =
      eg_live_picture_now (view->picture, g_atomic_int_get (&view->width), notes);
  if (view->refusal)
    eg_warn (notes, "%s", view->refusal);
  hear (view);
  /* The last map of a lost device must not pass for a live one. */
  g_autoptr (EgFigureContent) mapped = view->map && eg_recorder_runs (scene->recorder, NULL)
                                           ? eg_live_map_content (view->map, panorama)
                                           : NULL;
  if (mapped && notes->len == 0)
    return g_steal_pointer (&mapped);
  EgFigureContent content =
      mapped ? *mapped
             : (EgFigureContent){ .panorama = panorama,
                                  .camera = eg_background_camera (scene->settings),
                                  .style = eg_map_style (scene->settings, 0),
                                  .beam_width_deg = NAN };
  for (const char *const *note = content.notes; note && *note; note++)
    eg_warn (notes, "%s", *note);
  g_ptr_array_add (notes, NULL);
  content.notes = (const char *const *) notes->pdata;
  return eg_content_keep (&content);
}

static bool
is_news (const EgFigureContent *content, const EgFigureContent *last)
{
  return !last || content->unit || last->unit || content->panorama != last->panorama ||
         !g_strv_equal (content->notes, last->notes);
}

static void
publish (EgLiveView *view, EgFigureContent *content)
{
  g_clear_pointer (&view->last, eg_content_unref);
  view->last = eg_content_ref (content);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&view->lock);
  g_clear_pointer (&view->newest, eg_content_unref);
  view->newest = eg_content_ref (content);
}

/* Returns false once the view is closing. */
static bool
await (EgLiveView *view, double until_s)
{
  g_mutex_lock (&view->lock);
  if (!view->is_closing && !view->wanted)
    g_cond_wait_until (&view->changed, &view->lock, (gint64) ceil (until_s * G_USEC_PER_SEC));
  Scene *wanted = g_steal_pointer (&view->wanted);
  const bool is_closing = view->is_closing;
  g_mutex_unlock (&view->lock);
  if (wanted)
    change_scene (view, wanted);
  return !is_closing;
}

static gpointer
work (gpointer data)
{
  EgLiveView *view = data;
  double due_s = 0;
  while (await (view, fmin (view->scene ? due_s : INFINITY, eg_monotonic_s () + LONGEST_SLEEP_S))) {
    const double now_s = eg_monotonic_s ();
    if (!view->scene || now_s < due_s) {
      hear (view);
      continue;
    }
    const double step_s =
        1 / fmin (MOST_PER_S, eg_settings_number (view->scene->settings, EG_SET_FPS));
    due_s = now_s - due_s < step_s ? due_s + step_s : now_s + step_s;
    const bool is_alone = view->slow_maps < SLOW_MAPS_FOR_HELP;
    eg_parallel_work_alone (is_alone && view->last);
    g_autoptr (EgFigureContent) content = make_content (view);
    if (is_alone)
      view->slow_maps = eg_monotonic_s () - now_s > SLOW_SHARE * step_s ? view->slow_maps + 1 : 0;
    if (is_news (content, view->last))
      publish (view, content);
  }
  return NULL;
}

EgLiveView *
eg_live_view_new (void)
{
  EgLiveView *view = g_new0 (EgLiveView, 1);
  view->width = USUAL_WIDTH;
  g_mutex_init (&view->lock);
  g_cond_init (&view->changed);
  view->thread = g_thread_new ("live view", work, view);
  return view;
}

void
eg_live_view_free (EgLiveView *view)
{
  g_mutex_lock (&view->lock);
  view->is_closing = true;
  g_cond_signal (&view->changed);
  g_mutex_unlock (&view->lock);
  g_thread_join (view->thread);
  g_clear_pointer (&view->map, eg_live_map_free);
  g_clear_pointer (&view->picture, eg_live_picture_free);
  g_clear_pointer (&view->scene, scene_free);
  g_clear_pointer (&view->newest, eg_content_unref);
  g_clear_pointer (&view->last, eg_content_unref);
  g_free (view->refusal);
  g_mutex_clear (&view->lock);
  g_cond_clear (&view->changed);
  g_free (view);
}

void
eg_live_view_set (EgLiveView *view, const EgLiveScene *scene)
{
  Scene *own = g_new (Scene, 1);
  *own = (Scene){ eg_settings_copy (scene->settings),
                  scene->recorder ? eg_recorder_ref (scene->recorder) : NULL,
                  scene->cameras ? g_ptr_array_ref (scene->cameras) : eg_camera_feeds_new () };
  g_mutex_lock (&view->lock);
  Scene *unused = g_steal_pointer (&view->wanted);
  view->wanted = own;
  g_cond_signal (&view->changed);
  g_mutex_unlock (&view->lock);
  g_clear_pointer (&unused, scene_free);
}

void
eg_live_view_set_width (EgLiveView *view, int width)
{
  g_atomic_int_set (&view->width, width);
}

EgFigureContent *
eg_live_view_take (EgLiveView *view)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&view->lock);
  return g_steal_pointer (&view->newest);
}
