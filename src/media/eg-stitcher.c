#include "eg-stitcher.h"

#include "eg-exposure.h"
#include "eg-limits.h"
#include "eg-parallel.h"
#include "eg-rig-optics.h"
#include "eg-stitch-mesh.h"
#include "eg-vector.h"

enum {
  RUN_SAMPLES = 256 /* that are worked on at once; whole cells */
};

/* Above this luma a lens that is darkened returns to white, or its clipped sky would be grey. */
static const float SHOULDER = 0.9F;

struct EgStitcher {
  EgRig rig;
  EgYuvFormat format;
  EgStitchMesh *mesh;
  EgExposure *exposure;
};

typedef struct {
  const EgStitcher *stitcher;
  const EgYuv *const *pictures;
  const EgYuv *panorama;
  EgCorrection corrections[EG_MAX_LENSES];
} Moment;

/* Neighbours in a row of a plane of the panorama, as one lens shows them. */
typedef struct {
  int count;
  float x[RUN_SAMPLES]; /* in pixels of luma */
  float y[RUN_SAMPLES];
  float weights[RUN_SAMPLES];
  float codes[RUN_SAMPLES];
} Run;

EgStitcher *
eg_stitcher_new (const EgRig *rig, const EgYuvFormat *formats, int count, int width, GError **error)
{
  g_return_val_if_fail (width >= 0 && width <= EG_MAX_PANORAMA_PIXELS, NULL);
  g_autofree EgStitcher *stitcher = g_new (EgStitcher, 1);
  stitcher->rig = *rig;
  if (!eg_rig_arrange (&stitcher->rig, formats, count, error))
    return NULL;
  stitcher->format = formats[0];
  stitcher->format.width = width > 0 ? (width + 3) / 4 * 4 : eg_rig_natural_width (&stitcher->rig);
  stitcher->format.height = stitcher->format.width / 2;
  stitcher->mesh = eg_stitch_mesh_new (&stitcher->rig, stitcher->format.width);
  stitcher->exposure = eg_exposure_new (&stitcher->rig);
  return g_steal_pointer (&stitcher);
}

void
eg_stitcher_free (EgStitcher *stitcher)
{
  eg_exposure_free (stitcher->exposure);
  g_free (stitcher->mesh);
  g_free (stitcher);
}

const EgYuvFormat *
eg_stitcher_format (const EgStitcher *stitcher)
{
  return &stitcher->format;
}

static inline EgMeshNode
between (const EgMeshNode *from, const EgMeshNode *to, float share)
{
  return (EgMeshNode){ from->x + share * (to->x - from->x), from->y + share * (to->y - from->y),
                       from->weight + share * (to->weight - from->weight) };
}

/* Takes up to `cells` cells of `samples` each, as long as the lens has a share in them. */
EG_VECTORISED static void
trace (Run *restrict run, const EgMeshNode *above, const EgMeshNode *below, float down, int cells,
       int samples)
{
  const float step = 1.0F / (float) samples;
  EgMeshNode left = between (above, below, down);
  int count = 0;
  for (int cell = 1; cell <= cells && count < RUN_SAMPLES; cell++, count += samples) {
    const EgMeshNode right = between (&above[cell], &below[cell], down);
    if (left.weight + right.weight == 0)
      break;
    for (int i = 0; i < samples; i++) {
      const EgMeshNode node = between (&left, &right, ((float) i + 0.5F) * step);
      run->x[count + i] = node.x;
      run->y[count + i] = node.y;
      run->weights[count + i] = node.weight;
    }
    left = right;
  }
  run->count = count;
}

/* Interpolates between four samples. Only the loop that fetches them cannot be vector code. */
EG_VECTORISED static void
look_up (Run *restrict run, const EgYuv *picture, int plane)
{
  const int shift = plane > 0, count = run->count, stride = picture->strides[plane];
  const int bytes = picture->format.bits > 8 ? 2 : 1, bits = 8 * bytes, mask = (1 << bits) - 1;
  const float scale = shift ? 0.5F : 1;
  const float last_x = (float) (picture->format.width >> shift) - 1.01F;
  const float last_y = (float) (picture->format.height >> shift) - 1.01F;
  int offsets[RUN_SAMPLES];
  for (int i = 0; i < count; i++) {
    const float x = run->x[i] * scale - 0.5F, y = run->y[i] * scale - 0.5F;
    const float low_x = MAX (x, 0), low_y = MAX (y, 0);
    run->x[i] = MIN (low_x, last_x);
    run->y[i] = MIN (low_y, last_y);
  }
  for (int i = 0; i < count; i++) {
    const int column = (int) run->x[i], row = (int) run->y[i];
    offsets[i] = row * stride + column * bytes;
    run->x[i] -= (float) column;
    run->y[i] -= (float) row;
  }
  guint32 uppers[RUN_SAMPLES], lowers[RUN_SAMPLES]; /* two neighbours each */
  const guint8 *samples = picture->planes[plane];
  for (int i = 0; i < count; i++) {
    const guint8 *upper = samples + offsets[i], *lower = upper + stride;
    uppers[i] = eg_yuv_sample (upper, bits, 0) | (guint32) eg_yuv_sample (upper, bits, 1) << bits;
    lowers[i] = eg_yuv_sample (lower, bits, 0) | (guint32) eg_yuv_sample (lower, bits, 1) << bits;
  }
  for (int i = 0; i < count; i++) {
    const float a = (float) (int) (uppers[i] & mask), b = (float) (int) (uppers[i] >> bits);
    const float c = (float) (int) (lowers[i] & mask), d = (float) (int) (lowers[i] >> bits);
    const float upper = a + run->x[i] * (b - a), lower = c + run->x[i] * (d - c);
    run->codes[i] = upper + run->y[i] * (lower - upper);
  }
}

EG_VECTORISED static void
add_luma (const Run *run, EgCodeRange range, float gain, float *restrict levels)
{
  const float lift = MAX (0, 1 - gain), scale = 1 / range.span;
  for (int i = 0; i < run->count; i++) {
    const float level = (run->codes[i] - range.zero) * scale;
    const float over = (level - SHOULDER) * (1 / (1 - SHOULDER));
    levels[i] += run->weights[i] * (gain * level + lift * over * (over + fabsf (over)) / 2);
  }
}

/* White that has clipped has no cast. */
EG_VECTORISED static void
add_chroma (const Run *run, EgCodeRange range, float gain, float cast, const float *luma,
            float *restrict levels)
{
  const float scale = gain / range.span;
  for (int i = 0; i < run->count; i++) {
    const float level = luma[2 * i], fading = (1 - level) * (SHOULDER / (1 - SHOULDER));
    const float tinted = MIN (level, fading);
    levels[i] += run->weights[i] *
                 ((run->codes[i] - range.zero) * scale + cast * (tinted + fabsf (tinted)) / 2);
  }
}

static void
add_lens (const Moment *moment, int lens, int plane, int y, const float *luma, float *levels)
{
  const EgStitchMesh *mesh = moment->stitcher->mesh;
  const EgYuv *picture = moment->pictures[moment->stitcher->rig.lenses[lens].source];
  if (!picture)
    return;
  const int samples = mesh->cell_pixels >> (plane > 0);
  const float down = ((float) (y % samples) + 0.5F) / (float) samples;
  const EgMeshNode *above = &mesh->nodes[eg_stitch_mesh_index (mesh, lens, y / samples)];
  const EgMeshNode *below = above + mesh->columns + 1;
  const EgCodeRange range = eg_code_range (&picture->format, plane);
  const EgCorrection *correction = &moment->corrections[lens];
  Run run;
  for (int cell = 0; cell < mesh->columns; cell++) {
    if (above[cell].weight + above[cell + 1].weight + below[cell].weight + below[cell + 1].weight ==
        0)
      continue;
    trace (&run, above + cell, below + cell, down, mesh->columns - cell, samples);
    look_up (&run, picture, plane);
    const int x = cell * samples;
    if (plane == 0)
      add_luma (&run, range, correction->gain, levels + x);
    else
      add_chroma (&run, range, correction->gain, correction->casts[plane - 1], luma + 2 * x,
                  levels + x);
    cell += MAX (0, run.count / samples - 1);
  }
}

EG_VECTORISED static void
store (const float *levels, const EgYuv *panorama, int plane, int y)
{
  const EgCodeRange range = eg_code_range (&panorama->format, plane);
  const int bits = panorama->format.bits, count = panorama->format.width >> (plane > 0);
  const int most = (1 << bits) - 1;
  guint8 *row = eg_yuv_address (panorama, plane, 0, y);
  for (int x = 0; x < count; x++) {
    const int code = (int) (levels[x] * range.span + range.zero + 0.5F);
    eg_yuv_set_sample (row, bits, x, CLAMP (code, 0, most));
  }
}

static void
stitch_row (const Moment *moment, int plane, int y, const float *luma, float *levels)
{
  const EgStitchMesh *mesh = moment->stitcher->mesh;
  memset (levels, 0, sizeof (float) * mesh->columns * (mesh->cell_pixels >> (plane > 0)));
  for (int lens = 0; lens < moment->stitcher->rig.lens_count; lens++)
    add_lens (moment, lens, plane, y, luma, levels);
  store (levels, moment->panorama, plane, y);
}

static void
stitch_cells (int row, gpointer user_data)
{
  const Moment *moment = user_data;
  const EgStitchMesh *mesh = moment->stitcher->mesh;
  const int columns = mesh->columns * mesh->cell_pixels;
  const int end = MIN ((row + 1) * mesh->cell_pixels, moment->panorama->format.height);
  g_autofree float *luma = g_new (float, columns);
  g_autofree float *chroma = g_new (float, columns / 2);
  for (int y = row * mesh->cell_pixels; y < end; y++) {
    stitch_row (moment, 0, y, luma, luma);
    for (int plane = 1; y % 2 == 1 && plane < 3; plane++)
      stitch_row (moment, plane, y / 2, luma, chroma);
  }
}

void
eg_stitcher_run (const EgStitcher *stitcher, const EgYuv *const *pictures, const EgYuv *panorama)
{
  g_return_if_fail (eg_yuv_formats_equal (&panorama->format, &stitcher->format));
  for (int i = 0; i < stitcher->rig.lens_count; i++) {
    const EgRigLens *lens = &stitcher->rig.lenses[i];
    const EgYuv *picture = pictures[lens->source];
    g_return_if_fail (!picture || (picture->format.width == lens->columns &&
                                   picture->format.height == lens->rows));
  }
  Moment moment = { .stitcher = stitcher, .pictures = pictures, .panorama = panorama };
  eg_exposure_measure (stitcher->exposure, pictures, moment.corrections);
  eg_parallel_for (stitcher->mesh->rows, stitch_cells, &moment);
}
