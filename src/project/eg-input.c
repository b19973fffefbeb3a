#include "eg-input.h"

#include <string.h>

#include "eg-number.h"

void
eg_input_free (EgInput *input)
{
  if (input->device)
    g_free (input->device->name);
  g_free (input->device);
  g_clear_pointer (&input->tape, eg_tape_free);
  g_clear_pointer (&input->recording, eg_recording_free);
  g_free (input->sensitivity_table);
  eg_array_free (input->array);
  eg_filters_free (input->filtering.filters);
  g_free (input->name);
  g_free (input->label);
  g_free (input);
}

EgMatrix *
eg_input_to_n3d (const EgInput *input)
{
  g_autoptr (EgMatrix) all =
      eg_convention_to_n3d (input->convention, eg_ambisonic_order (input->count));
  g_autoptr (EgMatrix) used = eg_matrix_top (all, eg_harmonic_count (input->encoder.order));
  g_autoptr (EgMatrix) rotation = eg_harmonics_rotation (input->encoder.order, &input->rotation);
  return eg_matrix_product (rotation, EG_AS_IS, used, EG_AS_IS);
}

static EgRotation
as_seen_by (const EgRotation *viewer, EgRotation body)
{
  return (EgRotation){ eg_unrotate (viewer, body.forward), eg_unrotate (viewer, body.left),
                       eg_unrotate (viewer, body.up) };
}

void
eg_input_face (EgInput *input, const EgRotation *viewer)
{
  const EgRotation back = as_seen_by (viewer, eg_rotation (0, 0, 0));
  input->rotation = as_seen_by (viewer, input->rotation);
  if (input->array)
    eg_array_rotate (input->array, &back);
}

void
eg_input_keep (EgInput *input, const int *indices, int count)
{
  eg_array_keep (input->array, indices, count);
  for (int i = 0; i < count; i++)
    input->channels[i] = input->channels[indices[i]];
  input->count = count;
}

static bool
uses_all_in_order (const EgInput *input)
{
  for (int i = 0; i < input->count; i++)
    if (input->channels[i] != i)
      return false;
  return input->count == input->info->channels;
}

EgTape *
eg_input_share (EgInput *input, GPtrArray *warnings)
{
  if (!input->tape)
    input->tape = eg_tape_new (input->recording, input->info->rate_hz, warnings);
  return input->tape;
}

void
eg_input_correct (const EgInput *input, EgCrossSpectra *cross)
{
  if (input->sensitivity_table)
    eg_cross_spectra_equalise (cross, input->count, input->sensitivity_table);
  for (int i = 0; input->array && i < input->count; i++)
    eg_cross_spectra_correct (cross, i, input->array->capsules[i].gain_db,
                              input->array->capsules[i].delay_s);
}

void
eg_input_warn_of_band (const EgInput *input, EgBand band, EgWeighting weighting,
                       GPtrArray *warnings)
{
  const EgBand known = input->sensitivity_table ? eg_curve_span (input->sensitivity_table) : band;
  if (!eg_band_holds (known, band))
    eg_warn (warnings,
             _ ("The table of sensitivity covers only %s to %s Hz, and levels beyond that are "
                "guessed from its ends; keep within it with --band"),
             eg_number (eg_round_to (known.low_hz, 3)).text,
             eg_number (eg_round_to (known.high_hz, 3)).text);
  if (weighting != EG_WEIGHTING_Z && input->fluid.medium == EG_MEDIUM_WATER)
    eg_warn (warnings,
             _ ("%s-weighting follows human hearing in air, and levels in water are usually "
                "unweighted; choose Z with --weighting"),
             eg_setting (EG_SET_WEIGHTING)->words[weighting]);
}

void
eg_input_pick (const EgInput *input, const float *samples, int frames, float *picked)
{
  const size_t stored = input->info->channels, used = input->count;
  if (uses_all_in_order (input)) {
    if (picked != samples)
      memcpy (picked, samples, frames * used * sizeof (float));
    return;
  }
  for (int frame = 0; frame < frames; frame++) {
    float own[EG_MAX_CHANNELS];
    for (size_t i = 0; i < used; i++)
      own[i] = samples[frame * stored + input->channels[i]];
    memcpy (picked + frame * used, own, used * sizeof (float));
  }
}

int
eg_input_read (const EgInput *input, gint64 first_frame, float *samples, int frames,
               GPtrArray *warnings, GError **error)
{
  if (input->tape)
    return eg_tape_read (input->tape, first_frame, frames, input->channels, input->count, samples,
                         input->count, error)
               ? (int) CLAMP (eg_tape_frames (input->tape) - first_frame, 0, frames)
               : -1;
  if (!eg_recording_seek (input->recording, first_frame, error))
    return -1;
  const int read = eg_recording_read (input->recording, samples, frames, warnings, error);
  eg_input_pick (input, samples, MAX (read, 0), samples);
  return read;
}
