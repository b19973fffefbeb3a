#include "eg-colours.h"

#include <math.h>

#include "eg-table.h"

enum {
  SCALES = EG_COLOURS_VIRIDIS + 1,
  ENTRIES = 256,
};

static const double FADE_SHARE = 0.15;

/* The published tables, rounded to 8 bits. Turbo: Anton Mikhailov, Google, 2019 (Apache-2.0).
 * Viridis: Nathaniel Smith, Stéfan van der Walt and Eric Firing, 2015 (CC0). */
static const char *const TABLE_PATHS[SCALES] = {
  [EG_COLOURS_TURBO] = "colours/turbo.csv",
  [EG_COLOURS_VIRIDIS] = "colours/viridis.csv",
};

static void
read_entries (const char *path, guint32 entries[ENTRIES])
{
  g_autoptr (EgTable) table = eg_table_builtin (path);
  g_assert (eg_table_rows (table) == ENTRIES);
  for (int row = 0; row < ENTRIES; row++)
    for (int column = 0; column < 3; column++) {
      const guint32 part = g_ascii_strtoull (eg_table_cell (table, row, column), NULL, 10);
      entries[row] = entries[row] << 8 | part;
    }
}

static guint32
interpolate (const guint32 *entries, int count, double share)
{
  const double place = fmin (fmax (share, 0), 1) * (count - 1);
  const int below = MIN ((int) place, count - 2);
  return eg_colour_blend (entries[below], entries[below + 1], lround (256 * (place - below)));
}

guint32
eg_colour_at (EgColours colours, double share)
{
  static const guint32 diverging[] = { 0x9c1420, 0xea8a62, 0xf6f6f6, 0x62a6d4, 0x123f8c };
  if (colours == EG_COLOURS_DIVERGING)
    return interpolate (diverging, G_N_ELEMENTS (diverging), share);

  static guint32 entries[SCALES][ENTRIES];
  static gsize ready[SCALES];
  if (g_once_init_enter (&ready[colours])) {
    read_entries (TABLE_PATHS[colours], entries[colours]);
    g_once_init_leave (&ready[colours], 1);
  }
  return interpolate (entries[colours], ENTRIES, share);
}

double
eg_colour_fade (const EgMapStyle *style, double share)
{
  const double x = style->is_solid ? 1 : fmin (fmax (share / FADE_SHARE, 0), 1);
  return x * x * (3 - 2 * x);
}

void
eg_shades_init (EgShades *shades, const EgMapStyle *style)
{
  const double opacity = fmin (fmax (style->opacity, 0), 1);
  shades->per_db = (EG_SHADES - 1) / fmax (style->high_db - style->low_db, 1e-6);
  for (int i = 0; i < EG_SHADES; i++) {
    const double share = i / (EG_SHADES - 1.0);
    const guint32 weight = lround (256 * opacity * eg_colour_fade (style, share));
    shades->colours[i] = eg_colour_at (style->colours, share);
    shades->weights[i] = weight;
    shades->bleachings[i] = MIN (256, weight * weight / 96);
  }
}

double
eg_round_step (double least)
{
  const double decade = pow (10, floor (log10 (least)));
  const double digit = least / decade - 1e-9;
  return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}
