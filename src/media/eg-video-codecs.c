#include "eg-video-codecs.h"

#include <libavutil/opt.h>

#include "eg-frames.h"
#include "eg-number.h"
#include "eg-parallel.h"

enum {
  MOST_THREADS = 64, /* that libvpx takes */
  MOST_RATE_TERM = 1000000,
  /* Fine enough for times between the clip's own, and coarse enough for long pictures in 31 bits.
   */
  LEAST_TICKS_PER_S = 10000,
  LEAST_TICKS_PER_PICTURE = 100,
  MOST_TICKS_PER_S = 10000000,
  FALLBACK_TICKS_PER_S = 1000000,
};

typedef struct {
  const char *name;
  const char *vp9_deadline;
  int vp9_speed;
} Preset;

static const Preset PRESETS[] = {
  { "ultrafast", "realtime", 8 }, { "superfast", "realtime", 7 }, { "veryfast", "realtime", 6 },
  { "faster", "good", 5 },        { "fast", "good", 4 },          { "medium", "good", 3 },
  { "slow", "good", 2 },          { "slower", "good", 1 },        { "veryslow", "good", 0 },
};

typedef struct {
  const char *label;
  const char *library;
  guint32 tag;
  double default_crf;
  int most_crf;
  bool fits_mov;
  void (*configure) (AVCodecContext *encoder, const Preset *preset, double crf);
} Codec;

static void
configure_x264 (AVCodecContext *encoder, const Preset *preset, double crf)
{
  av_opt_set (encoder->priv_data, "preset", preset->name, 0);
  av_opt_set_double (encoder->priv_data, "crf", crf, 0);
}

/* x265 has a log and a pool of its own, and fits the frames that it works on at once to the pool.
 */
static void
configure_x265 (AVCodecContext *encoder, const Preset *preset, double crf)
{
  configure_x264 (encoder, preset, crf);
  g_autofree char *own = g_strdup_printf ("log-level=none:pools=%d", encoder->thread_count);
  av_opt_set (encoder->priv_data, "x265-params", own, 0);
  encoder->thread_count = 0;
}

static void
configure_vp9 (AVCodecContext *encoder, const Preset *preset, double crf)
{
  av_opt_set (encoder->priv_data, "deadline", preset->vp9_deadline, 0);
  av_opt_set_int (encoder->priv_data, "cpu-used", preset->vp9_speed, 0);
  av_opt_set_int (encoder->priv_data, "row-mt", 1, 0);
  av_opt_set_int (encoder->priv_data, "crf", lround (crf), 0);
}

static const Codec CODECS[] = {
  [EG_CODEC_H264] = { "H.264", "libx264", MKTAG ('a', 'v', 'c', '1'), 20, 51, true,
                      configure_x264 },
  [EG_CODEC_HEVC] = { "HEVC", "libx265", MKTAG ('h', 'v', 'c', '1'), 23, 51, true, configure_x265 },
  [EG_CODEC_VP9] = { "VP9", "libvpx-vp9", MKTAG ('v', 'p', '0', '9'), 30, 63, false,
                     configure_vp9 },
};

static const Preset *
find_preset (const char *name)
{
  for (guint i = 0; i < G_N_ELEMENTS (PRESETS); i++)
    if (g_strcmp0 (name, PRESETS[i].name) == 0)
      return &PRESETS[i];
  return NULL;
}

bool
eg_video_codec_check (const EgEncoding *encoding, bool is_mov, const char *path, GError **error)
{
  const Codec *codec = &CODECS[encoding->codec];
  if (is_mov && !codec->fits_mov)
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("%s cannot hold %s; name it .mp4, or choose another --codec"), path,
                    codec->label);
  if (encoding->crf < 0 || encoding->crf > codec->most_crf)
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("--crf is %s, but %s takes 0 to %d"),
                    eg_number (encoding->crf).text, codec->label, codec->most_crf);
  if (!find_preset (encoding->preset))
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("--preset is %s, not one from %s to %s"),
                    encoding->preset, PRESETS[0].name, PRESETS[G_N_ELEMENTS (PRESETS) - 1].name);
  return avcodec_find_encoder_by_name (codec->library) ||
         EG_FAIL (
             error, EG_ERROR_OUTPUT,
             _ ("Cannot write %s as %s: this system's FFmpeg libraries lack %s; choose another "
                "--codec"),
             path, codec->label, codec->library);
}

static int
ticks_for (const EgClipInfo *pictures)
{
  if (pictures->ticks_per_s < 1 || pictures->ticks_per_s > MOST_TICKS_PER_S)
    return FALLBACK_TICKS_PER_S;
  const double least =
      CLAMP (LEAST_TICKS_PER_PICTURE * pictures->fps, LEAST_TICKS_PER_S, FALLBACK_TICKS_PER_S);
  return pictures->ticks_per_s * (int) ceil (least / pictures->ticks_per_s);
}

static void
describe_pictures (AVCodecContext *encoder, const EgClipInfo *pictures)
{
  encoder->width = pictures->format.width;
  encoder->height = pictures->format.height;
  encoder->pix_fmt = eg_frame_pixel_format (&pictures->format);
  encoder->color_range = eg_frame_range (&pictures->format);
  encoder->colorspace = eg_frame_matrix (&pictures->format);
  /* Code point 0 is reserved. */
  encoder->color_primaries = pictures->primaries ? pictures->primaries : AVCOL_PRI_UNSPECIFIED;
  encoder->color_trc = pictures->transfer ? pictures->transfer : AVCOL_TRC_UNSPECIFIED;
  encoder->time_base = (AVRational){ 1, ticks_for (pictures) };
  encoder->framerate = av_d2q (pictures->fps, MOST_RATE_TERM);
}

AVCodecContext *
eg_video_codec_open (const EgEncoding *encoding, const EgClipInfo *pictures, const char *path,
                     GError **error)
{
  const Codec *codec = &CODECS[encoding->codec];
  AVCodecContext *encoder = avcodec_alloc_context3 (avcodec_find_encoder_by_name (codec->library));
  if (encoder) {
    describe_pictures (encoder, pictures);
    encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    encoder->bit_rate = 0;
    /* Frames wait for each other, so where all processors are ours x264's own 1.5 fills them. */
    const int threads = eg_parallel_threads ();
    encoder->thread_count =
        MIN (threads < (int) g_get_num_processors () ? threads : threads * 3 / 2, MOST_THREADS);
    codec->configure (encoder, find_preset (encoding->preset),
                      isnan (encoding->crf) ? codec->default_crf : encoding->crf);
  }
  const int status = encoder ? avcodec_open2 (encoder, NULL, NULL) : AVERROR (ENOMEM);
  if (status < 0) {
    avcodec_free_context (&encoder);
    eg_set_error (error, EG_ERROR_OUTPUT,
                  _ ("Cannot write %s: %s does not take %d × %d pixels of %d bits (%s); choose "
                     "another --codec"),
                  path, codec->library, pictures->format.width, pictures->format.height,
                  pictures->format.bits, av_err2str (status));
  }
  return encoder;
}

guint32
eg_video_codec_tag (EgCodec codec)
{
  return CODECS[codec].tag;
}
