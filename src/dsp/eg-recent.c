#include "eg-recent.h"

#include <string.h>

struct EgRecent {
  size_t channels;
  int capacity;
  int frames;
  int end;
  float samples[]; /* [capacity][channels] */
};

EgRecent *
eg_recent_new (int channels, int capacity)
{
  EgRecent *recent = g_malloc (sizeof (EgRecent) + sizeof (float) * channels * capacity);
  *recent = (EgRecent){ .channels = channels, .capacity = capacity };
  return recent;
}

void
eg_recent_add (EgRecent *recent, const float *samples, int frames)
{
  for (int done = 0; done < frames;) {
    const int run = MIN (frames - done, recent->capacity - recent->end);
    memcpy (recent->samples + recent->end * recent->channels, samples + done * recent->channels,
            run * recent->channels * sizeof (float));
    recent->end = (recent->end + run) % recent->capacity;
    recent->frames = MIN (recent->frames + run, recent->capacity);
    done += run;
  }
}

void
eg_recent_clear (EgRecent *recent)
{
  recent->frames = 0;
}

int
eg_recent_frames (const EgRecent *recent)
{
  return recent->frames;
}

const float *
eg_recent_run (const EgRecent *recent, int age, int *frames)
{
  g_assert (age > 0 && age <= recent->frames);
  const int start = (recent->end - age + recent->capacity) % recent->capacity;
  *frames = MIN (age, recent->capacity - start);
  return recent->samples + start * recent->channels;
}
