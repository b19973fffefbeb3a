#include "eg-audition.h"

#include <string.h>

#include "eg-listening.h"
#include "eg-steered-beam.h"
#include "eg-tracker.h"

enum {
  BLOCK_FRAMES = 1024
};

struct EgAudition {
  EgSettings *settings;
  EgHearing hearing;
  EgInput *plain; /* or else the listening */
  int plain_channel;
  EgListening *listening;
  EgTracker *tracker; /* or NULL */
  EgRotation head;
  EgVector aim;
  EgStream *stream;  /* or NULL */
  gint64 next_frame; /* of the stream */
};

static EgSettings *
settings_for (const EgSettings *all, EgHearing hearing)
{
  EgSettings *settings = eg_settings_copy (all);
  eg_settings_keep (settings, hearing == EG_HEAR_PLAIN
                                  ? EG_TAKEN_TO_READ
                                  : EG_TAKEN_TO_HEAR | EG_GROUP_PART |
                                        (hearing == EG_HEAR_BEAM ? 0 : EG_GROUP_EARS));
  if (hearing == EG_HEAR_BEAM)
    eg_settings_set (settings, EG_SET_TOWARD, "0,0", NULL);
  if (hearing >= EG_HEAR_SCENE)
    eg_settings_set (settings, EG_SET_BINAURAL, "true", NULL);
  if (hearing == EG_HEAR_TRACKED)
    eg_settings_set (settings, EG_SET_OSC, eg_settings_text (all, EG_SET_OSC), NULL);
  return settings;
}

static bool
open_tracker (EgAudition *self, GError **error)
{
  const char *address = eg_settings_text (self->settings, EG_SET_OSC);
  if (!address)
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("Give the head tracker’s port with --osc"));
  return (self->tracker = eg_tracker_open (address, error));
}

EgAudition *
eg_audition_new (const EgSettings *settings, EgHearing hearing, const EgHealth *health,
                 const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgAudition) self = g_new (EgAudition, 1);
  *self =
      (EgAudition){ settings_for (settings, hearing), hearing, .plain_channel = health->sound[0],
                    .head = eg_rotation (0, 0, 0), .aim = eg_direction (0, 0) };
  if (hearing == EG_HEAR_TRACKED && !open_tracker (self, error))
    return NULL;
  if (hearing == EG_HEAR_PLAIN)
    self->plain = eg_input_open (self->settings, warnings, error);
  else
    self->listening = eg_listening_new (self->settings, progress, warnings, error);
  return self->plain || self->listening ? g_steal_pointer (&self) : NULL;
}

void
eg_audition_free (EgAudition *audition)
{
  g_clear_pointer (&audition->stream, eg_stream_free);
  g_clear_pointer (&audition->listening, eg_listening_free);
  g_clear_pointer (&audition->plain, eg_input_free);
  g_clear_pointer (&audition->tracker, eg_tracker_free);
  eg_settings_free (audition->settings);
  g_free (audition);
}

bool
eg_audition_suits (const EgAudition *audition, const EgSettings *settings, EgHearing hearing)
{
  g_autoptr (EgSettings) wanted = settings_for (settings, hearing);
  return hearing == audition->hearing &&
         eg_settings_agree_in (wanted, audition->settings, EG_ALL_GROUPS);
}

static const EgInput *
input_of (const EgAudition *self)
{
  return self->plain ? self->plain : &self->listening->input;
}

double
eg_audition_rate_hz (const EgAudition *audition)
{
  return input_of (audition)->info->rate_hz;
}

void
eg_audition_aim (EgAudition *audition, EgVector direction)
{
  if (audition->hearing != EG_HEAR_BEAM || eg_angle_between_deg (direction, audition->aim) < 0.01)
    return;
  EgListening *listening = audition->listening;
  g_clear_pointer (&audition->stream, eg_stream_free);
  eg_renderer_free (listening->renderer);
  listening->renderer = eg_steered_beam_new (listening->aperture, direction);
  audition->aim = direction;
}

static void
turn_ears (const EgAudition *self)
{
  const EgRotation tracked =
      self->tracker ? eg_tracker_head (self->tracker) : eg_rotation (0, 0, 0);
  const EgRotation head = eg_rotation_within (&self->head, &tracked);
  eg_binaural_turn (self->listening->binaural, &head);
}

void
eg_audition_turn (EgAudition *audition, const EgRotation *head)
{
  audition->head = *head;
  if (audition->hearing >= EG_HEAR_SCENE)
    turn_ears (audition);
}

static bool
read_plain (const EgAudition *self, gint64 first_frame, int frames, float *stereo, GError **error)
{
  g_autofree float *samples = g_new (float, (size_t) frames * self->plain->info->channels);
  const int held = eg_input_read (self->plain, first_frame, samples, frames, NULL, error);
  for (size_t i = 0; (int) i < held; i++)
    stereo[2 * i] = stereo[2 * i + 1] = samples[i * self->plain->count + self->plain_channel];
  eg_clear_invalid (stereo, (size_t) 2 * frames);
  return held >= 0;
}

static bool
read_rendered (EgAudition *self, gint64 first_frame, int frames, float *stereo, GError **error)
{
  EgListening *listening = self->listening;
  if (self->tracker && eg_tracker_listen (self->tracker, g_get_monotonic_time ()) > 0)
    turn_ears (self);
  if (first_frame != self->next_frame)
    g_clear_pointer (&self->stream, eg_stream_free);
  if (!self->stream)
    self->stream = eg_stream_rendered (&listening->input, listening->renderer, listening->shaper,
                                       BLOCK_FRAMES, first_frame - listening->input.first_frame);
  self->next_frame = first_frame + frames;
  const size_t outputs = listening->renderer->kind.outputs;
  for (int count = 0; frames > 0; frames -= count) {
    const float *samples = eg_stream_next (self->stream, frames, &count, error);
    if (!samples)
      return false;
    for (int i = 0; i < count; i++, samples += outputs) {
      *stereo++ = samples[0];
      *stereo++ = samples[outputs - 1];
    }
  }
  return true;
}

bool
eg_audition_read (EgAudition *audition, gint64 first_frame, int frames, float *stereo,
                  GError **error)
{
  const EgInput *input = input_of (audition);
  const gint64 from = MAX (first_frame, input->first_frame);
  const gint64 to = MIN (first_frame + frames, input->first_frame + input->frames);
  memset (stereo, 0, sizeof *stereo * 2 * frames);
  if (to <= from)
    return true;
  stereo += 2 * (from - first_frame);
  return audition->plain ? read_plain (audition, from, (int) (to - from), stereo, error)
                         : read_rendered (audition, from, (int) (to - from), stereo, error);
}
