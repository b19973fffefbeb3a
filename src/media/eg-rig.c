#include "eg-rig.h"

#include "eg-number.h"
#include "eg-rig-files.h"
#include "eg-rig-optics.h"
#include "eg-text.h"

enum {
  RING_LENSES = 8,
  LEAST_SOURCE_PIXELS = 16,
  LEAST_NATURAL_COLUMNS = 64,
  MOST_NATURAL_COLUMNS = 8192,
};

static const EgRigArea WHOLE = { 0, 0, 1, 1 };
static const double FEATHER_DEG = 10;
static const double PAIR_FEATHER_DEG = 4;
static const double PAIR_FOV_DEG = 195;
/* GoPro's figures for the Hero 4 Session. Their ratio on 16:9 is that of a fisheye: a rectilinear
 * lens of the wider angle would have 91.6° for the other. */
static const double RING_NARROW_DEG = 72.22, RING_WIDE_DEG = 122.64;
static const double RING_RADIUS_M = 0.093; /* of the head-shaped array */
static const double ASPECT_TOLERANCE = 0.01;

static const EgRigPreset PRESETS[] = {
  { "dual-fisheye", N_ ("Two fisheyes"), EG_RIG_PAIR, false },
  { "ring-8", N_ ("Ring of eight"), EG_RIG_RING, false },
  { "ring-8-clockwise", N_ ("Ring of eight, clockwise"), EG_RIG_RING, true },
  { 0 },
};

const EgRigPreset *
eg_rig_presets (void)
{
  return PRESETS;
}

const EgRigPreset *
eg_rig_preset_find (const char *name)
{
  for (const EgRigPreset *preset = PRESETS; preset->name; preset++)
    if (g_ascii_strcasecmp (preset->name, name) == 0)
      return preset;
  return NULL;
}

static bool
check_lens (const EgRig *rig, int index, GError **error)
{
  const EgRigLens *lens = &rig->lenses[index];
  const double most_deg = 2 * eg_rig_model_reach_deg (lens->model);
  const double fov_deg = lens->fov_down_deg > most_deg ? lens->fov_down_deg : lens->fov_deg;
  if (!(fov_deg >= 1 && fov_deg <= most_deg))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s: lens %d has a field of view of %s°, and its model takes 1° to %s°"),
                    rig->name, index + 1, eg_number (fov_deg).text, eg_number (most_deg).text);
  const double sum = lens->distortion[0] + lens->distortion[1] + lens->distortion[2];
  if (sum >= 1)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s: the distortion of lens %d sums to %s, which must be under 1"),
                    rig->name, index + 1, eg_number_fixed (sum, 3).text);
  const EgRigArea crop = lens->crop;
  return (fmin (1, crop.left + crop.width) > fmax (0, crop.left) &&
          fmin (1, crop.top + crop.height) > fmax (0, crop.top)) ||
         EG_FAIL (error, EG_ERROR_INPUT, _ ("%s: lens %d uses no part of its picture"), rig->name,
                  index + 1);
}

static bool
read_file (EgRig *rig, const char *path, GError **error)
{
  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("The rig %s is neither a file nor one of the presets %s, %s and %s"), path,
                    PRESETS[0].name, PRESETS[1].name, PRESETS[2].name);
  bool is_good = eg_has_extension (path, ".pto") ? eg_rig_read_pto (rig, path, error)
                                                 : eg_rig_read_json (rig, path, error);
  for (int i = 0; is_good && i < rig->lens_count; i++)
    is_good = check_lens (rig, i, error);
  return is_good;
}

EgRig *
eg_rig_load (const char *name, GError **error)
{
  g_autoptr (EgRig) rig = g_new (EgRig, 1);
  *rig =
      (EgRig){ .name = g_intern_string (name), .feather_deg = FEATHER_DEG, .distance_m = INFINITY };
  const EgRigPreset *preset = eg_rig_preset_find (name);
  if (!preset)
    return read_file (rig, name, error) ? g_steal_pointer (&rig) : NULL;
  rig->kind = preset->kind;
  rig->is_clockwise = preset->is_clockwise;
  rig->wants_fit = rig->kind == EG_RIG_PAIR;
  rig->lens_count = rig->kind == EG_RIG_PAIR ? 2 : RING_LENSES;
  if (rig->kind == EG_RIG_PAIR)
    rig->feather_deg = PAIR_FEATHER_DEG;
  return g_steal_pointer (&rig);
}

/* Each circle is taken to fill the shorter side of its part of the picture. */
static EgRigLens
pair_lens (int index, const EgYuvFormat *formats, int count)
{
  const int source = MIN (index, count - 1);
  const double columns = formats[source].width, rows = formats[source].height;
  EgRigArea part = WHOLE;
  if (count == 1)
    part = columns >= rows ? (EgRigArea){ index / 2.0, 0, 0.5, 1 }
                           : (EgRigArea){ 0, index / 2.0, 1, 0.5 };
  const double side = fmin (part.width * columns, part.height * rows);
  const EgRigArea area = { part.left + (part.width - side / columns) / 2,
                           part.top + (part.height - side / rows) / 2, side / columns,
                           side / rows };
  return (EgRigLens){ .model = EG_RIG_FISHEYE,
                      .source = source,
                      .area = area,
                      .fov_deg = PAIR_FOV_DEG,
                      .crop = area,
                      .is_round = true,
                      .rotation = eg_rotation (180 * index, 0, 0) };
}

static EgRigLens
ring_lens (int index, bool is_clockwise, const EgYuvFormat *format)
{
  const bool is_on_side = format->width > format->height;
  const double yaw_deg = index * (is_clockwise ? -360.0 : 360.0) / RING_LENSES;
  return (EgRigLens){ .model = EG_RIG_FISHEYE,
                      .source = index,
                      .area = WHOLE,
                      .fov_deg = is_on_side ? RING_WIDE_DEG : RING_NARROW_DEG,
                      .fov_down_deg = is_on_side ? RING_NARROW_DEG : RING_WIDE_DEG,
                      .crop = WHOLE,
                      .rotation = eg_rotation (yaw_deg, 0, is_on_side ? 90 : 0),
                      .position_m = eg_vector_scaled (eg_direction (yaw_deg, 0), RING_RADIUS_M) };
}

static int
sources_needed (const EgRig *rig, int given)
{
  if (rig->kind != EG_RIG_AS_WRITTEN)
    return rig->kind == EG_RIG_PAIR && given == 1 ? 1 : rig->lens_count;
  int count = 0;
  for (int i = 0; i < rig->lens_count; i++)
    count = MAX (count, rig->lenses[i].source + 1);
  return count;
}

static bool
arrange_lens (EgRig *rig, int index, const EgYuvFormat *format, GError **error)
{
  EgRigLens *lens = &rig->lenses[index];
  const double aspect = (double) format->width / format->height;
  if (MIN (format->width, format->height) < LEAST_SOURCE_PIXELS)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s: picture %d has %d × %d pixels, which is too small to stitch"),
                    rig->name, lens->source + 1, format->width, format->height);
  if (lens->aspect > 0 && fabs (aspect / lens->aspect - 1) > ASPECT_TOLERANCE)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s: lens %d is for pictures of %s:1, and its picture has %d × %d pixels"),
                    rig->name, index + 1, eg_number_fixed (lens->aspect, 2).text, format->width,
                    format->height);
  if (eg_vector_length (lens->position_m) >= rig->distance_m)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s: lens %d is %s m from the centre and the scene only %s m; give its "
                       "position in metres, or raise --distance"),
                    rig->name, index + 1,
                    eg_number_fixed (eg_vector_length (lens->position_m), 2).text,
                    eg_number (rig->distance_m).text);
  lens->columns = format->width;
  lens->rows = format->height;
  eg_rig_lens_focus (lens);
  return true;
}

bool
eg_rig_arrange (EgRig *rig, const EgYuvFormat *formats, int count, GError **error)
{
  if (count != sources_needed (rig, count))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("The rig %s needs another number of pictures or video tracks: it takes %d "
                       "and has %d; give each camera's file, or change --rig"),
                    rig->name, sources_needed (rig, count), count);
  for (int i = 0; i < rig->lens_count; i++) {
    /* A preset is laid out once, so that what a fit has changed stays. */
    if (rig->kind != EG_RIG_AS_WRITTEN && rig->lenses[i].columns == 0)
      rig->lenses[i] = rig->kind == EG_RIG_PAIR ? pair_lens (i, formats, count)
                                                : ring_lens (i, rig->is_clockwise, &formats[i]);
    rig->lenses[i].source = MIN (rig->lenses[i].source, count - 1);
    if (!arrange_lens (rig, i, &formats[rig->lenses[i].source], error))
      return false;
  }
  return true;
}

int
eg_rig_natural_width (const EgRig *rig)
{
  double columns = LEAST_NATURAL_COLUMNS;
  for (int i = 0; i < rig->lens_count; i++)
    columns = fmax (columns, 360 * eg_rig_lens_pixels_per_deg (&rig->lenses[i]));
  return 16 * (int) lround (fmin (columns, MOST_NATURAL_COLUMNS) / 16);
}
