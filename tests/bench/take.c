/* Writes SECONDS of an em32 that hears three sources in full-band noise, as 24-bit FILE.
 * With REFERENCES, that many more channels carry the sources in turn, each with its own hiss.
 * HISS_DB is every channel's own noise: 50, or 40 dB under the loudest source, unless given. */
#include <stdlib.h>

#include "eg-sound-writer.h"
#include "eg-takes.h"

static EgTake *
with_references (const EgTake *array, const EgWave *waves, int wave_count, int references)
{
  EgTake *take = eg_take_new (array->channels + references);
  for (int c = 0; c < take->channels; c++) {
    const int reference = c - array->channels;
    g_autofree EgTake *source =
        reference < 0 ? NULL : eg_take_ambix (0, &waves[reference % wave_count], 1);
    for (int i = 0; i < TAKE_FRAMES; i++)
      take->samples[i * take->channels + c] =
          source ? source->samples[(i + 100 * reference) % TAKE_FRAMES]
                 : array->samples[i * array->channels + c];
  }
  return take;
}

int
main (int argc, char **argv)
{
  g_assert_true (argc >= 3 && argc <= 5);
  const EgWave waves[] = { { 40, 10, 90, { 20, 20000 }, 1 },
                           { -100, -20, 85, { 20, 20000 }, 2 },
                           { 160, 35, 80, { 20, 20000 }, 3 } };
  g_autofree EgTake *array = eg_take_capsules ("array=em32", waves, G_N_ELEMENTS (waves));
  g_autofree EgTake *take = with_references (array, waves, G_N_ELEMENTS (waves),
                                             argc > 3 ? (int) strtol (argv[3], NULL, 10) : 0);
  eg_take_add_hiss (take, argc > 4 ? g_ascii_strtod (argv[4], NULL) : 50);
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open (argv[2], take->channels, TAKE_RATE_HZ, EG_SAMPLES_24_BIT, NULL, NULL);
  g_assert_nonnull (writer);
  for (long done = 0; done < strtol (argv[1], NULL, 10) * TAKE_RATE_HZ; done += TAKE_FRAMES)
    g_assert_true (eg_sound_writer_write (writer, take->samples, TAKE_FRAMES, NULL));
  return !eg_sound_writer_commit (writer, NULL);
}
