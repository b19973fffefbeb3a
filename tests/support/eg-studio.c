#include "eg-studio.h"

#include "eg-program.h"

static EgStudioPart
start (const char *program, const char *first, const char *second)
{
  g_autofree char *path = eg_program_built_file (program);
  EgStudioPart part = { .process = g_subprocess_new (G_SUBPROCESS_FLAGS_STDIN_PIPE |
                                                         G_SUBPROCESS_FLAGS_STDOUT_PIPE,
                                                     NULL, path, first, second, NULL) };
  g_assert_nonnull (part.process);
  g_autoptr (GDataInputStream) lines =
      g_data_input_stream_new (g_subprocess_get_stdout_pipe (part.process));
  part.source = g_data_input_stream_read_line (lines, NULL, NULL, NULL);
  g_assert_nonnull (part.source);
  return part;
}

EgStudioPart
eg_studio_sound (const char *path)
{
  EgStudioPart part = start ("studio-sound", path, NULL);
  g_auto (GStrv) words = g_strsplit (part.source, " ", 2);
  part.server = (GPid) g_ascii_strtoll (words[1], NULL, 10);
  g_setenv ("JACK_DEFAULT_SERVER", words[0], TRUE);
  g_setenv ("JACK_NO_START_SERVER", "1", TRUE);
  g_setenv ("ALSA_CONFIG_PATH", ALSA_CONFIG, TRUE);
  return part;
}

EgStudioPart
eg_studio_camera (const char *kind, int delay_ms)
{
  g_autofree char *delay = g_strdup_printf ("%d", delay_ms);
  return start ("studio-camera", kind, delay);
}

void
eg_studio_stop (EgStudioPart *part)
{
  if (!part->process)
    return;
  g_output_stream_close (g_subprocess_get_stdin_pipe (part->process), NULL, NULL);
  g_subprocess_wait (part->process, NULL, NULL);
  g_clear_object (&part->process);
  g_free (part->source);
}

EgTake *
eg_studio_scene (const EgWave *wave)
{
  g_autofree EgTake *array = eg_take_capsules ("array=em32", wave, 1);
  EgTake *scene = eg_take_new (array->channels + 7);
  eg_take_add_hiss (scene, TAKE_FULL_SCALE_DB - 26);
  for (size_t frame = 0; frame < TAKE_FRAMES; frame++)
    memcpy (scene->samples + frame * scene->channels, array->samples + frame * array->channels,
            array->channels * sizeof (float));
  return scene;
}

EgStudioTally
eg_studio_tally (const char *path, const EgTake *scene)
{
  static const float SILENCE[EG_MAX_CHANNELS];
  g_autoptr (EgRecording) recording =
      eg_recording_open ((const char *const[]){ path, NULL }, EG_JOIN_AUTO, 0, NULL, NULL);
  g_assert_nonnull (recording);
  const int channels = eg_recording_info (recording)->channels;
  g_assert_cmpint (channels, ==, scene->channels + 1);
  g_autofree float *samples = g_new (float, (size_t) TAKE_FRAMES *channels);
  EgStudioTally tally = { 0 };
  long last = -1;
  for (int got; (got = eg_recording_read (recording, samples, TAKE_FRAMES, NULL, NULL)) > 0;)
    for (const float *frame = samples; frame < samples + (size_t) got * channels;
         frame += channels) {
      const long count = lroundf (frame[scene->channels] * COUNTER_SCALE) - 1;
      const float *played =
          count < 0 ? SILENCE : scene->samples + count % TAKE_FRAMES * scene->channels;
      for (int channel = 0; channel < scene->channels; channel++)
        tally.wrong_samples += frame[channel] != played[channel];
      tally.frames++;
      tally.silent_frames += count < 0;
      tally.skips += count >= 0 && last >= 0 && count != (last + 1) % COUNTER_PERIOD;
      last = count < 0 ? last : count;
    }
  return tally;
}

struct EgLoad {
  GThread *thread;
  int is_over; /* atomic */
};

static gpointer
spin (gpointer data)
{
  const EgLoad *load = data;
  while (!g_atomic_int_get (&load->is_over))
    continue;
  return NULL;
}

EgLoad *
eg_load_new (void)
{
  EgLoad *load = g_new0 (EgLoad, 1);
  load->thread = g_thread_new ("load", spin, load);
  return load;
}

void
eg_load_free (EgLoad *load)
{
  g_atomic_int_set (&load->is_over, TRUE);
  g_thread_join (load->thread);
  g_free (load);
}
