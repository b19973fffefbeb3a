/* Planar YUV pictures, as video codecs hold them. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum {
  EG_YUV_BT709,
  EG_YUV_BT601,
  EG_YUV_BT2020,
} EgYuvMatrix;

/* Always 4:2:0, so both sides are even. */
typedef struct {
  int width;
  int height;
  int bits; /* 8, or 10 in the low bits of native 16-bit words */
  bool is_full_range;
  EgYuvMatrix matrix;
} EgYuvFormat;

static inline bool
eg_yuv_formats_equal (const EgYuvFormat *a, const EgYuvFormat *b)
{
  return a->width == b->width && a->height == b->height && a->bits == b->bits &&
         a->is_full_range == b->is_full_range && a->matrix == b->matrix;
}

/* Borrows its pixels. */
typedef struct {
  EgYuvFormat format;
  guint8 *planes[3];
  int strides[3]; /* in bytes */
} EgYuv;

/* Owns its pixels, which are all 0. Free with g_free. */
EgYuv *eg_yuv_new (EgYuvFormat format);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgYuv, g_free)

/* Here and below, x and y count the plane's own samples. */
static inline guint8 *
eg_yuv_address (const EgYuv *picture, int plane, int x, int y)
{
  return picture->planes[plane] + (gssize) y * picture->strides[plane] +
         (picture->format.bits > 8 ? 2 * x : x);
}

/* Of a row that begins at an address from eg_yuv_address. */
static inline int
eg_yuv_sample (const guint8 *row, int bits, int index)
{
  return bits > 8 ? ((const guint16 *) row)[index] : row[index];
}

static inline void
eg_yuv_set_sample (guint8 *row, int bits, int index, int value)
{
  if (bits > 8)
    ((guint16 *) row)[index] = value;
  else
    row[index] = value;
}

/* Copies two rows of luma and their row of chroma between pictures of one width and depth. */
void eg_yuv_copy_pair (const EgYuv *from, int from_pair, const EgYuv *to, int to_pair);

/* A plane's code value is zero + red · R + green · G + blue · B, with R, G and B from 0 to 255. */
typedef struct {
  float zero;
  float red;
  float green;
  float blue;
} EgYuvWeights;

EgYuvWeights eg_yuv_weights (const EgYuvFormat *format, int plane);

enum {
  EG_INK_KEEP_ALL = 1 << 14,
  EG_INK_STEPS = 8, /* in a code value */
};

/* What a translucent colour does to a sample of one plane. */
typedef struct {
  gint16 keep; /* of the sample, up to EG_INK_KEEP_ALL */
  gint16 add;  /* in EG_INK_STEPS */
} EgInk;

/* All from 0 to 255, with the colour already multiplied by the opacity. */
static inline EgInk
eg_ink (const EgYuvWeights *weights, float red, float green, float blue, float opacity)
{
  const float add = weights->zero * (1.0F / 255) * opacity + weights->red * red +
                    weights->green * green + weights->blue * blue;
  return (EgInk){ (gint16) (EG_INK_KEEP_ALL + 0.5F - opacity * (EG_INK_KEEP_ALL / 255.0F)),
                  (gint16) (add * EG_INK_STEPS + 0.5F) };
}

/* Every step fits 16 bits, for the sake of vector code. */
static inline gint16
eg_ink_over (gint16 keep, gint16 add, guint16 sample, gint16 most)
{
  const guint16 widened = sample * 4 * EG_INK_STEPS;
  const guint16 kept = (guint32) widened * (guint16) keep >> 16;
  const gint16 value = (gint16) (kept + add + EG_INK_STEPS / 2) >> 3;
  const gint16 positive = MAX (value, 0);
  return MIN (positive, most);
}

/* A row of inks, with each part in an array of its own. */
typedef struct {
  gint16 *keeps;
  gint16 *adds;
} EgInks;

/* Lays `count` inks on a row from x onwards. */
void eg_yuv_blend (const EgYuv *picture, int plane, int x, int y, EgInks inks, int count);

/* The same for luma, with one ink for each block of 2×2 pixels; x and y count blocks. */
void eg_yuv_blend_blocks (const EgYuv *picture, int x, int y, EgInks inks, int count);
