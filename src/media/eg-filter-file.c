#include "eg-filter-file.h"

#include <cblas.h>

#include "eg-number.h"
#include "eg-recording.h"
#include "eg-sound-writer.h"

enum {
  FEWEST_TELLING_TAPS = 32,
  MOST_FRAMES = EG_MAX_TAPS * EG_MAX_CHANNELS,
  MOST_QUICK_SAMPLES = 1 << 24,
};

static const double WEAKEST_INPUT = 1e-3; /* of the strongest one's peak power */
static const double LEAST_AGREEMENT = 0.8;

/* Whether the energy repeats this often: most parts have a peak, and in the same place. */
static bool
repeats (const float *energy, int frames, int parts)
{
  const int taps = frames / parts;
  const float strongest = energy[cblas_isamax (frames, energy, 1)];
  double peaks[EG_MAX_CHANNELS];
  int count = 0, agreeing = 0;
  for (int part = 0; part < parts; part++) {
    const int peak = (int) cblas_isamax (taps, energy + part * taps, 1);
    if (energy[part * taps + peak] > WEAKEST_INPUT * strongest)
      peaks[count++] = peak;
  }
  const double median = eg_median (peaks, count);
  for (int i = 0; i < count; i++)
    agreeing += fabs (peaks[i] - median) <= taps / 16.0;
  return agreeing >= LEAST_AGREEMENT * parts;
}

/* Of a file without tags; 0 if its shape does not tell. */
static int
count_inputs (const EgFilters *whole)
{
  g_autofree float *energy = g_new0 (float, whole->taps);
  for (int output = 0; output < whole->inputs; output++)
    for (int frame = 0; frame < whole->taps; frame++)
      energy[frame] += EG_FILTER (whole, 0, output)[frame] * EG_FILTER (whole, 0, output)[frame];
  if (!isnormal (energy[cblas_isamax (whole->taps, energy, 1)]))
    return 0;
  for (int parts = MIN (EG_MAX_CHANNELS, whole->taps / FEWEST_TELLING_TAPS); parts > 1; parts--)
    if (whole->taps % parts == 0 && repeats (energy, whole->taps, parts))
      return parts;
  return 0;
}

/* own: the inputs that the file was made for, or 0 */
static bool
check_shape (const char *path, int frames, int own, int inputs, GError **error)
{
  if (own > 0 && own != inputs && frames % own == 0)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s holds filters of %d taps for %d inputs, and there are %d; pick the "
                       "channels with --channels, or choose another file"),
                    path, frames / own, own, inputs);
  if (frames % inputs != 0)
    return EG_FAIL (
        error, EG_ERROR_INPUT,
        _ ("%s has %d frames, which are not %d filters of one length. Each channel must "
           "be an output, with the filters of its inputs end to end"),
        path, frames, inputs);
  return frames / inputs <= EG_MAX_TAPS ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s has %d taps for each of %d inputs, and at most %d can be used"), path,
                  frames / inputs, inputs, EG_MAX_TAPS);
}

static int
inputs_for (int wanted, const EgFilterFileHeader *header)
{
  const int own = header->tags.filter_inputs > 0 ? header->tags.filter_inputs : header->outputs;
  return wanted > 0 ? wanted : own;
}

bool
eg_filter_file_peek (const char *path, int inputs, EgFilterFileHeader *header, GError **error)
{
  g_autoptr (EgRecording) recording =
      eg_recording_open ((const char *const[]){ path, NULL }, EG_JOIN_AUTO, 0, NULL, error);
  if (!recording)
    return false;
  const EgRecordingInfo *info = eg_recording_info (recording);
  *header = (EgFilterFileHeader){ info->channels, info->tags };
  /* A small file is read first, since its samples may tell how many inputs it was made for. */
  return info->frames > MOST_FRAMES || info->frames * info->channels <= MOST_QUICK_SAMPLES ||
         check_shape (path, (int) info->frames, info->tags.filter_inputs,
                      inputs_for (inputs, header), error);
}

bool
eg_filter_file_read (const char *path, int inputs, double rate_hz, EgImpulseFile *file,
                     GPtrArray *warnings, GError **error)
{
  EgFilterFileHeader header;
  if (!eg_filter_file_peek (path, inputs, &header, error) ||
      !eg_impulse_file_read (path, MOST_FRAMES, file, warnings, error))
    return false;
  EgFilters *filters = file->filters;
  inputs = inputs_for (inputs, &header);
  const int own = file->tags.filter_inputs > 0 ? file->tags.filter_inputs : count_inputs (filters);
  if (!check_shape (path, filters->taps, own, inputs, error))
    return false;
  if (!isnan (rate_hz) && file->rate_hz != rate_hz)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s holds filters for %s Hz, and they are needed for %s Hz; make them again "
                       "at that rate"),
                    path, eg_number (file->rate_hz).text, eg_number (rate_hz).text);
  filters->outputs = filters->inputs;
  filters->inputs = inputs;
  filters->taps /= inputs;
  return true;
}

bool
eg_filter_file_write (const char *path, const EgFilters *filters, double rate_hz,
                      const EgSoundTags *tags, GError **error)
{
  EgSoundTags own = tags ? *tags : (EgSoundTags){ 0 };
  own.filter_inputs = tags ? filters->inputs : 0;
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open (path, filters->outputs, rate_hz, EG_SAMPLES_FLOAT, &own, error);
  g_autofree float *samples = g_new (float, (size_t) filters->taps * filters->outputs);
  for (int input = 0; writer && input < filters->inputs; input++) {
    for (int output = 0; output < filters->outputs; output++)
      cblas_scopy (filters->taps, EG_FILTER (filters, output, input), 1, samples + output,
                   filters->outputs);
    if (!eg_sound_writer_write (writer, samples, filters->taps, error))
      return false;
  }
  return writer && eg_sound_writer_commit (writer, error);
}
