#include "eg-layout.h"

#include <math.h>

#include "eg-limits.h"

enum {
  PADDING_STEPS = 1000000 /* for a fraction, since libavfilter reads decimals by the locale */
};

static const double MOST_CUBE_PADDING = 0.1; /* the share of a face that v360 takes */
static const double TOLERATED_ROWS = 2;
static const double TOLERATED_SHAPE_ERROR = 0.01;
static const EgPanoramaArea WHOLE = { 0, 0, 1, 1 };

static bool
is_two_to_one (double width, double height)
{
  return fabs (width / 2 - height) <= TOLERATED_ROWS;
}

/* Editors keep the tags when they resize, which does no harm, and when they crop, which does. */
static bool
gpano_fits (const EgGpano *gpano, int width, int height)
{
  return gpano->width > 0 && fabs (gpano->height * width / gpano->width - height) <=
                                 fmax (TOLERATED_ROWS, TOLERATED_SHAPE_ERROR * height);
}

static EgPanoramaArea
tagged_area (const EgLayoutTags *tags, const EgPlacement *placement)
{
  const EgGpano *gpano = &tags->gpano;
  if (!gpano_fits (gpano, placement->eye_width, placement->eye_height))
    return tags->area;
  const double left = gpano->left / gpano->full_width;
  return (EgPanoramaArea){ left - floor (left), gpano->top / gpano->full_height,
                           gpano->width / gpano->full_width, gpano->height / gpano->full_height };
}

static EgPanoramaArea
area_by_shape (const EgLayout *layout, const EgLayoutTags *tags, const char *path,
               GPtrArray *warnings)
{
  const int height = tags->height;
  const double width = tags->width * (tags->pixel_aspect > 0 ? tags->pixel_aspect : 1);
  if (is_two_to_one (tags->width, height) || is_two_to_one (width, height))
    return WHOLE;
  if (layout->stereo == EG_STEREO_AS_TAGGED && fabs (width - height) <= 2 * TOLERATED_ROWS)
    eg_warn (warnings,
             _ ("%s is square, with %d × %d pixels, and gets black bands; if it holds one eye "
                "above the other, use --stereo top-bottom, or for one whole sphere --stretched"),
             path, tags->width, height);
  else
    eg_warn (warnings,
             _ ("%s has %d × %d pixels, not the 2:1 of a whole panorama, and gets black bands; if "
                "it does show the whole sphere, use --stretched, or --projection for a cube map"),
             path, tags->width, height);
  const double across = fmin (1, width / (2.0 * height)), down = fmin (1, 2.0 * height / width);
  return (EgPanoramaArea){ (1 - across) / 2, (1 - down) / 2, across, down };
}

static double
columns_of (const EgPlacement *placement, bool is_stereo)
{
  const double width = placement->eye_width;
  if (placement->projection == EG_PROJECTION_CUBEMAP)
    return width * 4 / 3;
  /* An eye that was squeezed to fit beside the other keeps the detail of its better side. */
  const double by_height = is_stereo ? 2 * placement->eye_height / placement->area.height : 0;
  return fmax (width / placement->area.width, by_height);
}

EgPlacement
eg_layout_place (const EgLayout *layout, const EgLayoutTags *tags, const char *path,
                 GPtrArray *warnings)
{
  const EgStereo stereo = layout->stereo == EG_STEREO_AS_TAGGED ? tags->stereo : layout->stereo;
  EgPlacement placement = {
    .eye_width = stereo == EG_STEREO_LEFT_RIGHT ? MAX (1, tags->width / 2) : tags->width,
    .eye_height = stereo == EG_STEREO_TOP_BOTTOM ? MAX (1, tags->height / 2) : tags->height,
    .projection = layout->projection,
    .area = WHOLE,
  };
  if (layout->projection == EG_PROJECTION_AS_TAGGED)
    placement.projection = tags->is_cubemap ? EG_PROJECTION_CUBEMAP : EG_PROJECTION_EQUIRECT;
  placement.is_tagged_cube = tags->is_cubemap && placement.projection == EG_PROJECTION_CUBEMAP;
  placement.cube_padding =
      fmin (2.0 * tags->cube_padding / (placement.eye_width / 3.0), MOST_CUBE_PADDING);

  const bool is_equirect = placement.projection == EG_PROJECTION_EQUIRECT;
  if (is_equirect && !layout->is_stretched) {
    const EgPanoramaArea tagged = tagged_area (tags, &placement);
    if (tagged.width > 0 && tagged.height > 0)
      placement.area = tagged;
    else if (stereo == EG_STEREO_MONO)
      placement.area = area_by_shape (layout, tags, path, warnings);
  }
  placement.columns =
      CLAMP (columns_of (&placement, stereo != EG_STEREO_MONO), 4, EG_MAX_PANORAMA_PIXELS);
  placement.is_panorama = is_equirect && placement.area.width == 1 && placement.area.height == 1 &&
                          placement.area.left == 0 &&
                          is_two_to_one (placement.eye_width, placement.eye_height);
  return placement;
}

char *
eg_placement_chain (const EgPlacement *placement, int rows)
{
  GString *chain = g_string_new (NULL);
  g_string_printf (chain, "crop=%d:%d:0:0:exact=1", placement->eye_width, placement->eye_height);
  if (placement->projection != EG_PROJECTION_EQUIRECT)
    g_string_append_printf (chain, ",v360=input=%s:output=equirect:w=%d:h=%d",
                            placement->projection == EG_PROJECTION_EAC ? "eac" : "c3x2", 2 * rows,
                            rows);
  /* Spherical Video V2 has the up and down faces half a turn from v360's. */
  if (placement->is_tagged_cube)
    g_string_append_printf (chain, ":in_frot=002200:in_pad=%ld/%d",
                            lround (placement->cube_padding * PADDING_STEPS), PADDING_STEPS);
  return g_string_free (chain, FALSE);
}
