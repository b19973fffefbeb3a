/* From levels to colours, which are 0xRRGGBB. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum {
  EG_COLOURS_TURBO,
  EG_COLOURS_VIRIDIS,
  EG_COLOURS_DIVERGING, /* red, white in the middle, blue */
} EgColours;

typedef struct {
  double low_db; /* transparent below */
  double high_db;
  double opacity;
  EgColours colours;
  double isoline_db; /* the step; 0 for none */
  bool grey;         /* the panorama without its colours */
  bool is_solid;     /* the bottom of the scale is a value like any other, and not transparent */
} EgMapStyle;

/* The colour at `share` of the way up the scale; the ends' colours beyond 0 and 1. Thread-safe. */
guint32 eg_colour_at (EgColours colours, double share);

/* How much of the style's opacity applies there: 0 at the bottom, soon rising to 1. */
double eg_colour_fade (const EgMapStyle *style, double share);

enum {
  EG_SHADES = 1024
};

/* The scale in even steps. The lowest is transparent. */
typedef struct {
  double per_db;
  guint32 colours[EG_SHADES];
  guint32 weights[EG_SHADES]; /* 0 to 256, of the colour */
  /* 0 to 256, of the picture's own grey. Its hue would shift the colour off the legend's, so only
   * its shading stays. */
  guint32 bleachings[EG_SHADES];
} EgShades;

void eg_shades_init (EgShades *shades, const EgMapStyle *style);

/* `over` laid on `under` with a weight of 0 to 256. */
static inline guint32
eg_colour_blend (guint32 under, guint32 over, guint32 weight)
{
  const guint32 rest = 256 - weight;
  const guint32 red_blue = (under & 0xff00ff) * rest + (over & 0xff00ff) * weight + 0x800080;
  const guint32 green = (under & 0x00ff00) * rest + (over & 0x00ff00) * weight + 0x008000;
  return (red_blue >> 8 & 0xff00ff) | (green >> 8 & 0x00ff00);
}

/* The smallest of 1, 2 and 5 times a power of ten that is at least `least`, which is positive. */
double eg_round_step (double least);
