/* earglobe-input, as eg-sound-wire.h describes it. */
#include <errno.h>
#include <math.h>
#include <pa_linux_alsa.h>
#include <poll.h>
#include <portaudio.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include "eg-ring.h"
#include "eg-sound-wire.h"

enum {
  RING_S = 8,
  MOST_RING_BYTES = 256 << 20,
  BLOCKS_PER_S = 100,
  NICENESS = -10,
  WATCH_NS = 100000000,
  CLOSING_S = 2,
};

static const double DEVICE_BUFFER_S = 0.25;
static const double LONGEST_LATENCY_S = 4; /* a longer one is a driver's nonsense */

typedef struct {
  EgSoundRequest request;
  EgRing *ring;
  sem_t filled;
  EgSoundBlock missed; /* what the next block must tell of those that found no room */
} Capture;

static bool
send_bytes (gconstpointer bytes, size_t size)
{
  for (size_t done = 0; done < size;) {
    const ssize_t sent =
        send (EG_WIRE_DESCRIPTOR, (const guint8 *) bytes + done, size - done, MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR)
      return false;
    done += MAX (0, sent);
  }
  return true;
}

static PaHostApiTypeId
system_of (PaDeviceIndex index)
{
  return Pa_GetHostApiInfo (Pa_GetDeviceInfo (index)->hostApi)->type;
}

static PaStreamParameters
parameters_of (PaDeviceIndex index, int inputs)
{
  return (PaStreamParameters){ index, inputs, paFloat32, DEVICE_BUFFER_S, NULL };
}

static bool
offers (PaDeviceIndex index, int inputs, int rate_hz)
{
  const PaStreamParameters parameters = parameters_of (index, inputs);
  return Pa_IsFormatSupported (&parameters, NULL, rate_hz) == paFormatIsSupported;
}

static EgSoundDevice
describe (PaDeviceIndex index)
{
  const PaDeviceInfo *info = Pa_GetDeviceInfo (index);
  EgSoundDevice device = { .inputs = info->maxInputChannels,
                           .usual_rate_hz = (int) lround (info->defaultSampleRate),
                           .is_default = index == Pa_GetDefaultInputDevice (),
                           .loses_whole_blocks = system_of (index) == paJACK };
  g_strlcpy (device.name, info->name, sizeof device.name);
  g_strlcpy (device.system,
             system_of (index) == paJACK ? "JACK" : Pa_GetHostApiInfo (info->hostApi)->name,
             sizeof device.system);
  int count = 0;
  for (size_t i = 0; i < G_N_ELEMENTS (EG_USUAL_RATES_HZ); i++)
    if (offers (index, 1, EG_USUAL_RATES_HZ[i]))
      device.rates_hz[count++] = EG_USUAL_RATES_HZ[i];
  if (count == 0)
    device.rates_hz[0] = device.usual_rate_hz;
  return device;
}

/* Of PaDeviceIndex. */
static GArray *
send_devices (void)
{
  GArray *indices = g_array_new (FALSE, FALSE, sizeof (PaDeviceIndex));
  for (PaDeviceIndex index = 0; index < Pa_GetDeviceCount (); index++)
    if (Pa_GetDeviceInfo (index)->maxInputChannels > 0)
      g_array_append_val (indices, index);
  const int count = (int) indices->len;
  send_bytes (&count, sizeof count);
  for (int i = 0; i < count; i++) {
    const EgSoundDevice device = describe (g_array_index (indices, PaDeviceIndex, i));
    send_bytes (&device, sizeof device);
  }
  return indices;
}

static int
on_sound (const void *samples, G_GNUC_UNUSED void *output, unsigned long frames,
          const PaStreamCallbackTimeInfo *times, PaStreamCallbackFlags flags, void *user_data)
{
  Capture *capture = user_data;
  const double now_s = eg_monotonic_s (), said_s = times->currentTime - times->inputBufferAdcTime;
  const double age_s =
      fmax (said_s < LONGEST_LATENCY_S ? said_s : 0, (double) frames / capture->request.rate_hz);
  /* For an underflow PortAudio has put in zeros, which click as a loss does. */
  const bool has_overrun =
      capture->missed.has_overrun || (flags & (paInputOverflow | paInputUnderflow));
  const EgSoundBlock block = { now_s - age_s, now_s, capture->missed.lost_frames, (int) frames,
                               has_overrun };
  const size_t size = sizeof (float) * frames * capture->request.inputs;
  if (!samples || eg_ring_room (capture->ring) < sizeof block + size) {
    capture->missed = block;
    capture->missed.lost_frames += block.frames;
    return paContinue;
  }
  capture->missed = (EgSoundBlock){ 0 };
  eg_ring_put (capture->ring, (const guint8 *) &block, sizeof block);
  eg_ring_put (capture->ring, samples, size);
  sem_post (&capture->filled);
  return paContinue;
}

static PaError
start (Capture *capture, PaDeviceIndex index, PaStream **stream)
{
  const EgSoundRequest *request = &capture->request;
  const PaStreamParameters parameters = parameters_of (index, request->inputs);
  /* Left to itself, ALSA would make blocks as long as a quarter of its buffer. */
  const unsigned long block_frames =
      system_of (index) == paJACK ? paFramesPerBufferUnspecified : request->rate_hz / BLOCKS_PER_S;
  const PaError status = Pa_OpenStream (stream, &parameters, NULL, request->rate_hz, block_frames,
                                        paClipOff | paDitherOff, on_sound, capture);
  if (status != paNoError)
    return status;
  /* ALSA settles for a rate near the one asked for, and the file would state the wrong one. */
  if (fabs (Pa_GetStreamInfo (*stream)->sampleRate - request->rate_hz) > 1)
    return paInvalidSampleRate;
  if (system_of (index) == paALSA)
    PaAlsa_EnableRealtimeScheduling (*stream, 1);
  return Pa_StartStream (*stream);
}

static EgSoundReply
reply_to (PaError status)
{
  EgSoundReply reply = { .answer = status == paNoError               ? EG_SOUND_RUNS
                                   : status == paDeviceUnavailable   ? EG_SOUND_BUSY
                                   : status == paInvalidChannelCount ? EG_SOUND_LACKS_INPUTS
                                   : status == paInvalidSampleRate   ? EG_SOUND_LACKS_RATE
                                                                     : EG_SOUND_FAILS };
  const char *own = status == paUnanticipatedHostError ? Pa_GetLastHostErrorInfo ()->errorText : "";
  g_strlcpy (reply.cause, own && *own ? own : Pa_GetErrorText (status), sizeof reply.cause);
  return reply;
}

static bool
is_wanted (void)
{
  return poll (&(struct pollfd){ EG_WIRE_DESCRIPTOR, POLLIN, 0 }, 1, 0) <= 0;
}

/* Until the other side closes, which gives true, or the device is lost. */
static bool
forward (Capture *capture, PaStream *stream)
{
  while (is_wanted ()) {
    const bool is_active = Pa_IsStreamActive (stream) == 1;
    const guint8 *bytes = NULL;
    for (size_t size; (size = eg_ring_peek (capture->ring, &bytes)) > 0;) {
      size = MIN (size, 1 << 20); /* so that room is made as it goes */
      if (!send_bytes (bytes, size))
        return is_active;
      eg_ring_drop (capture->ring, size);
    }
    if (!is_active)
      return false;
    const gint64 due_ns = 1000 * g_get_monotonic_time () + WATCH_NS;
    sem_clockwait (&capture->filled, CLOCK_MONOTONIC,
                   &(struct timespec){ due_ns / 1000000000, due_ns % 1000000000 });
  }
  return true;
}

static bool
serve (Capture *capture, const GArray *indices)
{
  EgSoundRequest *request = &capture->request;
  if (recv (EG_WIRE_DESCRIPTOR, request, sizeof *request, MSG_WAITALL) != sizeof *request ||
      (guint) request->device >= indices->len)
    return true;
  const size_t wanted = sizeof (float) * RING_S * request->inputs * request->rate_hz;
  capture->ring = eg_ring_new (MIN (wanted, MOST_RING_BYTES));
  sem_init (&capture->filled, 0, 0);
  PaStream *stream = NULL;
  const EgSoundReply reply =
      reply_to (start (capture, g_array_index (indices, PaDeviceIndex, request->device), &stream));
  return !send_bytes (&reply, sizeof reply) || reply.answer != EG_SOUND_RUNS ||
         forward (capture, stream);
}

int
main (void)
{
  static Capture capture;
  if (!is_wanted ()) {
    fputs ("earglobe-input is started by Earglobe; use “earglobe-cli record”.\n", stderr);
    return 2;
  }
  setpriority (PRIO_PROCESS, 0, NICENESS); /* where the user may; PortAudio's threads inherit it */
  signal (SIGXFSZ, SIG_IGN); /* a sound server may ask for a larger shared file than is allowed */
  if (Pa_Initialize () != paNoError)
    return 1;
  g_autoptr (GArray) indices = send_devices ();
  if (!serve (&capture, indices))
    _exit (1);
  alarm (CLOSING_S);
  _exit (Pa_Terminate () != paNoError);
}
