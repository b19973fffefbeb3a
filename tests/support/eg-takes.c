#include "eg-takes.h"

#include "eg-number.h"
#include "eg-scene.h"
#include "eg-signals.h"
#include "eg-sound-writer.h"

EgSettings *
eg_take_settings (const char *path, const char *pairs)
{
  EgSettings *settings = eg_settings_new ();
  eg_settings_set_recording (settings, (const char *const[]){ path, NULL });
  eg_settings_set (settings, EG_SET_FULL_SCALE, eg_number (TAKE_FULL_SCALE_DB).text, NULL);
  g_auto (GStrv) list = g_strsplit (pairs, " ", -1);
  for (char **pair = list; *pair; pair++) {
    g_auto (GStrv) parts = g_strsplit (*pair, "=", 2);
    g_autoptr (GError) error = NULL;
    if (parts[0])
      eg_settings_set (settings, eg_setting_find (parts[0]), parts[1], &error);
    g_assert_no_error (error);
  }
  return settings;
}

EgTake *
eg_take_new (int channels)
{
  EgTake *take = g_malloc0 (sizeof (EgTake) + sizeof (float) * TAKE_FRAMES * channels);
  take->channels = channels;
  return take;
}

static float *
signal_of (const EgWave *wave)
{
  float *signal = g_new0 (float, TAKE_FRAMES);
  const double power = eg_power_from_db (wave->level_db - TAKE_FULL_SCALE_DB);
  g_autoptr (GRand) random = g_rand_new_with_seed (wave->seed);
  if (wave->band.high_hz > 0)
    eg_add_pink_noise (signal, TAKE_FRAMES, TAKE_RATE_HZ, wave->band, power, random);
  else
    eg_add_tone (signal, TAKE_FRAMES, TAKE_RATE_HZ, wave->band.low_hz, power);
  return signal;
}

EgTake *
eg_take_ambix (int order, const EgWave *waves, int count)
{
  EgTake *take = eg_take_new (eg_harmonic_count (order));
  for (const EgWave *wave = waves; wave < waves + count; wave++) {
    g_autofree float *signal = signal_of (wave);
    double n3d[EG_MAX_HARMONICS];
    eg_harmonics (order, eg_direction (wave->azimuth_deg, wave->elevation_deg), n3d);
    for (int c = 0; c < take->channels; c++) {
      const double gain = n3d[c] / sqrt (2 * eg_harmonic_order (c) + 1);
      for (int i = 0; i < TAKE_FRAMES; i++)
        take->samples[i * take->channels + c] += gain * signal[i];
    }
  }
  return take;
}

EgTake *
eg_take_capsules (const char *pairs, const EgWave *waves, int count)
{
  g_autoptr (EgSettings) settings = eg_take_settings ("", pairs);
  g_autoptr (EgArray) array =
      eg_input_load_array (settings, eg_settings_text (settings, EG_SET_ARRAY), NULL, NULL);
  g_assert_nonnull (array);
  g_autoptr (EgScene) scene = eg_scene_new (array, TAKE_FRAMES, TAKE_RATE_HZ);
  for (const EgWave *wave = waves; wave < waves + count; wave++) {
    g_autofree float *signal = signal_of (wave);
    eg_scene_add (scene, signal, eg_direction (wave->azimuth_deg, wave->elevation_deg));
  }
  EgTake *take = eg_take_new (array->count);
  eg_scene_mix (scene, take->samples, take->channels);
  return take;
}

void
eg_take_splice (EgTake *take, const EgTake *later, double from_s)
{
  for (long i = lround (from_s * TAKE_RATE_HZ) * take->channels; i < TAKE_FRAMES * take->channels;
       i++)
    take->samples[i] = later->samples[i];
}

void
eg_take_add_hiss (EgTake *take, double level_db)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (99);
  eg_add_white_noise (take->samples, (size_t) TAKE_FRAMES * take->channels,
                      eg_power_from_db (level_db - TAKE_FULL_SCALE_DB), random);
}

const char *
eg_take_save (const EgTake *take, const char *path)
{
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open (path, take->channels, TAKE_RATE_HZ, EG_SAMPLES_FLOAT, NULL, NULL);
  g_assert_nonnull (writer);
  g_assert_true (eg_sound_writer_write (writer, take->samples, TAKE_FRAMES, NULL));
  g_assert_true (eg_sound_writer_commit (writer, NULL));
  return path;
}

EgMapResult *
eg_take_map (const char *path, const char *pairs)
{
  g_test_message ("%s %s", path, pairs);
  g_autoptr (GError) error = NULL;
  g_autoptr (EgSettings) settings = eg_take_settings (path, pairs);
  EgMapResult *result = eg_map_job (settings, NULL, &error);
  g_assert_no_error (error);
  return result;
}

GError *
eg_take_refusal (const char *path, const char *pairs)
{
  GError *error = NULL;
  g_autoptr (EgSettings) settings = eg_take_settings (path, pairs);
  g_assert_null (eg_map_job (settings, NULL, &error));
  return error;
}
