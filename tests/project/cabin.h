/* Long first-order recordings with sensors, at a low rate so that they are quick. */
#pragma once

#include "eg-number.h"
#include "eg-signals.h"
#include "eg-sound-writer.h"
#include "eg-takes.h"

enum {
  RATE = 8000,
  FRAMES = 16 * RATE,
  MOST_CHANNELS = 9,
  MOST_LEAD = RATE / 2, /* a signal is that much longer than the recording */
  SIGNAL_FRAMES = FRAMES + MOST_LEAD,
};

typedef struct {
  int channels;
  float samples[FRAMES * MOST_CHANNELS];
} Cabin;

static inline double
power_of (double level_db)
{
  return eg_power_from_db (level_db - TAKE_FULL_SCALE_DB);
}

static inline float *
noise_of (double level_db, int seed)
{
  float *signal = g_new0 (float, SIGNAL_FRAMES);
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  eg_add_pink_noise (signal, SIGNAL_FRAMES, RATE, (EgBand){ 60, 1500 }, power_of (level_db),
                     random);
  return signal;
}

static inline float *
tone_of (double level_db, double frequency_hz)
{
  float *signal = g_new0 (float, SIGNAL_FRAMES);
  eg_add_tone (signal, SIGNAL_FRAMES, RATE, frequency_hz, power_of (level_db));
  return signal;
}

/* With hiss of 20 dB in every channel. */
static inline Cabin *
cabin_new (int sensors, int seed)
{
  Cabin *cabin = g_new0 (Cabin, 1);
  cabin->channels = 4 + sensors;
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  eg_add_white_noise (cabin->samples, (size_t) FRAMES * cabin->channels, power_of (20), random);
  return cabin;
}

/* Channels count from 1. */
static inline void
cabin_sense (Cabin *cabin, int channel, const float *signal, double gain, int lead)
{
  for (int i = 0; i < FRAMES; i++)
    cabin->samples[i * cabin->channels + channel - 1] += gain * signal[i + lead];
}

static inline void
cabin_hear (Cabin *cabin, const float *signal, EgWave from)
{
  const EgVector direction = eg_direction (from.azimuth_deg, from.elevation_deg);
  const double gains[] = { 1, direction.y, direction.z, direction.x };
  for (int c = 0; c < 4; c++)
    cabin_sense (cabin, c + 1, signal, gains[c], 0);
}

static inline const char *
save_sound (const float *samples, int channels, int frames, double rate_hz, const char *path)
{
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open (path, channels, rate_hz, EG_SAMPLES_FLOAT, NULL, NULL);
  g_assert_nonnull (writer);
  g_assert_true (eg_sound_writer_write (writer, samples, frames, NULL));
  g_assert_true (eg_sound_writer_commit (writer, NULL));
  return path;
}

static inline const char *
cabin_save (const Cabin *cabin, const char *path)
{
  return save_sound (cabin->samples, cabin->channels, FRAMES, RATE, path);
}
