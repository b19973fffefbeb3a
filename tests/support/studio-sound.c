/* studio-sound [FILE]: a JACK server with the dummy driver, and on it the client “scene”. That
 * loops the file, with a counter on one more channel, or else plays the world on two channels.
 *
 * It prints the server's name and process id, and stops the server when its own input closes. */
#include <fcntl.h>
#include <jack/jack.h>
#include <signal.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "eg-limits.h"
#include "eg-recording.h"
#include "eg-world.h"

enum {
  SERVERS = 5,     /* JACK has eight places, and a killed server keeps its own for its name */
  LATE_CYCLES = 8, /* after which the server has lost time, rather than been held up */
};

typedef struct {
  int ports;
  jack_port_t *outputs[EG_MAX_CHANNELS];
  float *samples; /* [frames][ports − 1]; NULL for the world */
  gint64 frames;
  gint64 position;
  int late_cycles;
} Scene;

/* As from a sound card, a block holds what was sampled just before it. */
static void
follow_clock (Scene *scene, int frames)
{
  const gint64 due = g_get_monotonic_time () * WORLD_RATE_HZ / G_USEC_PER_SEC - frames;
  scene->late_cycles = due > scene->position + frames / 4 ? scene->late_cycles + 1 : 0;
  if (scene->position == 0 || due < scene->position - frames / 4 ||
      scene->late_cycles > LATE_CYCLES)
    scene->position = due;
}

static float
sample_of (const Scene *scene, int port, gint64 frame)
{
  if (!scene->samples)
    return world_sound (frame);
  if (port == scene->ports - 1)
    return (float) (1 + frame % COUNTER_PERIOD) / COUNTER_SCALE;
  return scene->samples[frame % scene->frames * (scene->ports - 1) + port];
}

static int
play (jack_nframes_t frames, void *data)
{
  Scene *scene = data;
  if (!scene->samples)
    follow_clock (scene, (int) frames);
  for (int port = 0; port < scene->ports; port++) {
    float *output = jack_port_get_buffer (scene->outputs[port], frames);
    for (jack_nframes_t i = 0; i < frames; i++)
      output[i] = sample_of (scene, port, scene->position + i);
  }
  scene->position += frames;
  return 0;
}

static void
load (Scene *scene, const char *path)
{
  g_autoptr (EgRecording) file =
      eg_recording_open ((const char *const[]){ path, NULL }, EG_JOIN_AUTO, 0, NULL, NULL);
  g_assert_nonnull (file);
  scene->frames = eg_recording_info (file)->frames;
  scene->ports = eg_recording_info (file)->channels + 1;
  scene->samples = g_new (float, scene->frames * scene->ports);
  g_assert_cmpint (eg_recording_read (file, scene->samples, (int) scene->frames, NULL, NULL), ==,
                   scene->frames);
}

/* The server inherits the lock, so that a name is free only once both processes have gone. */
static char *
claim_name (void)
{
  for (int slot = 0;; slot = (slot + 1) % SERVERS) {
    g_autofree char *name = g_strdup_printf ("earglobe-test-%d-%d", (int) getuid (), slot);
    g_autofree char *path = g_strdup_printf ("/tmp/%s.lock", name);
    const int lock = open (path, O_RDONLY | O_CREAT, 0600);
    g_assert_cmpint (lock, >=, 0);
    if (flock (lock, LOCK_EX | LOCK_NB) == 0)
      return g_steal_pointer (&name);
    close (lock);
    g_usleep (10000);
  }
}

static void
end_with_parent (G_GNUC_UNUSED gpointer unused)
{
  prctl (PR_SET_PDEATHSIG, SIGTERM);
}

/* In synchronous mode the server waits for a client that a busy computer has held up. */
static GSubprocess *
start_server (const char *name)
{
  g_autoptr (GSubprocessLauncher) launcher = g_subprocess_launcher_new (
      G_SUBPROCESS_FLAGS_INHERIT_FDS | G_SUBPROCESS_FLAGS_STDOUT_SILENCE |
      G_SUBPROCESS_FLAGS_STDERR_SILENCE);
  g_subprocess_launcher_setenv (launcher, "JACK_NO_AUDIO_RESERVATION", "1", TRUE);
  g_subprocess_launcher_set_child_setup (launcher, end_with_parent, NULL, NULL);
  GSubprocess *server = g_subprocess_launcher_spawn (launcher, NULL, "jackd", "-n", name, "-r",
                                                     "-S", "-t", "2000", "-d", "dummy", "-C", "40",
                                                     "-P", "2", "-r", "48000", "-p", "1024", NULL);
  g_assert_nonnull (server);
  return server;
}

static void
ignore (G_GNUC_UNUSED const char *message)
{
}

static void
on_shutdown (G_GNUC_UNUSED void *unused)
{
}

static jack_client_t *
join (const char *server)
{
  jack_set_error_function (ignore);
  jack_client_t *client = NULL;
  for (int attempt = 0; !client && attempt < 400; attempt++) {
    g_usleep (50000);
    client = jack_client_open ("scene", JackNoStartServer | JackServerName, NULL, server);
  }
  g_assert_nonnull (client);
  jack_on_shutdown (client, on_shutdown, NULL);
  return client;
}

int
main (int argc, char **argv)
{
  static Scene scene = { .ports = 2 };
  if (argc > 1)
    load (&scene, argv[1]);
  signal (SIGPIPE, SIG_IGN);
  g_autofree char *name = claim_name ();
  g_autoptr (GSubprocess) server = start_server (name);
  jack_client_t *client = join (name);
  for (int port = 0; port < scene.ports; port++) {
    g_autofree char *label = g_strdup_printf ("out_%d", port + 1);
    scene.outputs[port] =
        jack_port_register (client, label, JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
  }
  jack_set_process_callback (client, play, &scene);
  g_assert_cmpint (jack_activate (client), ==, 0);
  printf ("%s %s\n", name, g_subprocess_get_identifier (server));
  fflush (stdout);
  while (getchar () != EOF)
    continue;
  if (g_subprocess_get_identifier (server))
    jack_client_close (client);
  g_subprocess_send_signal (server, SIGTERM);
  g_subprocess_wait (server, NULL, NULL);
  _exit (0);
}
