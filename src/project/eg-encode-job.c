#include "eg-encode-job.h"

#include <string.h>

#include "eg-calibration.h"
#include "eg-encoding.h"
#include "eg-health.h"
#include "eg-sound-writer.h"
#include "eg-stream.h"

enum {
  CHECKING_FRAMES = 4096
};

static bool
write_all (const EgInput *input, const EgFilters *filters, gint64 length, EgSoundWriter *writer,
           const EgProgress *progress, GError **error)
{
  g_autoptr (EgStream) stream = eg_stream_filtered (input, filters, 0);
  int frames = 0;
  for (gint64 done = 0; done < length; done += frames) {
    const float *samples = eg_stream_next (stream, length - done, &frames, error);
    if (!samples || !eg_sound_writer_write (writer, samples, frames, error) ||
        !eg_progress_update (progress, (double) (done + frames) / (double) length, error))
      return false;
  }
  return eg_sound_writer_commit (writer, error);
}

static EgFilters *
design (const EgInput *input, const EgSettings *settings, EgEncodeResult *result,
        GPtrArray *warnings)
{
  const EgSoundTags *tags = &input->info->tags;
  memcpy (result->usable, tags->usable, sizeof result->usable);
  EgFilters *filters = eg_encoding_filters (input, settings, result->usable);
  result->taps = filters->taps;
  result->usable_orders = input->array ? result->order : MIN (tags->usable_orders, result->order);
  result->channels = filters->outputs;
  if (input->array)
    eg_encoding_warn (input->array, input->label, result->usable, result->order,
                      input->info->rate_hz, warnings);
  return filters;
}

static bool
can_encode (const EgInput *input, GError **error)
{
  if (input->is_convention_assumed)
    return EG_FAIL (error, EG_ERROR_ARRAY_NEEDED,
                    _ ("Say what the %d channels of %s are, with --array or --input"), input->count,
                    input->info->name);
  return eg_encoding_check (input, error);
}

bool
eg_encode_job (const EgSettings *settings, const char *path, EgEncodeResult *result,
               const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgInput) input = eg_input_open (settings, warnings, error);
  if (!input || !can_encode (input, error) || !eg_settings_check_output (settings, path, error))
    return false;

  eg_input_take_gains (input, settings, warnings);

  /* A dead capsule changes every filter, so it must be known first. */
  const EgProgress checking = eg_progress_part (progress, 0, 0.1);
  g_autoptr (EgMeter) meter = eg_input_stream (input, (EgSink){ .block_frames = CHECKING_FRAMES },
                                               &checking, warnings, error);
  EgHealth health;
  if (!meter || !eg_health_check (input, meter, &health, warnings, error))
    return false;
  if (input->array)
    eg_input_keep (input, health.sound, health.count);

  const EgDeliveryParams params = eg_encoding_params (settings, input->encoder);
  if (input->array &&
      !eg_encoding_check_size (&params, input->array,
                               eg_encoding_taps (settings, input->info->rate_hz), error))
    return false;
  *result = (EgEncodeResult){ .order = params.encoder.order,
                              .is_sps = params.sps_microphones > 0,
                              .frames = eg_meter_frames (meter) };
  g_autoptr (EgFilters) filters = design (input, settings, result, warnings);
  EgSoundTags tags = { .content = result->is_sps ? EG_CONTENT_SPS : EG_CONTENT_AMBISONICS,
                       .convention = EG_AMBIX,
                       .usable_orders = result->usable_orders,
                       .simulated = input->info->tags.simulated };
  memcpy (tags.usable, result->usable, sizeof tags.usable);
  g_autoptr (EgSoundWriter) writer = eg_sound_writer_open (
      path, filters->outputs, input->info->rate_hz, EG_SAMPLES_FLOAT, &tags, error);
  const EgProgress writing = eg_progress_part (progress, 0.1, 1);
  return writer && write_all (input, filters, result->frames, writer, &writing, error);
}
