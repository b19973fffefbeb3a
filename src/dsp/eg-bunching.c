#include "eg-bunching.h"

#include <cblas.h>
#include <math.h>

#include "eg-limits.h"
#include "eg-parallel.h"

enum {
  LEAST_BINS = 24, /* in fewer, even steady noise gets loud together with its reference */
  SAMPLED_CHANNELS = 4,
};

/* Lines that span an octave or more. */
typedef struct {
  int first_line;
  int end_line;
  double sound;
  double references[EG_MAX_REFERENCES];
  double products[EG_MAX_REFERENCES];
} Group;

struct EgBunching {
  int channels;
  int references;
  double frames; /* without the padding */
  const EgSpectra *spectra;
  int count;
  Group groups[];
};

EgBunching *
eg_bunching_new (const EgLines *lines, int channels, int references)
{
  EgBunching *bunching = g_malloc0 (sizeof (EgBunching) + lines->count * sizeof (Group));
  bunching->channels = channels;
  bunching->references = references;
  for (int line = 0, end_bin = 0; line < lines->count; line++) {
    const int bin = lines->lines[line].first_bin;
    if (line == 0 || (bin >= end_bin && bin + LEAST_BINS <= lines->first_bin + lines->bins)) {
      bunching->groups[bunching->count++].first_line = line;
      end_bin = bin + MAX (bin, LEAST_BINS);
    }
    bunching->groups[bunching->count - 1].end_line = line + 1;
  }
  return bunching;
}

void
eg_bunching_free (EgBunching *bunching)
{
  g_free (bunching);
}

static double
power_of (const EgSpectra *spectra, const Group *group, size_t channel, int frame)
{
  double power = 0;
  for (int line = group->first_line; line < group->end_line; line++) {
    const int bins = spectra->lines->lines[line].bins;
    const float *parts = (const float *) (eg_spectra_of_line (spectra, line) +
                                          channel * spectra->channel_stride + frame * bins);
    power += cblas_sdot (2 * bins, parts, 1, parts, 1);
  }
  return power;
}

static void
add_group (int index, gpointer user_data)
{
  EgBunching *bunching = user_data;
  Group *group = &bunching->groups[index];
  for (int frame = 0; frame < bunching->spectra->frames; frame++) {
    double sound = 0;
    for (int channel = 0; channel < MIN (bunching->channels, SAMPLED_CHANNELS); channel++)
      sound += power_of (bunching->spectra, group, channel, frame);
    group->sound += sound;
    for (int k = 0; k < bunching->references; k++) {
      const double power = power_of (bunching->spectra, group, bunching->channels + k, frame);
      group->references[k] += power;
      group->products[k] += sound * power;
    }
  }
}

void
eg_bunching_add (EgBunching *bunching, const EgSpectra *spectra)
{
  bunching->spectra = spectra;
  bunching->frames = (double) spectra->length * EG_HOPS_PER_FRAME / spectra->lines->frame_size;
  eg_parallel_for (bunching->count, add_group, bunching);
}

double
eg_bunching_factor (const EgBunching *bunching, int line, int reference)
{
  const Group *group = bunching->groups;
  while (group->end_line <= line)
    group++;
  return fmax (1, bunching->frames * group->products[reference] /
                      (group->sound * group->references[reference]));
}
