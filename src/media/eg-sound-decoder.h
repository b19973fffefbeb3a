/* Packets of sound to float samples. Nothing is trimmed, resampled, mixed or reordered. */
#pragma once

#include "eg-container.h"

/* What a stream turns out to hold when it is decoded; headers are often wrong about it. */
typedef struct {
  int stream;
  enum AVCodecID codec;
  int channels; /* 0 if it cannot be decoded */
  int rate_hz;
  int packet_frames;     /* of the first packet that gave any */
  bool is_ambix;         /* the codec itself says so */
  bool has_bass_channel; /* one that a lossy codec keeps only the lowest frequencies of */
} EgSoundFormat;

typedef struct EgSoundDecoder EgSoundDecoder;

/* Decodes the first packets of a freshly opened stream.
 *
 * pcm_channels: overrides libavformat, which believes even a wrong SA3D box; or 0
 */
EgSoundFormat eg_sound_format_probe (EgContainer *container, int pcm_channels);

/* The frames in a packet, or -1 if only decoding tells. Without `bytes`, also where those would. */
int eg_sound_format_count (const EgSoundFormat *format, const guint8 *bytes, int size);

EgSoundDecoder *eg_sound_decoder_new (const AVStream *stream, const EgSoundFormat *format);
void eg_sound_decoder_free (EgSoundDecoder *decoder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSoundDecoder, eg_sound_decoder_free)

/* Returns the frames, or -1 for a packet that is damaged or of another format. NULL gives what the
 * decoder still holds, and ends it. */
int eg_sound_decoder_decode (EgSoundDecoder *decoder, const AVPacket *packet);

/* [frames][channels] of the last packet */
const float *eg_sound_decoder_samples (const EgSoundDecoder *decoder);
