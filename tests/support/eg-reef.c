#include "eg-reef.h"

#include <fftw3.h>

#include "eg-signals.h"
#include "eg-sound-writer.h"

#define SEA_POWER 1e-6

static void
add_sample (EgReef *reef, int frame, double sample, EgVector from)
{
  const double gains[] = { 1, from.y, from.z, from.x };
  for (int c = 0; c < REEF_CHANNELS; c++)
    reef->samples[frame * REEF_CHANNELS + c] += sample * gains[c];
}

static float *
noise (int frames, EgBand band, double power, GRand *random)
{
  float *samples = g_new0 (float, frames);
  eg_add_pink_noise (samples, frames, REEF_RATE_HZ, band, power, random);
  return samples;
}

static void
add_sea (EgReef *reef, GRand *random)
{
  for (int c = 0; c < REEF_CHANNELS; c++) {
    g_autofree float *sea =
        noise (reef->frames, (EgBand){ 20, 20000 }, SEA_POWER / (c > 0 ? 3 : 1), random);
    for (int i = 0; i < reef->frames; i++)
      reef->samples[i * REEF_CHANNELS + c] += sea[i];
  }
}

/* Their strengths have a long tail, up to 46 dB above the sea. */
static void
add_snaps (EgReef *reef, int count, GRand *random)
{
  for (int snap = 0; snap < count; snap++) {
    const int at = g_rand_int_range (random, 0, reef->frames - 96);
    const double strength =
        fmin (0.2, 0.008 * pow (g_rand_double_range (random, 1e-6, 1), -1 / 1.5) - 0.004);
    const EgVector from = eg_direction (g_rand_double_range (random, -180, 180), -20);
    for (int i = 0; i < 96; i++)
      add_sample (reef, at + i, strength * g_rand_double_range (random, -2, 2) * exp (-i / 12.0),
                  from);
  }
}

/* At 5 m/s and 25 m away at its nearest, where it is 17 dB above the sea. */
static void
add_boat (EgReef *reef, GRand *random)
{
  g_autofree float *boat = noise (reef->frames, (EgBand){ 60, 4000 }, SEA_POWER, random);
  for (int i = 0; i < reef->frames; i++)
    boat[i] *= 1 + 0.5 * sin (2 * G_PI * 12 * i / REEF_RATE_HZ);
  for (int harmonic = 2; harmonic <= 8; harmonic++)
    eg_add_tone (boat, reef->frames, REEF_RATE_HZ, 55 * harmonic, 0.045 * SEA_POWER);
  for (int i = 0; i < reef->frames; i++) {
    const double along_m = 5 * (i - reef->frames / 2.0) / REEF_RATE_HZ;
    const double away_m = hypot (along_m, 25);
    add_sample (reef, i, boat[i] * 150 / away_m, (EgVector){ along_m / away_m, 25 / away_m, 0 });
  }
}

EgReef *
eg_reef_new (int seconds, double snaps_per_s, GRand *random)
{
  const int frames = seconds * REEF_RATE_HZ;
  EgReef *reef = g_malloc0 (sizeof (EgReef) + sizeof (float) * frames * REEF_CHANNELS);
  reef->frames = frames;
  add_sea (reef, random);
  add_snaps (reef, (int) (snaps_per_s * seconds), random);
  add_boat (reef, random);
  return reef;
}

static double
power_in_band (const EgReef *reef, int first, int frames, EgBand band)
{
  g_autofree float *pressure = g_new (float, frames);
  g_autofree float *lines = g_new0 (float, frames);
  fftwf_plan plan = fftwf_plan_r2r_1d (frames, pressure, lines, FFTW_R2HC, FFTW_ESTIMATE);
  for (int i = 0; i < frames; i++)
    pressure[i] = reef->samples[(first + i) * REEF_CHANNELS];
  fftwf_execute (plan);
  fftwf_destroy_plan (plan);
  double sum = 0;
  for (int k = (int) (band.low_hz * frames / REEF_RATE_HZ);
       k < band.high_hz * frames / REEF_RATE_HZ; k++)
    sum += lines[k] * lines[k] + lines[frames - k] * lines[frames - k];
  return 2 * sum / frames / frames;
}

static float *
call_signal (int frames, EgBand band, GRand *random)
{
  const bool sweeps = g_rand_boolean (random);
  float *call = sweeps ? g_new0 (float, frames) : noise (frames, band, 1, random);
  for (int i = 0; i < frames; i++) {
    const double mean_hz = band.low_hz + (band.high_hz - band.low_hz) * i / frames / 2;
    if (sweeps)
      call[i] = sin (2 * G_PI * mean_hz * i / REEF_RATE_HZ);
    call[i] *= 0.5 - 0.5 * cos (G_PI * fmin (1, 10.0 * MIN (i, frames - i) / frames));
  }
  return call;
}

void
eg_reef_add_calls (EgReef *reef, double above_db, GRand *random)
{
  for (int second = 3; (second + 4) * REEF_RATE_HZ < reef->frames; second += 5) {
    g_assert_cmpint (reef->call_count, <, REEF_MOST_CALLS);
    const int first = second * REEF_RATE_HZ + g_rand_int_range (random, 0, 2 * REEF_RATE_HZ);
    const int frames = g_rand_int_range (random, 5, 31) * REEF_RATE_HZ / 20;
    EgBand band = { 100 * pow (30, g_rand_double (random)), 0 };
    band.high_hz = band.low_hz * g_rand_double_range (random, 1.8, 3);
    const double azimuth_deg = g_rand_double_range (random, -180, 180);
    const EgReefCall call = {
      (double) first / REEF_RATE_HZ,
      (double) (first + frames) / REEF_RATE_HZ,
      eg_direction (azimuth_deg, g_rand_double_range (random, -40, 40)),
      power_in_band (reef, first, frames, band) * pow (10, above_db / 10),
    };
    g_autofree float *signal = call_signal (frames, band, random);
    eg_set_mean_square (signal, frames, call.power);
    for (int i = 0; i < frames; i++)
      add_sample (reef, first + i, signal[i], call.direction);
    reef->calls[reef->call_count++] = call;
  }
}

const char *
eg_reef_save (const EgReef *reef, double from_s, double to_s, const char *path)
{
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open (path, REEF_CHANNELS, REEF_RATE_HZ, EG_SAMPLES_24_BIT, NULL, NULL);
  g_assert_nonnull (writer);
  const int first = (int) lround (from_s * REEF_RATE_HZ);
  g_assert_true (eg_sound_writer_write (writer, reef->samples + first * REEF_CHANNELS,
                                        (int) lround (to_s * REEF_RATE_HZ) - first, NULL));
  g_assert_true (eg_sound_writer_commit (writer, NULL));
  return path;
}
