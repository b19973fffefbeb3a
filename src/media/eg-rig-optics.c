#include "eg-rig-optics.h"

static const double REACH_STEP_DEG = 0.25;
/* Parallax is mended in full up to the first of these from the seam, and not beyond the second. */
static const double BENT_DEG = 3, UNBENT_DEG = 35;

double
eg_rig_model_reach_deg (EgRigModel model)
{
  static const double REACHES_DEG[] = { [EG_RIG_RECTILINEAR] = 89,
                                        [EG_RIG_FISHEYE] = 360,
                                        [EG_RIG_EQUISOLID] = 180,
                                        [EG_RIG_STEREOGRAPHIC] = 175,
                                        [EG_RIG_ORTHOGRAPHIC] = 90 };
  return REACHES_DEG[model];
}

/* In focal lengths. */
static double
radius_of (EgRigModel model, double angle_deg)
{
  const double angle = eg_radians (angle_deg);
  switch (model) {
  case EG_RIG_RECTILINEAR:
    return tan (angle);
  case EG_RIG_EQUISOLID:
    return 2 * sin (angle / 2);
  case EG_RIG_STEREOGRAPHIC:
    return 2 * tan (angle / 2);
  case EG_RIG_ORTHOGRAPHIC:
    return sin (angle);
  default:
    return angle;
  }
}

/* Panorama Tools' polynomial, whose unit is half of the shorter side. */
static double
distorted_radius (const EgRigLens *lens, double angle_deg)
{
  const double *abc = lens->distortion, radius = radius_of (lens->model, angle_deg);
  const double unit = fmin (lens->area.width * lens->columns / lens->focal_columns,
                            lens->area.height * lens->rows / lens->focal_rows) /
                      2;
  const double r = radius / unit;
  return radius * (((abc[0] * r + abc[1]) * r + abc[2]) * r + 1 - abc[0] - abc[1] - abc[2]);
}

void
eg_rig_lens_focus (EgRigLens *lens)
{
  lens->focal_rows = lens->focal_columns =
      lens->area.width * lens->columns / 2 / radius_of (lens->model, lens->fov_deg / 2);
  if (lens->fov_down_deg > 0)
    lens->focal_rows =
        lens->area.height * lens->rows / 2 / radius_of (lens->model, lens->fov_down_deg / 2);
  /* Further out, the polynomial may fold back into the picture. */
  const double most_deg = fmin (180, eg_rig_model_reach_deg (lens->model));
  lens->reach_deg = 0;
  while (lens->reach_deg < most_deg && distorted_radius (lens, lens->reach_deg + REACH_STEP_DEG) >
                                           distorted_radius (lens, lens->reach_deg))
    lens->reach_deg += REACH_STEP_DEG;
}

double
eg_rig_lens_pixels_per_deg (const EgRigLens *lens)
{
  return lens->area.width * lens->columns / lens->fov_deg;
}

static double
margin_pixels (const EgRigLens *lens, double x, double y)
{
  const double half_width = lens->crop.width * lens->columns / 2;
  const double half_height = lens->crop.height * lens->rows / 2;
  const double across = x - lens->crop.left * lens->columns - half_width;
  const double down = y - lens->crop.top * lens->rows - half_height;
  const double in_crop = lens->is_round
                             ? fmin (half_width, half_height) - sqrt (across * across + down * down)
                             : fmin (half_width - fabs (across), half_height - fabs (down));
  return fmin (in_crop, fmin (fmin (x, lens->columns - x), fmin (y, lens->rows - y)));
}

static double
parallax_deg (const EgRig *rig, EgVector direction, double off_axis_deg)
{
  const double share = eg_ease ((off_axis_deg - 90 + UNBENT_DEG) / (UNBENT_DEG - BENT_DEG));
  if (!rig->wants_fit || share == 0)
    return 0;
  const EgVector seen = eg_unrotate (&rig->lenses[0].rotation, direction);
  const double place = (atan2 (seen.z, seen.y) / (2 * G_PI) + 1) * EG_RIG_SECTORS;
  const int sector = (int) place;
  const double before = rig->parallax_deg[sector % EG_RIG_SECTORS];
  const double after = rig->parallax_deg[(sector + 1) % EG_RIG_SECTORS];
  return share * (before + (place - sector) * (after - before));
}

EgRigSight
eg_rig_sight (const EgRig *rig, int index, EgVector direction)
{
  const EgRigLens *lens = &rig->lenses[index];
  const EgVector ray = eg_unrotate (
      &lens->rotation, eg_vector_add (direction, -1 / rig->distance_m, lens->position_m));
  const double aside = sqrt (ray.y * ray.y + ray.z * ray.z);
  double angle_deg = eg_degrees (atan2 (aside, ray.x));
  angle_deg += parallax_deg (rig, direction, angle_deg);
  const double scale =
      distorted_radius (lens, fmin (angle_deg, lens->reach_deg)) / fmax (aside, 1e-12);
  const double x = (lens->area.left + lens->area.width / 2) * lens->columns -
                   ray.y * scale * lens->focal_columns;
  const double y =
      (lens->area.top + lens->area.height / 2) * lens->rows - ray.z * scale * lens->focal_rows;
  return (EgRigSight){ x, y,
                       fmin (lens->reach_deg - angle_deg,
                             margin_pixels (lens, x, y) / eg_rig_lens_pixels_per_deg (lens)) };
}

double
eg_rig_level (const EgYuv *picture, int plane, double x, double y)
{
  const EgYuvFormat *format = &picture->format;
  const int step = plane == 0 ? 1 : 2, columns = format->width / step, rows = format->height / step;
  const double across = CLAMP (x / step - 0.5, 0, columns - 1);
  const double down = CLAMP (y / step - 0.5, 0, rows - 1);
  const int column = MIN ((int) across, columns - 2), row = MIN ((int) down, rows - 2);
  double codes[2];
  for (int i = 0; i < 2; i++) {
    const guint8 *samples = eg_yuv_address (picture, plane, column, row + i);
    const int left = eg_yuv_sample (samples, format->bits, 0);
    codes[i] = left + (across - column) * (eg_yuv_sample (samples, format->bits, 1) - left);
  }
  const EgCodeRange range = eg_code_range (format, plane);
  return (codes[0] + (down - row) * (codes[1] - codes[0]) - range.zero) / range.span;
}
