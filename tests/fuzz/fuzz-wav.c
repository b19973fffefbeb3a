/* The search for the samples in WAV, RF64, W64 and CAF files whose sizes may be wrong. */
#include "eg-fuzz.h"
#include "eg-sound-file.h"
#include "eg-sound-header.h"
#include "eg-test.h"

bool
eg_fuzz_wav (const char *bytes, size_t size)
{
  const char *path = eg_test_write ("sound.wav", bytes, (gssize) size);
  g_autoptr (EgInputFile) input = eg_input_file_open (path, NULL);
  g_autoptr (GString) text = g_string_new (NULL);
  EgSoundHeader header;
  if (!input || !(eg_riff_scan (input, &header, text) || eg_caf_scan (input, &header, text)))
    return false;
  g_assert_cmpint (header.data_bytes, >=, 0);
  g_assert_true (header.data_bytes == 0 || header.data_offset + header.data_bytes <= input->size);
  /* Other codings are parsed by libsndfile. */
  if (!header.raw_format)
    return false;

  GError *error = NULL;
  g_autoptr (EgSoundFile) file = eg_sound_file_open (path, NULL, &error);
  if (!eg_fuzz_outcome (file, &error))
    return false;
  const EgSoundFileInfo *info = eg_sound_file_info (file);
  g_assert_cmpint (info->frames, ==, header.data_bytes / header.frame_bytes);
  g_autofree float *samples = g_new (float, info->frames * info->channels);
  g_assert_cmpint (eg_sound_file_read (file, 0, samples, (int) info->frames, NULL, NULL), ==,
                   info->frames);
  return true;
}
