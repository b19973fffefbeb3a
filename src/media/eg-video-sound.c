#include "eg-video-sound.h"

#include <libavutil/opt.h>
#include <libswresample/swresample.h>

#include "eg-frames.h"

enum {
  RATE_HZ = 48000,
  BLOCK_FRAMES = 1024,     /* AAC's */
  AAC_BITS_PER_S = 160000, /* for each channel */
  AAC_CUTOFF_HZ = 20000,
  FILTER_TAPS = 64,
  /* libswresample needs rate × phases below 2³⁰. Few phases, with interpolation between them, leave
   * room for a ratio that is right to 0.25 ms in an hour. */
  LOG2_PHASES = 7,
  MOST_RATIO_TERM = 8000000,
};

struct EgVideoSound {
  EgMuxer *muxer;
  int track;
  SwrContext *resampler;
  AVCodecContext *encoder;
  AVPacket *packet;
  AVFrame *block; /* being filled */
  int filled_frames;
  gint64 encoded_frames;
};

static int
open_encoder (EgVideoSound *sound, int channels, bool is_pcm)
{
  const AVCodec *codec = avcodec_find_encoder_by_name (is_pcm ? "pcm_s24le" : "aac");
  if (!codec)
    return AVERROR_ENCODER_NOT_FOUND;
  AVCodecContext *encoder = sound->encoder = avcodec_alloc_context3 (codec);
  if (!encoder)
    return AVERROR (ENOMEM);
  encoder->sample_rate = RATE_HZ;
  encoder->time_base = (AVRational){ 1, RATE_HZ };
  encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  encoder->sample_fmt = is_pcm ? AV_SAMPLE_FMT_S32 : AV_SAMPLE_FMT_FLTP;
  if (is_pcm) {
    encoder->ch_layout =
        (AVChannelLayout){ .order = AV_CHANNEL_ORDER_UNSPEC, .nb_channels = channels };
    return avcodec_open2 (encoder, codec, NULL);
  }
  /* 4.0 has no channel for low frequencies only, and is the layout that YouTube takes. */
  av_channel_layout_from_string (&encoder->ch_layout,
                                 channels > 2 ? "4.0" : (channels > 1 ? "stereo" : "mono"));
  encoder->bit_rate = AAC_BITS_PER_S * channels;
  encoder->cutoff = AAC_CUTOFF_HZ;
  /* These tools swap a channel's waveform for noise or for its neighbour's, and direction is lost.
   */
  av_opt_set_from_string (encoder->priv_data, "aac_pns=0:aac_is=0:aac_ms=0", NULL, "=", ":");
  /* The default coder leaves up to 12 dB more noise in the first two channels than in the others.
   */
  av_opt_set (encoder->priv_data, "aac_coder", "fast", 0);
  return avcodec_open2 (encoder, codec, NULL);
}

/* Only the ratio of the rates counts. Equal layouts leave the channels unmixed. */
static int
open_resampler (EgVideoSound *sound, double played_rate_hz)
{
  const AVRational ratio = av_d2q (played_rate_hz / RATE_HZ, MOST_RATIO_TERM);
  AVChannelLayout *layout = &sound->encoder->ch_layout;
  const int status = swr_alloc_set_opts2 (&sound->resampler, layout, sound->encoder->sample_fmt,
                                          ratio.den, layout, AV_SAMPLE_FMT_FLT, ratio.num, 0, NULL);
  if (status < 0)
    return status;
  av_opt_set_int (sound->resampler, "filter_size", FILTER_TAPS, 0);
  av_opt_set_int (sound->resampler, "phase_shift", LOG2_PHASES, 0);
  av_opt_set_int (sound->resampler, "linear_interp", 1, 0);
  return swr_init (sound->resampler);
}

static int
start_block (EgVideoSound *sound)
{
  AVFrame *block = sound->block;
  av_frame_unref (block);
  sound->filled_frames = 0;
  block->format = sound->encoder->sample_fmt;
  block->sample_rate = RATE_HZ;
  block->nb_samples = BLOCK_FRAMES;
  block->pts = sound->encoded_frames;
  const int status = av_channel_layout_copy (&block->ch_layout, &sound->encoder->ch_layout);
  return status < 0 ? status : av_frame_get_buffer (block, 0);
}

int
eg_video_sound_open (EgVideoSound **sound, EgMuxer *muxer, int channels, bool is_pcm,
                     double played_rate_hz)
{
  EgVideoSound *made = *sound = g_new0 (EgVideoSound, 1);
  made->muxer = muxer;
  made->block = eg_frame_new ();
  made->packet = av_packet_alloc ();
  int status = made->packet ? open_encoder (made, channels, is_pcm) : AVERROR (ENOMEM);
  if (status >= 0)
    status = open_resampler (made, played_rate_hz);
  if (status >= 0)
    status = made->track = eg_muxer_add_track (muxer, made->encoder, 0);
  return status < 0 ? status : start_block (made);
}

/* NULL ends the track. */
static int
encode (EgVideoSound *sound, const AVFrame *block)
{
  int status = avcodec_send_frame (sound->encoder, block);
  while (status >= 0 && (status = avcodec_receive_packet (sound->encoder, sound->packet)) >= 0)
    status = eg_muxer_write (sound->muxer, sound->track, sound->encoder, sound->packet);
  return status == AVERROR (EAGAIN) || status == AVERROR_EOF ? 0 : status;
}

static int
encode_block (EgVideoSound *sound)
{
  sound->block->nb_samples = sound->filled_frames;
  sound->encoded_frames += sound->filled_frames;
  const int status = encode (sound, sound->block);
  return status < 0 ? status : start_block (sound);
}

/* A block at a time, since slow motion makes thousands of frames of each. NULL drains. */
static int
resample (EgVideoSound *sound, const uint8_t **input, int frames)
{
  const enum AVSampleFormat format = sound->encoder->sample_fmt;
  const int channels = sound->encoder->ch_layout.nb_channels;
  const int planes = av_sample_fmt_is_planar (format) ? channels : 1;
  const int frame_bytes = av_get_bytes_per_sample (format) * channels / planes;
  for (;; frames = 0) {
    uint8_t *output[AV_NUM_DATA_POINTERS] = { 0 };
    for (int plane = 0; plane < planes; plane++)
      output[plane] = sound->block->data[plane] + sound->filled_frames * frame_bytes;
    int status =
        swr_convert (sound->resampler, output, BLOCK_FRAMES - sound->filled_frames, input, frames);
    if (status <= 0)
      return status;
    sound->filled_frames += status;
    if (sound->filled_frames == BLOCK_FRAMES && (status = encode_block (sound)) < 0)
      return status;
  }
}

int
eg_video_sound_add (EgVideoSound *sound, const float *samples, int frames)
{
  return frames > 0 ? resample (sound, (const uint8_t *[]){ (const uint8_t *) samples }, frames)
                    : 0;
}

int
eg_video_sound_finish (EgVideoSound *sound)
{
  int status = resample (sound, NULL, 0);
  /* The muxer would drop an empty track, and leave nothing to tag. */
  if (status >= 0 && sound->encoded_frames + sound->filled_frames == 0) {
    sound->filled_frames = 1;
    av_samples_set_silence (sound->block->data, 0, 1, sound->encoder->ch_layout.nb_channels,
                            sound->encoder->sample_fmt);
  }
  if (status >= 0 && sound->filled_frames > 0)
    status = encode_block (sound);
  return status < 0 ? status : encode (sound, NULL);
}

void
eg_video_sound_free (EgVideoSound *sound)
{
  av_frame_free (&sound->block);
  av_packet_free (&sound->packet);
  avcodec_free_context (&sound->encoder);
  swr_free (&sound->resampler);
  g_free (sound);
}
