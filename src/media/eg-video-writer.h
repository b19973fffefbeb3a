/* Writes an MP4 or MOV file, which replaces its target only when committed. Encoding runs on a
 * thread of its own, behind a short queue. */
#pragma once

#include "eg-clip.h"

typedef enum {
  EG_CODEC_H264,
  EG_CODEC_HEVC,
  EG_CODEC_VP9,
} EgCodec;

typedef struct {
  EgCodec codec;
  const char *preset; /* by x264's names */
  double crf;         /* NAN for the codec's default here */
} EgEncoding;

typedef struct {
  EgEncoding encoding;
  EgClipInfo pictures; /* the duration is not used */
  bool is_spherical;
  int sound_channels;   /* 0 for none, 1 for mono, 2 for stereo, or those of AmbiX */
  int sound_rate_hz;    /* of the samples as they are given; they are resampled where need be */
  double sound_stretch; /* how many times longer they last in the video than at that rate */
  const char *title;
  const char *settings;
} EgVideoParams;

typedef struct EgVideoWriter EgVideoWriter;

/* Refuses, before any work is done, a name or an encoding that cannot be written, and gives the
 * highest Ambisonic order that such a file takes. */
bool eg_video_check (const char *path, const EgEncoding *encoding, int *highest_order,
                     GError **error);

EgVideoWriter *eg_video_writer_open (const char *path, const EgVideoParams *params,
                                     GPtrArray *warnings, GError **error);

/* The pixels of the next picture, all of which the caller fills before adding it. */
bool eg_video_writer_canvas (EgVideoWriter *writer, EgYuv *canvas, GError **error);

/* Times ascend from 0. */
bool eg_video_writer_add_picture (EgVideoWriter *writer, double time_s, double duration_s,
                                  GError **error);

/* Sound starts with the first picture, and should come about in step with the pictures.
 *
 * samples: [frames][channels], within ±1
 */
bool eg_video_writer_add_sound (EgVideoWriter *writer, const float *samples, int frames,
                                GError **error);

bool eg_video_writer_commit (EgVideoWriter *writer, GError **error);
void eg_video_writer_free (EgVideoWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgVideoWriter, eg_video_writer_free)
