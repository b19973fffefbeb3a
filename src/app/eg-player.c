#include "eg-player.h"

#include "eg-background.h"

typedef enum {
  PROPERTY_SPEED = 1,
  PROPERTY_LOOPS,
  PROPERTY_HEARING,
  PROPERTIES,
} Property;

struct _EgPlayer {
  GObject parent;
  EgDocument *document;
  EgProjector *projector; /* NULL once it is closed */
  EgSettings *cued;       /* of the shot, or of the one to come; or NULL */
  bool is_waiting;        /* the projector has no cue to follow */
  EgCue cue;              /* without the document's parts */
  int shot_width;
  EgRotation facing;
  EgShot *shot;
  int late_sound_blocks;
};

G_DEFINE_FINAL_TYPE (EgPlayer, eg_player, G_TYPE_OBJECT)

static guint changed_signal, moved_signal, remarked_signal;

static void
adjust (EgPlayer *self)
{
  const EgSettings *settings = eg_document_settings (self->document);
  const EgRotation camera = eg_background_camera (settings).rotation;
  if (self->projector)
    eg_projector_adjust (
        self->projector,
        &(EgKnobs){ self->shot_width, eg_rotation_within (&camera, &self->facing),
                    eg_gain_from_db (eg_settings_number (settings, EG_SET_VOLUME)) });
}

static EgVector
aim_of (EgPlayer *self, const EgMap *map)
{
  if (eg_document_picked (self->document))
    return *eg_document_picked (self->document);
  return map->source_count > 0 ? map->sources[0].direction : eg_direction (0, 0);
}

/* Waits for a document that is busy. */
static void
send_cue (EgPlayer *self)
{
  const bool is_ready = eg_document_state (self->document) == EG_DOCUMENT_READY;
  const EgViewJob *view =
      is_ready && !isnan (self->cue.time_s) ? eg_document_view (self->document) : NULL;
  g_autoptr (EgSettings) pinned = NULL;
  EgCue cue = self->cue;
  if (view) {
    g_clear_pointer (&self->cued, eg_settings_free);
    self->cued = eg_settings_copy (eg_document_settings (self->document));
    pinned = eg_view_job_pin (view, self->cued);
    cue.settings = pinned;
    cue.panorama = view->panorama;
    cue.annotations = view->annotations;
    cue.aim = aim_of (self, view->result->map);
  }
  self->is_waiting = !view;
  if (self->projector)
    eg_projector_cue (self->projector, &cue);
  g_signal_emit (self, changed_signal, 0);
}

static void
forget_shot (EgPlayer *self, double time_s)
{
  g_clear_pointer (&self->shot, eg_shot_unref);
  g_clear_pointer (&self->cued, eg_settings_free);
  self->cue.time_s = time_s;
  self->cue.steps = 0;
  send_cue (self);
  g_signal_emit (self, moved_signal, 0);
}

void
eg_player_rest (EgPlayer *self)
{
  self->cue.is_playing = false;
  forget_shot (self, NAN);
}

static void
remark (EgPlayer *self, const char *text)
{
  GPtrArray *shown = (GPtrArray *) eg_document_warnings (self->document);
  if (!shown || !g_ptr_array_find_with_equal_func (shown, text, g_str_equal, NULL))
    g_signal_emit (self, remarked_signal, 0, text);
}

static void
on_news (const EgNews *news, gpointer user_data)
{
  EgPlayer *self = user_data;
  self->late_sound_blocks += news->late_sound_blocks;
  for (guint i = 0; news->warnings && i < news->warnings->len; i++)
    remark (self, news->warnings->pdata[i]);
  if (news->failure) {
    eg_player_rest (self);
    remark (self, news->failure->message);
    return;
  }
  if (news->shot) {
    g_clear_pointer (&self->shot, eg_shot_unref);
    self->shot = eg_shot_ref (news->shot);
    self->cue.time_s = news->time_s;
    self->cue.steps = 0;
    g_signal_emit (self, moved_signal, 0);
  }
  if (news->has_stopped)
    eg_player_rest (self);
}

static bool
play_alike (const EgSettings *a, const EgSettings *b)
{
  return eg_settings_agree_in (a, b, EG_TAKEN_BY_MAP | EG_GROUP_EARS) &&
         eg_settings_agree (a, b, EG_SET_OSC);
}

/* A new map shows much sooner than its moments, so a pause gives way to it. */
static void
show_document (EgPlayer *self)
{
  const EgSettings *settings = eg_document_settings (self->document);
  const EgDocumentState state = eg_document_state (self->document);
  adjust (self);
  if (isnan (self->cue.time_s))
    return;
  const bool is_other = self->cued && !eg_reel_suits_both (self->cued, settings);
  if (!eg_document_view (self->document) || (is_other && !self->cue.is_playing))
    eg_player_rest (self);
  else if (is_other)
    forget_shot (self,
                 eg_settings_agree (self->cued, settings, EG_SET_TRIM) ? self->cue.time_s : 0);
  else if (state == EG_DOCUMENT_READY && (self->is_waiting || !play_alike (self->cued, settings)))
    send_cue (self);
}

static void
on_forgot (EgPlayer *self)
{
  eg_projector_forget (self->projector);
  eg_player_rest (self);
}

static void
on_picked (EgPlayer *self)
{
  if (self->cue.is_playing && self->cue.hearing == EG_HEAR_BEAM)
    send_cue (self);
}

void
eg_player_set_playing (EgPlayer *self, bool is_playing)
{
  if (is_playing == self->cue.is_playing)
    return;
  self->cue.is_playing = is_playing;
  if (is_playing ? isnan (self->cue.time_s) : !self->shot)
    self->cue.time_s = is_playing ? 0 : NAN;
  send_cue (self);
}

bool
eg_player_is_playing (EgPlayer *self)
{
  return self->cue.is_playing;
}

void
eg_player_seek (EgPlayer *self, double time_s)
{
  self->cue.time_s = time_s;
  self->cue.steps = 0;
  send_cue (self);
}

void
eg_player_step (EgPlayer *self, int pictures)
{
  self->cue.is_playing = false;
  if (isnan (self->cue.time_s))
    self->cue.time_s = 0;
  else
    self->cue.steps += pictures;
  send_cue (self);
}

void
eg_player_set_view (EgPlayer *self, int shot_width, EgRotation facing)
{
  const bool needs_shot = shot_width != self->shot_width && self->shot && !self->cue.is_playing;
  self->shot_width = shot_width;
  self->facing = facing;
  adjust (self);
  if (needs_shot)
    send_cue (self);
}

double
eg_player_time_s (EgPlayer *self)
{
  return self->cue.time_s;
}

EgShot *
eg_player_shot (EgPlayer *self)
{
  return self->shot;
}

double
eg_player_progress (EgPlayer *self)
{
  return self->projector ? eg_projector_progress (self->projector) : NAN;
}

int
eg_player_late_sound_blocks (EgPlayer *self)
{
  return self->late_sound_blocks;
}

static void
set_property (GObject *object, guint id, const GValue *value, G_GNUC_UNUSED GParamSpec *spec)
{
  EgPlayer *self = EG_PLAYER (object);
  if (id == PROPERTY_SPEED)
    self->cue.speed = g_value_get_double (value);
  else if (id == PROPERTY_LOOPS)
    self->cue.loops = g_value_get_boolean (value);
  else
    self->cue.hearing = g_value_get_int (value);
  send_cue (self);
}

static void
get_property (GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec)
{
  const EgPlayer *self = EG_PLAYER (object);
  if (id == PROPERTY_SPEED)
    g_value_set_double (value, self->cue.speed);
  else if (id == PROPERTY_LOOPS)
    g_value_set_boolean (value, self->cue.loops);
  else
    g_value_set_int (value, (int) self->cue.hearing);
}

void
eg_player_close (EgPlayer *self)
{
  g_signal_handlers_disconnect_by_data (self->document, self);
  g_clear_pointer (&self->projector, eg_projector_free);
}

static void
finalize (GObject *object)
{
  EgPlayer *self = EG_PLAYER (object);
  eg_player_close (self);
  g_clear_pointer (&self->shot, eg_shot_unref);
  g_clear_pointer (&self->cued, eg_settings_free);
  g_object_unref (self->document);
  G_OBJECT_CLASS (eg_player_parent_class)->finalize (object);
}

static void
eg_player_class_init (EgPlayerClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  object_class->finalize = finalize;
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  GParamSpec *properties[PROPERTIES] = {
    [PROPERTY_SPEED] = g_param_spec_double ("speed", NULL, NULL, 0.01, 1, 1, G_PARAM_READWRITE),
    [PROPERTY_LOOPS] = g_param_spec_boolean ("loops", NULL, NULL, FALSE, G_PARAM_READWRITE),
    [PROPERTY_HEARING] =
        g_param_spec_int ("hearing", NULL, NULL, 0, EG_HEAR_TRACKED, 0, G_PARAM_READWRITE),
  };
  g_object_class_install_properties (object_class, PROPERTIES, properties);
  changed_signal = g_signal_new ("changed", EG_TYPE_PLAYER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
  moved_signal = g_signal_new ("moved", EG_TYPE_PLAYER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, 0);
  remarked_signal = g_signal_new ("remarked", EG_TYPE_PLAYER, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void
eg_player_init (EgPlayer *self)
{
  self->cue = (EgCue){ .time_s = NAN, .speed = 1 };
  self->shot_width = EG_SHOT_WIDTH_STEP;
  self->facing = eg_rotation (0, 0, 0);
  self->projector = eg_projector_new (on_news, self);
}

EgPlayer *
eg_player_new (EgDocument *document)
{
  EgPlayer *self = g_object_new (EG_TYPE_PLAYER, NULL);
  self->document = g_object_ref (document);
  g_signal_connect_swapped (document, "changed", G_CALLBACK (show_document), self);
  g_signal_connect_swapped (document, "picked", G_CALLBACK (on_picked), self);
  g_signal_connect_swapped (document, "forgot", G_CALLBACK (on_forgot), self);
  return self;
}
