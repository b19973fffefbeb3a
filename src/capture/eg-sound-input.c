#include "eg-sound-input.h"

#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

#include "eg-busy-cards.h"
#include "eg-program.h"

enum {
  TICK_MS = 100,
  OPENING_TICKS = 200,
  SILENT_TICKS = 50,
  CLOSING_TICKS = 30,
};

static const char PROGRAM[] = "earglobe-input";

struct EgSoundInput {
  EgSoundInputInfo info;
  GSubprocess *process;
  int socket;
};

typedef enum {
  RECEIVED,
  CLOSED,
  OVERDUE,
  CANCELLED,
} Receipt;

/* Patience is counted in ticks, so that the time for which this process was stopped uses none. */
static Receipt
receive (const EgSoundInput *input, gpointer bytes, size_t size, int ticks,
         GCancellable *cancellable)
{
  for (size_t done = 0; done < size;) {
    if (g_cancellable_is_cancelled (cancellable))
      return CANCELLED;
    if (g_poll (&(GPollFD){ input->socket, G_IO_IN, 0 }, 1, TICK_MS) <= 0) {
      if (--ticks == 0)
        return OVERDUE;
      continue;
    }
    const ssize_t got = recv (input->socket, (guint8 *) bytes + done, size - done, 0);
    if (got == 0 || (got < 0 && errno != EINTR))
      return CLOSED;
    done += MAX (0, got);
  }
  return RECEIVED;
}

static bool
receive_answer (const EgSoundInput *input, gpointer bytes, size_t size, GCancellable *cancellable,
                GError **error)
{
  const Receipt receipt = receive (input, bytes, size, OPENING_TICKS, cancellable);
  if (g_cancellable_set_error_if_cancelled (cancellable, error))
    return false;
  return receipt == RECEIVED ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  receipt == OVERDUE ? _ ("The sound system does not answer; restart its server")
                                     : _ ("PortAudio failed while it looked at the sound inputs"));
}

/* Ctrl-C is for the recorder, which then still needs the sound up to that moment. */
static void
leave_terminal (G_GNUC_UNUSED gpointer unused)
{
  setsid ();
}

static EgSoundInput *
launch (GError **error)
{
  int ends[2];
  if (socketpair (AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
    eg_set_error (error, EG_ERROR_INPUT, _ ("Cannot start %s: %s"), PROGRAM, g_strerror (errno));
    return NULL;
  }
  g_autofree char *built = eg_program_built_file (PROGRAM);
  g_autofree char *folder = eg_program_installed_folder (EG_LIBEXEC_FOLDER);
  g_autofree char *installed = g_build_filename (folder, PROGRAM, NULL);
  /* ALSA and JACK print a page of complaints on every computer. */
  g_autoptr (GSubprocessLauncher) launcher = g_subprocess_launcher_new (
      G_SUBPROCESS_FLAGS_STDOUT_SILENCE |
      (g_getenv ("G_MESSAGES_DEBUG") ? 0 : G_SUBPROCESS_FLAGS_STDERR_SILENCE));
  g_subprocess_launcher_take_fd (launcher, ends[1], EG_WIRE_DESCRIPTOR);
  g_subprocess_launcher_set_child_setup (launcher, leave_terminal, NULL, NULL);
  g_autoptr (GError) cause = NULL;
  GSubprocess *process =
      g_subprocess_launcher_spawn (launcher, &cause, built ? built : installed, NULL);
  if (!process) {
    close (ends[0]);
    eg_set_error (error, EG_ERROR_INPUT, _ ("Cannot start %s: %s"), PROGRAM, cause->message);
    return NULL;
  }
  EgSoundInput *input = g_new (EgSoundInput, 1);
  *input = (EgSoundInput){ .process = process, .socket = ends[0] };
  return input;
}

void
eg_sound_input_free (EgSoundInput *input)
{
  shutdown (input->socket, SHUT_RD);
  shutdown (input->socket, SHUT_WR);
  for (int wait = 0; wait < CLOSING_TICKS * TICK_MS && g_subprocess_get_identifier (input->process);
       wait++)
    g_usleep (G_TIME_SPAN_MILLISECOND);
  g_subprocess_force_exit (input->process);
  g_object_unref (input->process);
  close (input->socket);
  g_free (input->info.name);
  g_free (input);
}

static GArray *
receive_devices (const EgSoundInput *input, GCancellable *cancellable, GError **error)
{
  int count = 0;
  if (!receive_answer (input, &count, sizeof count, cancellable, error))
    return NULL;
  g_autoptr (GArray) devices =
      g_array_set_size (g_array_new (FALSE, TRUE, sizeof (EgSoundDevice)), count);
  if (!receive_answer (input, devices->data, count * sizeof (EgSoundDevice), cancellable, error))
    return NULL;
  eg_busy_cards_find ("/proc", devices);
  return g_steal_pointer (&devices);
}

GArray *
eg_sound_inputs_list (GCancellable *cancellable, GError **error)
{
  g_autoptr (EgSoundInput) input = launch (error);
  return input ? receive_devices (input, cancellable, error) : NULL;
}

static bool
refuse (const EgSoundInputInfo *info, const EgSoundDevice *device, const EgSoundReply *reply,
        GError **error)
{
  g_autofree char *offer = eg_sound_device_offer (device);
  if (reply->answer == EG_SOUND_BUSY)
    return eg_sound_device_refuse_busy (device, error);
  if (reply->answer == EG_SOUND_LACKS_INPUTS)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("“%s” cannot record %d inputs at %d Hz; it offers %s. Choose with --inputs"),
                    info->name, info->inputs, info->rate_hz, offer);
  if (reply->answer == EG_SOUND_LACKS_RATE)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("“%s” cannot record at %d Hz; it offers %s. Choose with --rate"), info->name,
                    info->rate_hz, offer);
  return EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("“%s” cannot be opened with %d inputs at %d Hz (%s); it offers %s"),
                  info->name, info->inputs, info->rate_hz, reply->cause, offer);
}

EgSoundInput *
eg_sound_input_open (const EgSoundInputParams *params, GCancellable *cancellable, GError **error)
{
  if (params->inputs > EG_MAX_INPUTS) {
    eg_set_error (error, EG_ERROR_USAGE, _ ("--inputs takes 1 to %d, not %d"), EG_MAX_INPUTS,
                  params->inputs);
    return NULL;
  }
  g_autoptr (EgSoundInput) input = launch (error);
  g_autoptr (GArray) devices = input ? receive_devices (input, cancellable, error) : NULL;
  const int index = devices ? eg_sound_devices_find (devices, params->device, error) : -1;
  if (index < 0)
    return NULL;
  const EgSoundDevice *device = &g_array_index (devices, EgSoundDevice, index);
  const EgSoundRequest request = {
    index, params->inputs > 0 ? params->inputs : MIN (device->inputs, EG_MAX_INPUTS),
    params->rate_hz > 0 ? params->rate_hz : eg_sound_device_rate_hz (device)
  };
  input->info = (EgSoundInputInfo){ eg_sound_device_label (device), request.inputs, request.rate_hz,
                                    device->loses_whole_blocks };
  send (input->socket, &request, sizeof request, MSG_NOSIGNAL); /* a failure shows as no reply */
  EgSoundReply reply;
  if (!receive_answer (input, &reply, sizeof reply, cancellable, error) ||
      (reply.answer != EG_SOUND_RUNS && !refuse (&input->info, device, &reply, error)))
    return NULL;
  return g_steal_pointer (&input);
}

const EgSoundInputInfo *
eg_sound_input_info (const EgSoundInput *input)
{
  return &input->info;
}

float *
eg_sound_input_read (EgSoundInput *input, EgSoundBlock *block, GCancellable *cancellable,
                     GError **error)
{
  Receipt receipt = receive (input, block, sizeof *block, SILENT_TICKS, cancellable);
  const size_t size = receipt == RECEIVED ? sizeof (float) * block->frames * input->info.inputs : 0;
  g_autofree float *samples = g_malloc (MAX (size, sizeof (float)));
  if (receipt == RECEIVED)
    receipt = receive (input, samples, size, SILENT_TICKS, cancellable);
  if (receipt == RECEIVED)
    return g_steal_pointer (&samples);
  if (g_cancellable_set_error_if_cancelled (cancellable, error))
    return NULL;
  if (receipt == OVERDUE)
    eg_set_error (error, EG_ERROR_INPUT, _ ("“%s” sent no sound for %d s"), input->info.name,
                  SILENT_TICKS * TICK_MS / 1000);
  else
    eg_set_error (error, EG_ERROR_INPUT, _ ("“%s” was unplugged, or its sound server ended"),
                  input->info.name);
  return NULL;
}
