#include "eg-sound-decoder.h"

#include <libavcodec/avcodec.h>

enum {
  PROBED_PACKETS = 200
};

struct EgSoundDecoder {
  EgSoundFormat format;    /* without a rate, the first decoded frame completes it */
  AVCodecContext *context; /* NULL if there is no such decoder */
  AVFrame *frame;
  GArray *samples; /* float */
};

static bool
is_pcm (enum AVCodecID codec)
{
  return g_str_has_prefix (avcodec_get_name (codec), "pcm_") &&
         av_get_exact_bits_per_sample (codec) > 0;
}

static bool
open_codec (AVCodecContext *context, const AVStream *stream, const EgSoundFormat *format)
{
  const bool is_counted = is_pcm (format->codec) && format->channels > 0;
  if (!context || (!is_counted && avcodec_parameters_to_context (context, stream->codecpar) < 0))
    return false;
  const int channels = is_counted ? format->channels : context->ch_layout.nb_channels;
  av_channel_layout_uninit (&context->ch_layout);
  context->ch_layout =
      (AVChannelLayout){ .order = AV_CHANNEL_ORDER_UNSPEC, .nb_channels = channels };
  context->sample_rate = stream->codecpar->sample_rate;
  context->pkt_timebase = stream->time_base;
  context->flags2 |= AV_CODEC_FLAG2_SKIP_MANUAL;
  return avcodec_open2 (context, avcodec_find_decoder (format->codec), NULL) >= 0;
}

EgSoundDecoder *
eg_sound_decoder_new (const AVStream *stream, const EgSoundFormat *format)
{
  EgSoundDecoder *decoder = g_new0 (EgSoundDecoder, 1);
  decoder->format = *format;
  decoder->samples = g_array_new (FALSE, FALSE, sizeof (float));
  decoder->frame = av_frame_alloc ();
  decoder->context = avcodec_alloc_context3 (avcodec_find_decoder (format->codec));
  if (!decoder->frame || !open_codec (decoder->context, stream, format))
    avcodec_free_context (&decoder->context);
  return decoder;
}

void
eg_sound_decoder_free (EgSoundDecoder *decoder)
{
  avcodec_free_context (&decoder->context);
  av_frame_free (&decoder->frame);
  g_array_unref (decoder->samples);
  g_free (decoder);
}

static float
sample_value (const guint8 *plane, enum AVSampleFormat type, gsize index)
{
  switch (type) {
  case AV_SAMPLE_FMT_U8:
    return (plane[index] - 128) * 0x1p-7f;
  case AV_SAMPLE_FMT_S16:
    return ((const gint16 *) plane)[index] * 0x1p-15f;
  case AV_SAMPLE_FMT_S32:
    return ((const gint32 *) plane)[index] * 0x1p-31f;
  case AV_SAMPLE_FMT_S64:
    return ((const gint64 *) plane)[index] * 0x1p-63f;
  case AV_SAMPLE_FMT_DBL:
    return ((const double *) plane)[index];
  default:
    return ((const float *) plane)[index];
  }
}

static void
append_frame (GArray *samples, const AVFrame *frame)
{
  const gsize channels = frame->ch_layout.nb_channels, frames = frame->nb_samples;
  const enum AVSampleFormat type = av_get_packed_sample_fmt (frame->format);
  const gsize planes = av_sample_fmt_is_planar (frame->format) ? channels : 1;
  const gsize count = frames * channels / planes, used = samples->len;
  g_array_set_size (samples, used + frames * channels);
  for (gsize plane = 0; plane < planes; plane++) {
    const guint8 *source = frame->extended_data[plane];
    float *target = &g_array_index (samples, float, used + plane);
    for (gsize i = 0; i < count; i++)
      target[i * planes] = sample_value (source, type, i);
  }
}

static void
adopt_format (EgSoundFormat *format, const AVFrame *frame)
{
  const AVCodecDescriptor *codec = avcodec_descriptor_get (format->codec);
  format->channels = frame->ch_layout.nb_channels;
  format->rate_hz = frame->sample_rate;
  format->packet_frames = frame->nb_samples;
  format->is_ambix =
      av_channel_layout_channel_from_index (&frame->ch_layout, 0) == AV_CHAN_AMBISONIC_BASE;
  format->has_bass_channel =
      codec && codec->props & AV_CODEC_PROP_LOSSY &&
      av_channel_layout_index_from_channel (&frame->ch_layout, AV_CHAN_LOW_FREQUENCY) >= 0;
}

int
eg_sound_decoder_decode (EgSoundDecoder *decoder, const AVPacket *packet)
{
  EgSoundFormat *format = &decoder->format;
  const AVFrame *frame = decoder->frame;
  if (!decoder->context)
    return -1;
  g_array_set_size (decoder->samples, 0);
  bool is_sound = avcodec_send_packet (decoder->context, packet) >= 0;
  int frames = 0, status;
  while ((status = avcodec_receive_frame (decoder->context, decoder->frame)) >= 0) {
    if (format->rate_hz == 0)
      adopt_format (format, frame);
    is_sound &=
        frame->ch_layout.nb_channels == format->channels && frame->sample_rate == format->rate_hz;
    if (is_sound)
      append_frame (decoder->samples, frame);
    frames += frame->nb_samples;
  }
  return is_sound && status == (packet ? AVERROR (EAGAIN) : AVERROR_EOF) ? frames : -1;
}

const float *
eg_sound_decoder_samples (const EgSoundDecoder *decoder)
{
  return (const float *) decoder->samples->data;
}

EgSoundFormat
eg_sound_format_probe (EgContainer *container, int pcm_channels)
{
  const AVStream *stream = container->stream;
  EgSoundFormat format = { stream->index, stream->codecpar->codec_id, .channels = pcm_channels };
  g_autoptr (EgSoundDecoder) decoder = eg_sound_decoder_new (stream, &format);
  for (int i = 0; i < PROBED_PACKETS && decoder->context && eg_container_next (container); i++)
    if (eg_sound_decoder_decode (decoder, container->packet) > 0)
      return decoder->format;
  format.channels = 0;
  return format;
}

/* At 48 kHz, from the packet's first bytes (RFC 6716, section 3.1). */
static int
count_opus (const guint8 *bytes, int size)
{
  static const int SILK[] = { 480, 960, 1920, 2880 };
  const int setting = bytes[0] >> 3, code = bytes[0] & 3;
  const int frames = setting < 12   ? SILK[setting % 4]
                     : setting < 16 ? 480 << setting % 2
                                    : 120 << setting % 4;
  return frames * (code == 0 ? 1 : code < 3 ? 2 : size > 1 ? bytes[1] & 0x3f : 0);
}

int
eg_sound_format_count (const EgSoundFormat *format, const guint8 *bytes, int size)
{
  switch (format->codec) {
  case AV_CODEC_ID_AAC:
    return format->packet_frames;
  case AV_CODEC_ID_AC3:
  case AV_CODEC_ID_MP2:
  case AV_CODEC_ID_MP3:
    /* libavformat parses these anew, so its packets need not be those of the index. */
    return bytes ? format->packet_frames : -1;
  case AV_CODEC_ID_OPUS:
    return bytes ? count_opus (bytes, size) : -1;
  default:
    return is_pcm (format->codec)
               ? size / (format->channels * av_get_exact_bits_per_sample (format->codec) / 8)
               : -1;
  }
}
