#include "eg-film-labels.h"

#include "eg-film-inks.h"

static const double MARK_RADIUS = 3;
static const double RIM = 1.5; /* room for what strokes add around a shape */

/* The decals of a label that shows. */
typedef struct {
  EgDecal *pointer; /* NULL for a caption */
  EgDecal *tag;     /* NULL while there is no room */
  guint64 last_frame;
} Drawing;

struct EgFilmLabels {
  EgYuvFormat panorama;
  EgFilmLayout *layout;
  GHashTable *drawings; /* by their EgFilmLabel */
  guint64 frames;
};

static void
free_drawing (gpointer data)
{
  Drawing *drawing = data;
  g_clear_pointer (&drawing->pointer, eg_decal_free);
  g_clear_pointer (&drawing->tag, eg_decal_free);
  g_free (drawing);
}

EgFilmLabels *
eg_film_labels_new (const EgFilmParams *params, const EgBox *legend)
{
  EgFilmLabels *labels = g_new (EgFilmLabels, 1);
  *labels = (EgFilmLabels){ params->panorama, eg_film_layout_new (params, legend),
                            g_hash_table_new_full (NULL, NULL, NULL, free_drawing), 0 };
  return labels;
}

void
eg_film_labels_free (EgFilmLabels *labels)
{
  g_hash_table_unref (labels->drawings);
  eg_film_layout_free (labels->layout);
  g_free (labels);
}

/* The mark, and a leader from it to `end`. */
static EgDecal *
draw_pointer (const EgFilmLabels *labels, EgSpot end)
{
  const double room = 2 * (MARK_RADIUS + RIM);
  const EgBox box = { { end.x / 2, end.y / 2 }, fabs (end.x) + room, fabs (end.y) + room };
  EgDecal *decal = eg_decal_new (&labels->panorama, box);
  g_autoptr (cairo_t) cr = eg_decal_redraw (decal);
  eg_trace_line (cr, 0, 0, end.x, end.y);
  eg_stroke_rimmed (cr, EG_FILM_NOTE_INK, 1);
  cairo_arc (cr, 0, 0, MARK_RADIUS / 2, 0, 2 * G_PI);
  eg_stroke_rimmed (cr, EG_FILM_NOTE_INK, MARK_RADIUS);
  return decal;
}

static EgDecal *
draw_tag (const EgFilmLabels *labels, const EgFilmLabel *label)
{
  const EgBox tag = label->tag;
  EgDecal *decal =
      eg_decal_new (&labels->panorama, (EgBox){ tag.centre, tag.width + RIM, tag.height + RIM });
  g_autoptr (cairo_t) cr = eg_decal_redraw (decal);
  eg_trace_rounded (cr, tag, 3);
  eg_set_source_colour (cr, EG_FILM_NOTE_INK, 1);
  cairo_fill_preserve (cr);
  eg_stroke (cr, EG_FILM_CARD, 0.7);

  const EgFont *font = eg_film_layout_font (labels->layout);
  const EgExtent text = eg_lettering_measure (font, label->annotation->text);
  const double line_height = eg_lettering_measure (font, "H").height;
  eg_lettering_draw (cr, font, tag.centre.x - text.width / 2,
                     tag.centre.y - (text.height - line_height) / 2, label->annotation->text);
  return decal;
}

static const Drawing *
drawing_of (EgFilmLabels *labels, EgFilmLabel *label, double time_s)
{
  const bool has_tag = time_s >= label->tag_from_s;
  const EgSpot mark = { 0, 0 };
  Drawing *drawing = g_hash_table_lookup (labels->drawings, label);
  if (!drawing || has_tag != (drawing->tag != NULL)) {
    drawing = g_new0 (Drawing, 1);
    if (label->annotation->waypoint_count > 0)
      drawing->pointer = draw_pointer (labels, has_tag ? eg_leader_end (label->tag, mark) : mark);
    if (has_tag)
      drawing->tag = draw_tag (labels, label);
    g_hash_table_insert (labels->drawings, label, drawing);
  }
  drawing->last_frame = labels->frames;
  return drawing;
}

static gboolean
is_stale (G_GNUC_UNUSED gpointer label, gpointer drawing, gpointer labels)
{
  return ((const Drawing *) drawing)->last_frame != ((const EgFilmLabels *) labels)->frames;
}

void
eg_film_labels_paint (EgFilmLabels *labels, double time_s, const EgYuv *frame)
{
  g_autoptr (GPtrArray) shown = eg_film_layout_at (labels->layout, time_s);
  labels->frames++;
  /* Tags come last, so that no leader crosses a text. */
  for (int layer = 0; layer < 2; layer++)
    for (guint i = 0; i < shown->len; i++) {
      EgFilmLabel *label = shown->pdata[i];
      const Drawing *drawing = drawing_of (labels, label, time_s);
      EgDecal *decal = layer == 0 ? drawing->pointer : drawing->tag;
      if (decal)
        eg_decal_paint (decal, eg_film_layout_direction (labels->layout, label, time_s), frame);
    }
  g_hash_table_foreach_remove (labels->drawings, is_stale, labels);
}
