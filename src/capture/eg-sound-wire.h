/* What passes between Earglobe and earglobe-input, the process that holds PortAudio. Once a JACK
 * server has died, PortAudio hangs on closing and aborts on terminating, so a process that held it
 * could neither be trusted to finish a take nor open a device again.
 *
 * Over one socket, that process sends the number of devices as an int and an EgSoundDevice for
 * each. If it then gets an EgSoundRequest, it sends an EgSoundReply, and then each EgSoundBlock
 * followed by its samples. It ends when the socket is closed or the device is lost. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum {
  EG_WIRE_DESCRIPTOR = 3,
  EG_MAX_INPUTS = 128,
  EG_MOST_RATES = 16,
  EG_WIRE_TEXT_BYTES = 256,
};

static const int EG_USUAL_RATES_HZ[] = { 8000,  16000, 22050,  24000,  32000,  44100, 48000,
                                         88200, 96000, 176400, 192000, 352800, 384000 };

typedef struct {
  char name[EG_WIRE_TEXT_BYTES];
  char system[EG_WIRE_TEXT_BYTES]; /* "ALSA", "JACK" */
  int inputs;
  int rates_hz[EG_MOST_RATES]; /* of the usual ones, ascending; ended by 0 */
  int usual_rate_hz;
  bool is_default;
  bool loses_whole_blocks;
  bool is_busy;
  char holder[EG_WIRE_TEXT_BYTES]; /* the program that keeps it busy, or empty */
} EgSoundDevice;

typedef struct {
  int device; /* its place in the list */
  int inputs;
  int rate_hz;
} EgSoundRequest;

typedef enum {
  EG_SOUND_RUNS,
  EG_SOUND_BUSY,
  EG_SOUND_LACKS_INPUTS,
  EG_SOUND_LACKS_RATE,
  EG_SOUND_FAILS,
} EgSoundAnswer;

typedef struct {
  EgSoundAnswer answer;
  char cause[EG_WIRE_TEXT_BYTES];
} EgSoundReply;

/* Times are on the monotonic clock. */
typedef struct {
  double first_s;     /* when its first frame was sampled; it may be too late, but not too early */
  double arrival_s;   /* of the callback */
  gint64 lost_frames; /* just before it, for want of room in the ring */
  int frames;
  bool has_overrun; /* as the device reports, without saying how long */
} EgSoundBlock;

static inline double
eg_monotonic_s (void)
{
  return (double) g_get_monotonic_time () / G_USEC_PER_SEC;
}
