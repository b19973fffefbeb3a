#include "eg-desk.h"

#include "eg-tasks.h"

struct _EgDesk {
  GObject parent;
  GArray *sound_devices;
  GPtrArray *camera_devices;

  char *device; /* wanted, as are the next two */
  int inputs;
  int rate_hz;
  EgRecorder *recorder;
  char *failure;
  GCancellable *connecting; /* never replaced, since a device opens only once it is closed */
  bool wants_search;
  bool is_outdated; /* what is being connected is no longer wanted */

  GPtrArray *cameras;
  GQueue coming; /* sources, of which the first is being opened */
  GCancellable *adding;
};

G_DEFINE_FINAL_TYPE (EgDesk, eg_desk, G_TYPE_OBJECT)

static guint changed_signal, refused_signal;

typedef struct {
  EgRecorder *recorder; /* the old one, and then the new */
  bool searches;
  char *device;
  int inputs;
  int rate_hz;
  GArray *sound_devices;
  GPtrArray *camera_devices;
  GError *error;
} Connection;

static void
drop_recorder (EgRecorder *recorder)
{
  eg_free_elsewhere (recorder, (GDestroyNotify) eg_recorder_unref);
}

static void
connection_free (gpointer data)
{
  Connection *connection = data;
  g_clear_pointer (&connection->recorder, drop_recorder);
  g_free (connection->device);
  g_clear_pointer (&connection->sound_devices, g_array_unref);
  g_clear_pointer (&connection->camera_devices, g_ptr_array_unref);
  g_clear_error (&connection->error);
  g_free (connection);
}

static void
run_connection (gpointer data, GCancellable *cancellable)
{
  Connection *connection = data;
  if (connection->recorder)
    eg_recorder_close (connection->recorder);
  g_clear_pointer (&connection->recorder, eg_recorder_unref);
  if (connection->searches) {
    connection->sound_devices = eg_sound_inputs_list (cancellable, &connection->error);
    connection->camera_devices = eg_camera_devices_list (NULL);
  }
  if (connection->device && !connection->error)
    connection->recorder = eg_recorder_open (
        &(EgSoundInputParams){ connection->device, connection->inputs, connection->rate_hz },
        cancellable, &connection->error);
}

static void reconnect (EgDesk *self);

static void
on_connected (GObject *owner, gpointer data)
{
  EgDesk *self = EG_DESK (owner);
  Connection *connection = data;
  if (connection->sound_devices) {
    g_array_unref (self->sound_devices);
    self->sound_devices = g_steal_pointer (&connection->sound_devices);
  }
  if (connection->camera_devices) {
    g_ptr_array_unref (self->camera_devices);
    self->camera_devices = g_steal_pointer (&connection->camera_devices);
  }
  self->recorder = g_steal_pointer (&connection->recorder);
  self->failure = connection->error ? g_strdup (connection->error->message) : NULL;
  if (self->is_outdated)
    reconnect (self);
  else
    g_signal_emit (self, changed_signal, 0);
}

static void
reconnect (EgDesk *self)
{
  static const EgTaskKind kind = { run_connection, on_connected, connection_free };
  self->is_outdated = self->connecting != NULL;
  g_clear_pointer (&self->failure, g_free);
  if (!self->connecting) {
    Connection *connection = g_new (Connection, 1);
    *connection = (Connection){ .recorder = g_steal_pointer (&self->recorder),
                                .searches = self->wants_search,
                                .device = g_strdup (self->device),
                                .inputs = self->inputs,
                                .rate_hz = self->rate_hz };
    self->wants_search = false;
    eg_run_latest (G_OBJECT (self), &self->connecting, &kind, connection);
  }
  g_signal_emit (self, changed_signal, 0);
}

void
eg_desk_search (EgDesk *self)
{
  self->wants_search = true;
  reconnect (self);
}

void
eg_desk_want (EgDesk *self, const EgSoundInputParams *input)
{
  char *device = g_strdup (input->device); /* which may be the old text */
  g_free (self->device);
  self->device = device;
  self->inputs = input->inputs;
  self->rate_hz = input->rate_hz;
  self->wants_search |= self->sound_devices->len == 0;
  reconnect (self);
}

EgSoundInputParams
eg_desk_wanted (EgDesk *self)
{
  return (EgSoundInputParams){ self->device, self->inputs, self->rate_hz };
}

static void
drop_cameras (GPtrArray *cameras)
{
  eg_free_elsewhere (cameras, (GDestroyNotify) g_ptr_array_unref);
}

/* Threads share the list, so a change is made to a copy. Returns the old one. */
static GPtrArray *
copy_cameras (EgDesk *self)
{
  GPtrArray *old = self->cameras;
  self->cameras = eg_camera_feeds_new ();
  for (guint i = 0; i < old->len; i++)
    g_ptr_array_add (self->cameras, eg_camera_feed_ref (old->pdata[i]));
  return old;
}

typedef struct {
  char *source;
  EgCameraFeed *feed;
  GError *error;
} Addition;

static void
addition_free (gpointer data)
{
  Addition *addition = data;
  if (addition->feed)
    eg_free_elsewhere (addition->feed, (GDestroyNotify) eg_camera_feed_unref);
  g_free (addition->source);
  g_clear_error (&addition->error);
  g_free (addition);
}

static void
run_addition (gpointer data, GCancellable *cancellable)
{
  Addition *addition = data;
  addition->feed = eg_camera_feed_open (addition->source, cancellable, &addition->error);
}

static void add_next (EgDesk *self);

static void
on_added (GObject *owner, gpointer data)
{
  EgDesk *self = EG_DESK (owner);
  Addition *addition = data;
  g_free (g_queue_pop_head (&self->coming));
  if (addition->feed) {
    g_ptr_array_unref (copy_cameras (self));
    g_ptr_array_add (self->cameras, g_steal_pointer (&addition->feed));
  }
  add_next (self);
  if (addition->error)
    g_signal_emit (self, refused_signal, 0, addition->error->message);
}

static void
add_next (EgDesk *self)
{
  static const EgTaskKind kind = { run_addition, on_added, addition_free };
  if (!self->adding && self->coming.length > 0) {
    Addition *addition = g_new (Addition, 1);
    *addition = (Addition){ .source = g_strdup (eg_desk_coming_camera (self)) };
    eg_run_latest (G_OBJECT (self), &self->adding, &kind, addition);
  }
  g_signal_emit (self, changed_signal, 0);
}

void
eg_desk_add_camera (EgDesk *self, const char *source)
{
  g_queue_push_tail (&self->coming, g_strdup (source));
  add_next (self);
}

void
eg_desk_remove_camera (EgDesk *self, guint index)
{
  GPtrArray *old = copy_cameras (self);
  g_ptr_array_remove_index (self->cameras, index);
  drop_cameras (old);
  g_signal_emit (self, changed_signal, 0);
}

const GArray *
eg_desk_sound_devices (EgDesk *self)
{
  return self->sound_devices;
}

const GPtrArray *
eg_desk_camera_devices (EgDesk *self)
{
  return self->camera_devices;
}

EgRecorder *
eg_desk_recorder (EgDesk *self)
{
  return self->recorder;
}

const char *
eg_desk_failure (EgDesk *self)
{
  return self->failure;
}

bool
eg_desk_is_busy (EgDesk *self)
{
  return self->connecting || self->adding;
}

GPtrArray *
eg_desk_cameras (EgDesk *self)
{
  return self->cameras;
}

const char *
eg_desk_coming_camera (EgDesk *self)
{
  return g_queue_peek_head (&self->coming);
}

void
eg_desk_close (EgDesk *self)
{
  eg_stop_latest (&self->connecting);
  eg_stop_latest (&self->adding);
  g_clear_pointer (&self->recorder, drop_recorder);
  drop_cameras (self->cameras);
  self->cameras = eg_camera_feeds_new ();
}

static void
finalize (GObject *object)
{
  EgDesk *self = EG_DESK (object);
  g_clear_pointer (&self->recorder, eg_recorder_unref);
  g_array_unref (self->sound_devices);
  g_ptr_array_unref (self->camera_devices);
  g_ptr_array_unref (self->cameras);
  g_queue_clear_full (&self->coming, g_free);
  g_free (self->device);
  g_free (self->failure);
  G_OBJECT_CLASS (eg_desk_parent_class)->finalize (object);
}

static void
eg_desk_class_init (EgDeskClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  changed_signal = g_signal_new ("changed", EG_TYPE_DESK, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
  refused_signal = g_signal_new ("refused", EG_TYPE_DESK, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void
eg_desk_init (EgDesk *self)
{
  self->sound_devices = g_array_new (FALSE, FALSE, sizeof (EgSoundDevice));
  self->camera_devices = g_ptr_array_new ();
  self->cameras = eg_camera_feeds_new ();
}

EgDesk *
eg_desk_new (void)
{
  return g_object_new (EG_TYPE_DESK, NULL);
}
