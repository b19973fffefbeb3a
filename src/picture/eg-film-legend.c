#include "eg-film-legend.h"

#include "eg-film-inks.h"
#include "eg-legend.h"

enum {
  TEXT_WIDTH = 294,
  CRAMPED_TEXT_WIDTH = 214,
  PADDING = 11,
  GAP = 10,
  BAR_HEIGHT = 8,
  LIVE_HEIGHT = 14,
};

enum {
  RING_RADIUS = 5,
  LEVEL_LEFT = 9,
  LEVEL_HEIGHT = 14,
  LEVEL_PADDING = 4,
  LEVEL_ROOM = 72,
};

static const EgFont TITLE_FONT = { .size = 12, .rgb = EG_FILM_INK, .bold = true, .extra_lines = 1 };
static const EgFont SOFT_FONT = { .size = 10, .rgb = EG_FILM_SOFT_INK, .extra_lines = 2 };
static const EgFont NOTE_FONT = { .size = 10, .rgb = EG_FILM_NOTE_INK, .extra_lines = 1 };
static const EgFont LEVEL_FONT = { .size = 10, .rgb = EG_FILM_INK, .bold = true };
static const EgFont SOURCE_FONT = { .size = 10, .rgb = EG_FILM_INK, .align = EG_ALIGN_RIGHT };

/* A decal that is drawn again only when its text changes. */
typedef struct {
  EgDecal *decal;
  char *text;
} Readout;

struct EgFilmLegend {
  EgCamera camera;
  EgVector direction;
  char *short_unit;
  int time_decimals;
  bool is_cramped;
  double width;      /* of the text */
  double time_width; /* its part of the last line */
  EgBox box;
  double live_y;
  EgDecal *card;
  Readout time;
  Readout source;
  Readout ring;
};

static bool
has_text (const char *text)
{
  return text && *text;
}

/* One text on the left and one on the right, or below if that leaves too little room. Returns the
 * next row's top. */
static double
draw_row (const EgFilmLegend *legend, cairo_t *cr, double top, EgFont left_font, const char *left,
          EgFont right_font, const char *right)
{
  left_font.max_width = right_font.max_width = legend->width;
  const double middle = top + (has_text (left) ? left_font : right_font).size / 2;
  double height = has_text (left) ? eg_lettering_draw (cr, &left_font, 0, middle, left).height : 0;
  if (has_text (right)) {
    const double width = eg_lettering_measure (&right_font, right).width;
    if (height > 0 && height < 2 * left_font.size &&
        eg_lettering_measure (&left_font, left).width + GAP + width <= legend->width)
      eg_lettering_draw (cr, &right_font, legend->width - width, middle, right);
    else
      height += eg_lettering_draw (cr, &right_font, 0, middle + height, right).height;
  }
  return height > 0 ? top + height + 2 : top;
}

/* All that never changes, from the origin downward. Returns its height. */
static double
draw_contents (const EgFilmLegend *legend, cairo_t *cr, const EgFilmParams *params,
               const char *unit, double isoline_db)
{
  double y = draw_row (legend, cr, 0, TITLE_FONT, params->title, NOTE_FONT, params->note);
  y = draw_row (legend, cr, y, SOFT_FONT, params->subtitle, SOFT_FONT, NULL);

  const EgColourBar bar = {
    y + 2, legend->width - 2 * GAP, BAR_HEIGHT, 10, 8, EG_FILM_INK, EG_SOFT_INK, EG_FILM_CARD
  };
  cairo_translate (cr, GAP, 0);
  eg_legend_draw_bar (cr, &params->style, &bar);
  cairo_translate (cr, -GAP, 0);

  g_autofree char *beam = eg_legend_beam_text (params->beam_width_deg);
  g_autofree char *scale = isoline_db > 0
                               ? g_strdup_printf (_ ("%s, lines every %s dB"), unit,
                                                  eg_lettering_short_number (isoline_db).text)
                               : g_strdup (unit);
  y = draw_row (legend, cr, bar.top + BAR_HEIGHT + 21, SOFT_FONT, scale, SOFT_FONT, beam);
  if (eg_camera_is_turned (&params->camera) || eg_camera_is_offset (&params->camera))
    y = draw_row (legend, cr, y, SOFT_FONT, _ ("Angles are the array’s, not the camera’s"),
                  SOFT_FONT, NULL);

  eg_trace_line (cr, 0, y + 1, legend->width, y + 1);
  eg_stroke (cr, EG_SOFT_INK, 0.8);
  return y + 4;
}

static void
make_card (EgFilmLegend *legend, const EgFilmParams *params, const char *unit, double isoline_db)
{
  g_autoptr (cairo_surface_t) nowhere = cairo_image_surface_create (CAIRO_FORMAT_ARGB32, 0, 0);
  g_autoptr (cairo_t) trial = cairo_create (nowhere);
  const double height = draw_contents (legend, trial, params, unit, isoline_db) + LIVE_HEIGHT + 14;
  legend->box = (EgBox){ { 0, 0 }, legend->width + 2 * PADDING, height };
  legend->live_y = (height - LIVE_HEIGHT) / 2 - 5;

  legend->card = eg_decal_new (&params->panorama, legend->box);
  g_autoptr (cairo_t) cr = eg_decal_redraw (legend->card);
  eg_fill_card (cr, legend->box, 7);
  cairo_translate (cr, -legend->width / 2.0, 9 - height / 2);
  draw_contents (legend, cr, params, unit, isoline_db);
}

EgFilmLegend *
eg_film_legend_new (const EgFilmParams *params, double isoline_db)
{
  EgFilmLegend *legend = g_new0 (EgFilmLegend, 1);
  const char *unit = has_text (params->unit) ? params->unit : "dB";
  legend->camera = params->camera;
  legend->direction = params->legend_direction;
  /* The reference stands on the card: "dB re 20 µPa" becomes "dB". */
  legend->short_unit = g_strndup (unit, strcspn (unit, " "));
  /* Slow motion gets enough decimals to tell its frames apart. */
  legend->time_decimals = (int) fmin (fmax (ceil (1 - log10 (params->label_hold_s)), 2), 5);
  legend->is_cramped = eg_plane_is_cramped (&params->panorama);
  legend->width = legend->is_cramped ? CRAMPED_TEXT_WIDTH : TEXT_WIDTH;
  legend->time_width = legend->width / 4;
  make_card (legend, params, unit, isoline_db);

  const EgYuvFormat *panorama = &params->panorama;
  const double y = legend->live_y, rest = legend->width - legend->time_width,
               reach = RING_RADIUS + 2;
  legend->time.decal =
      eg_decal_new (panorama, (EgBox){ { -rest / 2, y }, legend->time_width + 2, LIVE_HEIGHT });
  legend->source.decal =
      eg_decal_new (panorama, (EgBox){ { legend->time_width / 2.0, y }, rest + 2, LIVE_HEIGHT });
  legend->ring.decal =
      eg_decal_new (panorama, (EgBox){ { (LEVEL_LEFT + LEVEL_ROOM - reach) / 2, 0 },
                                       LEVEL_LEFT + LEVEL_ROOM + reach,
                                       LEVEL_HEIGHT + 1 });
  return legend;
}

static void
clear_readout (Readout *readout)
{
  eg_decal_free (readout->decal);
  g_free (readout->text);
}

void
eg_film_legend_free (EgFilmLegend *legend)
{
  clear_readout (&legend->time);
  clear_readout (&legend->source);
  clear_readout (&legend->ring);
  eg_decal_free (legend->card);
  g_free (legend->short_unit);
  g_free (legend);
}

EgBox
eg_film_legend_box (const EgFilmLegend *legend)
{
  return legend->box;
}

/* Takes the text. NULL if the readout shows it already. */
static cairo_t *
change_readout (Readout *readout, char *text)
{
  const bool is_new = g_strcmp0 (readout->text, text) != 0;
  g_free (readout->text);
  readout->text = text;
  return is_new ? eg_decal_redraw (readout->decal) : NULL;
}

/* A number is squeezed rather than cut short. */
static void
draw_fitted (cairo_t *cr, const EgFont *font, EgSpot spot, double room, const char *text)
{
  const double width = eg_lettering_measure (font, text).width;
  cairo_translate (cr, spot.x, spot.y);
  cairo_scale (cr, fmin (1, room / width), 1);
  eg_lettering_draw (cr, font, 0, 0, text);
}

static char *
level_text (const EgFilmLegend *legend, const EgMarker *source)
{
  return g_strdup_printf ("%s %s", eg_lettering_number (source->level_db, 1).text,
                          legend->short_unit);
}

static void
paint_ring (EgFilmLegend *legend, const EgMarker *source, const EgYuv *frame)
{
  g_autoptr (cairo_t) cr = change_readout (&legend->ring, level_text (legend, source));
  if (cr) {
    cairo_arc (cr, 0, 0, RING_RADIUS, 0, 2 * G_PI);
    eg_stroke_rimmed (cr, EG_FILM_INK, 1.3);
    const char *text = legend->ring.text;
    const double width =
        fmin (eg_lettering_measure (&LEVEL_FONT, text).width + 2 * LEVEL_PADDING, LEVEL_ROOM);
    eg_fill_card (cr, (EgBox){ { LEVEL_LEFT + width / 2, 0 }, width, LEVEL_HEIGHT }, 3);
    draw_fitted (cr, &LEVEL_FONT, (EgSpot){ LEVEL_LEFT + LEVEL_PADDING, 0 },
                 LEVEL_ROOM - 2 * LEVEL_PADDING, text);
  }
  eg_decal_paint (legend->ring.decal, eg_camera_from_array (&legend->camera, source->direction),
                  frame);
}

static char *
source_text (const EgFilmLegend *legend, const EgFilmMoment *moment)
{
  if (!moment->source)
    return g_strdup (moment->level_db ? _ ("No distinct source") : _ ("No map at this time"));
  g_autofree char *level = level_text (legend, moment->source);
  g_autofree char *azimuth = eg_legend_angle_text (eg_azimuth_deg (moment->source->direction), 0);
  g_autofree char *elevation =
      eg_legend_angle_text (eg_elevation_deg (moment->source->direction), 0);
  return g_strdup_printf (legend->is_cramped ? _ ("%s at az %s, el %s")
                                             : _ ("Strongest %s at az %s, el %s"),
                          level, azimuth, elevation);
}

static void
paint_live_line (EgFilmLegend *legend, const EgFilmMoment *moment, const EgYuv *frame)
{
  const EgNumberText time_s = eg_lettering_number (moment->time_s, legend->time_decimals);
  g_autoptr (cairo_t) time =
      change_readout (&legend->time, g_strdup_printf (_ ("%s s"), time_s.text));
  if (time)
    draw_fitted (time, &LEVEL_FONT, (EgSpot){ -legend->width / 2.0, legend->live_y },
                 legend->time_width - 4, legend->time.text);
  eg_decal_paint (legend->time.decal, legend->direction, frame);

  g_autoptr (cairo_t) source = change_readout (&legend->source, source_text (legend, moment));
  if (source)
    draw_fitted (source, &SOURCE_FONT, (EgSpot){ legend->width / 2.0, legend->live_y },
                 legend->width - legend->time_width, legend->source.text);
  eg_decal_paint (legend->source.decal, legend->direction, frame);
}

void
eg_film_legend_paint (EgFilmLegend *legend, const EgFilmMoment *moment, const EgYuv *frame)
{
  if (moment->source)
    paint_ring (legend, moment->source, frame);
  eg_decal_paint (legend->card, legend->direction, frame);
  paint_live_line (legend, moment, frame);
}
