#include "eg-callouts.h"

enum {
  BEARINGS = 48,
  REACHES = 32,
  MAX_LABELS = 40,
  LABEL_PAPER = 0xfff3c4,
};

static const double RING_RADIUS = 5.5;
static const double DIAMOND_RADIUS = 3.8; /* fits in a ring */
static const double SAME_PLACE = 3 * EG_UNITS_PER_DEGREE;
static const double RING_ROOM = 18;
static const double TAG_HEIGHT = 18;
static const double TAG_PADDING = 5;
static const double SHORTEST_REACH = 20;
static const double REACH_STEP = 11;

/* In the units of a leader's length. */
static const double COST_OF_OVERLAP = 1e5;
static const double COST_OF_HIDDEN_LEADER = 300;
static const double COST_OF_CROSSING = 120;
static const double COST_OF_GRAZED_RING = 40;
static const double COST_OF_CROWDING = 15;
static const double COST_OF_BEARING = 3;

static const EgFont NUMBER_FONT = {
  .size = 11, .rgb = EG_PAPER, .align = EG_ALIGN_CENTRE, .bold = true
};
static const EgFont LEVEL_FONT = { .size = 11, .rgb = EG_INK, .align = EG_ALIGN_RIGHT };
static const EgFont TEXT_FONT = { .size = 11, .rgb = EG_INK, .max_width = 170, .extra_lines = 1 };

static double
number_width (const EgCallout *callout)
{
  return callout->number
             ? eg_lettering_measure (&NUMBER_FONT, callout->number).width + 2 * TAG_PADDING
             : 0;
}

static EgBox
ring_box (const EgCallout *callout)
{
  return (EgBox){ callout->spot, RING_ROOM, RING_ROOM };
}

/* The ring's other half, if it lies on the seam. In perspective it is out of sight. */
static EgBox
wrapped_ring_box (const EgCallouts *callouts, const EgCallout *callout)
{
  const EgLens *lens = &callouts->lens;
  const double turn = lens->focal_length > 0 ? 2 * lens->width : lens->width;
  EgBox box = ring_box (callout);
  box.centre.x += box.centre.x < lens->width / 2 ? turn : -turn;
  return box;
}

static EgSpot
leader_end (const EgCallout *callout)
{
  return eg_leader_end (callout->tag, callout->spot);
}

/* Positive on one side of the line from a to b, and negative on the other. */
static double
side_of (EgSpot a, EgSpot b, EgSpot spot)
{
  return (b.x - a.x) * (spot.y - a.y) - (b.y - a.y) * (spot.x - a.x);
}

static bool
leader_touches (const EgCallout *callout, EgBox box)
{
  const EgSpot a = callout->spot, b = leader_end (callout);
  const EgBox bounds = { { (a.x + b.x) / 2, (a.y + b.y) / 2 }, fabs (b.x - a.x), fabs (b.y - a.y) };
  return eg_boxes_within (bounds, box, 0) &&
         fabs (side_of (a, b, box.centre)) <=
             (bounds.width * box.height + bounds.height * box.width) / 2;
}

static bool
leaders_cross (const EgCallout *one, const EgCallout *other)
{
  const EgSpot a = one->spot, b = leader_end (one), c = other->spot, d = leader_end (other);
  return side_of (a, b, c) * side_of (a, b, d) < 0 && side_of (c, d, a) * side_of (c, d, b) < 0;
}

/* Of a place for callout `index`, while the first `placed` have theirs. */
static double
clash_cost (const EgCallouts *callouts, int index, int placed, const EgCallout *trial)
{
  double cost = 0;
  for (int i = 0; i < callouts->count; i++) {
    const EgCallout *other = &callouts->items[i];
    if (eg_boxes_within (trial->tag, ring_box (other), 0) ||
        eg_boxes_within (trial->tag, wrapped_ring_box (callouts, other), 0))
      cost += COST_OF_OVERLAP;
    if (i == index)
      continue;
    cost += COST_OF_CROWDING * eg_boxes_within (trial->tag, ring_box (other), 8);
    cost += COST_OF_GRAZED_RING *
            leader_touches (trial, (EgBox){ other->spot, 2 * RING_RADIUS, 2 * RING_RADIUS });
    if (i >= placed)
      continue;
    cost += COST_OF_OVERLAP * eg_boxes_within (trial->tag, other->tag, 3);
    cost += COST_OF_HIDDEN_LEADER *
            (leader_touches (trial, other->tag) + leader_touches (other, trial->tag));
    cost += COST_OF_CROSSING * leaders_cross (trial, other);
  }
  return cost;
}

/* Tries places all around, further and further out, beginning up and to the right. */
static void
place_tag (EgCallouts *callouts, int index, int placed)
{
  EgCallout *callout = &callouts->items[index], trial = *callout;
  double best_cost = INFINITY;
  for (int step = 0; step < REACHES; step++) {
    const double reach = SHORTEST_REACH + step * REACH_STEP;
    for (int bearing = 0; bearing < BEARINGS && reach < best_cost; bearing++) {
      const double turn = 2 * G_PI * bearing / BEARINGS;
      const double dx = cos (turn - G_PI / 4), dy = sin (turn - G_PI / 4);
      trial.tag.centre =
          (EgSpot){ trial.spot.x + reach * dx + CLAMP (2 * dx, -1, 1) * trial.tag.width / 2,
                    trial.spot.y + reach * dy + CLAMP (2 * dy, -1, 1) * trial.tag.height / 2 };
      if (!eg_box_inside (trial.tag, callouts->lens.width, callouts->lens.height, 3))
        continue;
      const double cost =
          reach + COST_OF_BEARING * (1 - cos (turn)) + clash_cost (callouts, index, placed, &trial);
      if (cost < best_cost) {
        best_cost = cost;
        *callout = trial;
      }
    }
  }
}

static EgSpot
spot_of (const EgCallouts *callouts, const EgFigureContent *content, EgVector direction)
{
  return eg_lens_spot (&callouts->lens, eg_camera_from_array (&content->camera, direction));
}

static void
add_source (EgCallouts *callouts, const EgFigureContent *content, int index)
{
  const EgMarker *marker = &content->markers[index];
  const EgSpot spot = spot_of (callouts, content, marker->direction);
  if (!eg_lens_holds (&callouts->lens, spot))
    return;
  /* The reference is left to the legend: "dB re 20 µPa" becomes "dB". */
  const char *unit = content->unit ? content->unit : "dB";
  EgCallout *callout = &callouts->items[callouts->count++];
  callout->spot = spot;
  callout->number = content->is_unnumbered ? NULL : g_strdup_printf ("%d", index + 1);
  callout->level = g_strdup_printf ("%s %.*s", eg_lettering_number (marker->level_db, 1).text,
                                    (int) strcspn (unit, " "), unit);
  const double level_width = eg_lettering_measure (&LEVEL_FONT, callout->level).width;
  callout->tag =
      (EgBox){ callout->spot, number_width (callout) + level_width + 2 * TAG_PADDING, TAG_HEIGHT };
}

static void
add_label (EgCallouts *callouts, const EgFigureContent *content, int index)
{
  const char *text = content->labels[index].text;
  const EgSpot spot = spot_of (callouts, content, content->labels[index].direction);
  if (!eg_lens_holds (&callouts->lens, spot))
    return;
  for (int i = callouts->source_count; i < callouts->count; i++) {
    EgCallout *other = &callouts->items[i];
    const double across = remainder (spot.x - other->spot.x, callouts->lens.width);
    if (hypot (across, spot.y - other->spot.y) < SAME_PLACE && g_strcmp0 (text, other->text) == 0) {
      other->repeats++;
      return;
    }
  }
  if (callouts->count - callouts->source_count == MAX_LABELS)
    callouts->labels_left_out++;
  else
    callouts->items[callouts->count++] =
        (EgCallout){ .spot = spot, .text = g_strdup (text), .repeats = 1, .label = index };
}

/* The count comes first, since a long text loses its end. */
static void
size_label (EgCallout *callout)
{
  if (callout->repeats > 1) {
    g_autofree char *text = callout->text;
    callout->text = g_strdup_printf ("%d× %s", callout->repeats, text);
  }
  const EgExtent extent = eg_lettering_measure (&TEXT_FONT, callout->text);
  callout->tag = (EgBox){ callout->spot, extent.width + 2 * TAG_PADDING,
                          fmax (TAG_HEIGHT, extent.height + TAG_PADDING) };
}

/* Places the tags from `first` to before `end`; those before them stay. */
static void
place_tags (EgCallouts *callouts, int first, int end)
{
  for (int i = first; i < end; i++)
    place_tag (callouts, i, i);
  /* Now that each knows of all the others, some find a better place. */
  for (int i = 0; i < 2 * (end - first); i++)
    place_tag (callouts, first + i % (end - first), end);
}

static void
drop_covering_labels (EgCallouts *callouts)
{
  for (int i = callouts->count - 1; i >= callouts->source_count; i--) {
    EgCallout *callout = &callouts->items[i];
    if (clash_cost (callouts, i, callouts->count, callout) < COST_OF_OVERLAP)
      continue;
    callouts->labels_left_out += callout->repeats;
    g_free (callout->text);
    *callout = callouts->items[--callouts->count];
  }
}

EgCallouts *
eg_callouts_new (const EgFigureContent *content)
{
  const EgLens frame = eg_lens_panorama (EG_FRAME_WIDTH);
  return eg_callouts_new_through (content, &frame);
}

EgCallouts *
eg_callouts_new_through (const EgFigureContent *content, const EgLens *lens)
{
  EgCallouts *callouts = g_new0 (EgCallouts, 1);
  callouts->lens = *lens;
  callouts->items = g_new0 (EgCallout, content->marker_count + MAX_LABELS);
  for (int i = 0; i < content->marker_count; i++)
    add_source (callouts, content, i);
  callouts->source_count = callouts->count;
  for (int i = 0; i < content->label_count; i++)
    add_label (callouts, content, i);
  for (int i = callouts->source_count; i < callouts->count; i++)
    size_label (&callouts->items[i]);

  place_tags (callouts, 0, callouts->source_count);
  place_tags (callouts, callouts->source_count, callouts->count);
  drop_covering_labels (callouts);
  return callouts;
}

void
eg_callouts_free (EgCallouts *callouts)
{
  for (int i = 0; i < callouts->count; i++) {
    g_free (callouts->items[i].number);
    g_free (callouts->items[i].level);
    g_free (callouts->items[i].text);
  }
  g_free (callouts->items);
  g_free (callouts);
}

bool
eg_callouts_touch (const EgCallouts *callouts, EgBox box)
{
  for (int i = 0; i < callouts->count; i++) {
    const EgCallout *callout = &callouts->items[i];
    if (eg_boxes_within (box, callout->tag, 3) || eg_boxes_within (box, ring_box (callout), 0) ||
        eg_boxes_within (box, wrapped_ring_box (callouts, callout), 0) ||
        leader_touches (callout, box))
      return true;
  }
  return false;
}

int
eg_callouts_label_at (const EgCallouts *callouts, EgSpot spot)
{
  const EgBox point = { spot, 0, 0 };
  for (int i = callouts->source_count; i < callouts->count; i++)
    if (eg_boxes_within (point, callouts->items[i].tag, 0) ||
        eg_boxes_within (point, ring_box (&callouts->items[i]), 0))
      return callouts->items[i].label;
  return -1;
}

static void
trace_pointer (const EgCallouts *callouts, const EgCallout *callout, cairo_t *cr)
{
  const EgSpot spot = callout->spot, wrapped = wrapped_ring_box (callouts, callout).centre;
  const EgSpot end = leader_end (callout);
  const double angle = atan2 (end.y - spot.y, end.x - spot.x);
  if (callout->text) {
    eg_trace_line (cr, spot.x, spot.y, end.x, end.y);
    return;
  }
  cairo_new_sub_path (cr);
  cairo_arc (cr, spot.x, spot.y, RING_RADIUS, angle, angle + 2 * G_PI);
  cairo_line_to (cr, end.x, end.y);
  if (wrapped.x > -RING_ROOM && wrapped.x < callouts->lens.width + RING_ROOM) {
    cairo_new_sub_path (cr);
    cairo_arc (cr, wrapped.x, wrapped.y, RING_RADIUS, 0, 2 * G_PI);
  }
}

static void
fill_with_rim (cairo_t *cr, guint32 rgb)
{
  eg_set_source_colour (cr, rgb, 1);
  cairo_fill_preserve (cr);
  eg_stroke (cr, EG_INK, 0.7);
}

static void
draw_tag (const EgCallout *callout, cairo_t *cr)
{
  const EgBox tag = callout->tag;
  const double left = tag.centre.x - tag.width / 2, dark_width = number_width (callout);
  eg_trace_rounded (cr, tag, 3);
  fill_with_rim (cr, EG_PAPER);
  eg_lettering_draw (cr, &LEVEL_FONT, left + tag.width - TAG_PADDING, tag.centre.y, callout->level);
  if (!callout->number)
    return;
  eg_set_source_colour (cr, EG_INK, 1);
  eg_trace_rounded (
      cr, (EgBox){ { left + dark_width / 2 + 0.5, tag.centre.y }, dark_width - 2, tag.height - 3 },
      2);
  cairo_fill (cr);
  eg_lettering_draw (cr, &NUMBER_FONT, left + dark_width / 2 + 0.5, tag.centre.y, callout->number);
}

static void
draw_diamond (EgSpot spot, cairo_t *cr)
{
  cairo_move_to (cr, spot.x - DIAMOND_RADIUS, spot.y);
  cairo_line_to (cr, spot.x, spot.y - DIAMOND_RADIUS);
  cairo_line_to (cr, spot.x + DIAMOND_RADIUS, spot.y);
  cairo_line_to (cr, spot.x, spot.y + DIAMOND_RADIUS);
  cairo_close_path (cr);
  fill_with_rim (cr, LABEL_PAPER);
}

static void
draw_label (const EgCallouts *callouts, const EgCallout *callout, cairo_t *cr)
{
  const EgBox tag = callout->tag;
  draw_diamond (callout->spot, cr);
  draw_diamond (wrapped_ring_box (callouts, callout).centre, cr);
  eg_trace_rounded (cr, tag, 3);
  fill_with_rim (cr, LABEL_PAPER);
  eg_lettering_draw (cr, &TEXT_FONT, tag.centre.x - tag.width / 2 + TAG_PADDING,
                     tag.centre.y - (tag.height - TAG_HEIGHT) / 2, callout->text);
}

void
eg_callouts_draw (const EgCallouts *callouts, bool with_sources, cairo_t *cr)
{
  const int first = with_sources ? 0 : callouts->source_count;
  /* White within black shows on any picture. */
  for (int i = first; i < callouts->count; i++)
    trace_pointer (callouts, &callouts->items[i], cr);
  eg_set_source_colour (cr, EG_INK, 1);
  cairo_set_line_width (cr, 2.7);
  cairo_stroke_preserve (cr);
  eg_stroke (cr, EG_PAPER, 1.3);

  for (int i = callouts->count - 1; i >= first; i--)
    if (callouts->items[i].text)
      draw_label (callouts, &callouts->items[i], cr);
    else
      draw_tag (&callouts->items[i], cr);
}
