/* A recording as the settings say to read it: which channels, which seconds, and what they hold.
 * Every job reads through here, so no stage sees another channel list than the next. */
#pragma once

#include "eg-array-loader.h"
#include "eg-cross-spectra.h"
#include "eg-fluid.h"
#include "eg-meter.h"
#include "eg-progress.h"
#include "eg-recording.h"
#include "eg-settings.h"
#include "eg-tape.h"

typedef struct {
  EgRecording *recording; /* NULL for a device */
  const EgRecordingInfo *info;
  EgRecordingInfo *device; /* the same as `info` for a device; else NULL */
  EgTape *tape;            /* NULL unless the reading is shared */
  int count;
  int channels[EG_MAX_CHANNELS]; /* [count], the file's channels from 0 in the array's order */
  gint64 first_frame;
  gint64 frames;
  char *name;  /* a preset's or convention's word, or a table's file name */
  char *label; /* the same for people */
  EgRotation rotation;
  EgEncoderParams encoder; /* its order is also that of Ambisonics; 0 for an array that has none */
  EgFluid fluid;
  EgCurve
      *sensitivity_table; /* NULL, or how much more than the full scale says each channel hears */

  /* Without filters unless a matrix makes AmbiX of the channels. A recording then holds its outputs
   * too, and `channels` are those. For a device the caller applies it. */
  EgFiltering filtering;

  EgArray *array; /* already rotated; NULL for Ambisonics */
  EgConvention convention;
  bool is_convention_assumed;
  bool is_unplaced; /* neither of those, but omnis in unknown places */
} EgInput;

/* The files alone, joined as the settings say. */
EgRecording *eg_input_open_files (const EgSettings *settings, GPtrArray *warnings, GError **error);

/* Fails with EG_ERROR_ARRAY_NEEDED where nothing says what the channels are. */
EgInput *eg_input_open (const EgSettings *settings, GPtrArray *warnings, GError **error);

/* The same for a survey, which takes such channels as unplaced, and which leaves gaps out. */
EgInput *eg_input_open_for_survey (const EgSettings *settings, GPtrArray *warnings, GError **error);

/* The same for a device's inputs. It has no recording, so nothing can be read from it. */
EgInput *eg_input_open_live (const EgSettings *settings, const char *name, int inputs,
                             double rate_hz, GPtrArray *warnings, GError **error);

void eg_input_free (EgInput *input);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgInput, eg_input_free)

/* From Ambisonic channels to rotated N3D harmonics, up to the encoder's order. */
EgMatrix *eg_input_to_n3d (const EgInput *input);

/* From now on directions are as a camera or head with this rotation has them. */
void eg_input_face (EgInput *input, const EgRotation *viewer);

/* The channels that setting `id` lists, from 0. Fails if the recording lacks one.
 *
 * channels: room for [EG_MAX_CHANNELS]
 */
bool eg_input_list_channels (const EgSettings *settings, EgSettingId id,
                             const EgRecordingInfo *info, int *channels, int *count,
                             GError **error);

/* Keeps the capsules `indices`, which ascend. */
void eg_input_keep (EgInput *input, const int *indices, int count);

/* For others that read the recording along with the input. */
EgTape *eg_input_share (EgInput *input, GPtrArray *warnings);

/* Makes the cross-spectra undo each capsule's gain and delay, and the table of sensitivity. */
void eg_input_correct (const EgInput *input, EgCrossSpectra *cross);

/* Warns if the table of sensitivity does not cover the band, or the weighting does not suit the
 * medium. */
void eg_input_warn_of_band (const EgInput *input, EgBand band, EgWeighting weighting,
                            GPtrArray *warnings);

/* samples: [frames][info->channels]
 * picked:  [frames][input->count], written; may be `samples`
 */
void eg_input_pick (const EgInput *input, const float *samples, int frames, float *picked);

/* Reads from any frame of the recording, as eg_recording_read does, and picks the channels. A meter
 * must then clear the samples of NaN.
 *
 * samples: room for [frames][info->channels]; written as [frames][input->count]
 */
int eg_input_read (const EgInput *input, gint64 first_frame, float *samples, int frames,
                   GPtrArray *warnings, GError **error);

/* samples: [frames][input->count], finite */
typedef bool (*EgBlockFunc) (const float *samples, int frames, gpointer user_data, GError **error);

typedef struct {
  int block_frames; /* of every block but the last */
  EgBlockFunc take; /* or NULL */
  gpointer user_data;
} EgSink;

/* Reads the chosen seconds from their start, and returns what it measured on the way. */
EgMeter *eg_input_stream (const EgInput *input, EgSink sink, const EgProgress *progress,
                          GPtrArray *warnings, GError **error);

/* The same with a new meter of the caller's, which the sink may then look at. */
bool eg_input_stream_into (const EgInput *input, EgSink sink, EgMeter *meter,
                           const EgProgress *progress, GPtrArray *warnings, GError **error);
