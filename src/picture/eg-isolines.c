#include "eg-isolines.h"

#include <string.h>

#include "eg-parallel.h"
#include "eg-vector.h"

enum {
  ROWS = EG_VIEW_ROWS - 1,
  COLUMNS = EG_VIEW_COLUMNS - 1,
  MAX_CROSSINGS = 60000, /* of the view's rows and columns, by the lines of all levels */
};

static const double FINEST_STEP_DB = 0.001;
static const double STRAIGHT_DEG = 0.01;
static const double LONGEST_SEGMENT_DEG = 2;

/* A square's corners run clockwise from its top left, and side k from corner k to the next. */
typedef enum {
  TOP,
  RIGHT,
  BOTTOM,
  LEFT,
} Side;

static const int CORNER_ROW[] = { 0, 0, 1, 1 }, CORNER_COLUMN[] = { 0, 1, 1, 0 };
static const int BEYOND_ROW[] = { -1, 0, 1, 0 }, BEYOND_COLUMN[] = { 0, 1, 0, -1 };

typedef struct {
  int row;
  int column;
  Side side;
} Gate;

typedef struct {
  const EgView *view;
  double level_db;
  guint8 *entered; /* [ROWS][COLUMNS], a bit for each side */
  GArray *lines;
} Tracer;

static double
excess_db (const Tracer *tracer, Gate gate, int corners_on)
{
  const int corner = ((int) gate.side + corners_on) % 4;
  const float *row = tracer->view->level_db[gate.row + CORNER_ROW[corner]];
  return row[gate.column + CORNER_COLUMN[corner]] - tracer->level_db;
}

static EgIsolinePoint
crossing (const Tracer *tracer, Gate gate)
{
  const double first_db = excess_db (tracer, gate, 0);
  const double share = first_db / (first_db - excess_db (tracer, gate, 1));
  const int from = gate.side, to = (from + 1) % 4;
  const double x = CORNER_COLUMN[from] + share * (CORNER_COLUMN[to] - CORNER_COLUMN[from]);
  const double y = CORNER_ROW[from] + share * (CORNER_ROW[to] - CORNER_ROW[from]);
  return (EgIsolinePoint){ (gate.column + x) / EG_VIEW_STEPS_PER_DEGREE,
                           (gate.row + y) / EG_VIEW_STEPS_PER_DEGREE };
}

/* A line enters by a side that falls through the level, and leaves by one that rises. */
static Side
exit_side (const Tracer *tracer, Gate entry)
{
  const bool opposite_high = excess_db (tracer, entry, 2) > 0;
  const bool last_high = excess_db (tracer, entry, 3) > 0;
  int turn = opposite_high ? 1 : last_high ? 2 : 3;
  if (opposite_high && !last_high) {
    /* A saddle, which the middle decides. */
    double sum_db = 0;
    for (int corner = 0; corner < 4; corner++)
      sum_db += excess_db (tracer, entry, corner);
    turn = sum_db > 0 ? 1 : 3;
  }
  return (entry.side + turn) % 4;
}

static bool
is_unused (const Tracer *tracer, Gate gate)
{
  return gate.row >= 0 && gate.row < ROWS && gate.column >= 0 && gate.column < COLUMNS &&
         !(tracer->entered[gate.row * COLUMNS + gate.column] & 1 << gate.side);
}

/* Replaces the last point if that lies on the way. */
static void
extend (GArray *points, EgIsolinePoint next)
{
  if (points->len >= 2) {
    EgIsolinePoint *last = &g_array_index (points, EgIsolinePoint, points->len - 1);
    const EgIsolinePoint start = last[-1];
    const double dx = next.right_deg - start.right_deg, dy = next.down_deg - start.down_deg;
    const double length_deg = hypot (dx, dy);
    const double area =
        dx * (last->down_deg - start.down_deg) - dy * (last->right_deg - start.right_deg);
    if (length_deg < LONGEST_SEGMENT_DEG && fabs (area) < STRAIGHT_DEG * length_deg) {
      *last = next;
      return;
    }
  }
  g_array_append_val (points, next);
}

static void
follow (Tracer *tracer, Gate gate)
{
  if (excess_db (tracer, gate, 0) <= 0 || excess_db (tracer, gate, 1) > 0 ||
      !is_unused (tracer, gate))
    return;

  g_autoptr (GArray) points = g_array_new (false, false, sizeof (EgIsolinePoint));
  extend (points, crossing (tracer, gate));
  while (is_unused (tracer, gate)) {
    tracer->entered[gate.row * COLUMNS + gate.column] |= 1 << gate.side;
    const Side out = exit_side (tracer, gate);
    extend (points, crossing (tracer, (Gate){ gate.row, gate.column, out }));
    gate = (Gate){ gate.row + BEYOND_ROW[out], gate.column + BEYOND_COLUMN[out], (out + 2) % 4 };
  }
  EgIsoline line = { .level_db = tracer->level_db, .count = (int) points->len };
  line.points = g_array_steal (points, NULL);
  g_array_append_val (tracer->lines, line);
}

/* falls: [COLUMNS], written: 1 where the row falls through the level */
EG_VECTORISED static void
find_falls (const float *restrict row_db, float level_db, guint8 *restrict falls)
{
  for (int column = 0; column < COLUMNS; column++)
    falls[column] = (row_db[column] > level_db) & (row_db[column + 1] <= level_db);
}

static void
trace_level (int index, gpointer user_data)
{
  Tracer *tracer = (Tracer *) user_data + index;
  tracer->entered = g_new0 (guint8, ROWS * COLUMNS);

  /* The lines from the edges come first, so that none is picked up halfway. */
  for (int row = 0; row < ROWS; row++) {
    follow (tracer, (Gate){ row, 0, LEFT });
    follow (tracer, (Gate){ row, COLUMNS - 1, RIGHT });
  }
  for (int column = 0; column < COLUMNS; column++) {
    follow (tracer, (Gate){ 0, column, TOP });
    follow (tracer, (Gate){ ROWS - 1, column, BOTTOM });
  }
  /* Rounded down, it divides the view's values just as the level does. */
  const float nearest_db = tracer->level_db;
  const float level_db =
      nearest_db > tracer->level_db ? nextafterf (nearest_db, -INFINITY) : nearest_db;
  for (int row = 1; row < ROWS; row++) {
    guint8 falls[COLUMNS];
    find_falls (tracer->view->level_db[row], level_db, falls);
    for (const guint8 *fall = falls; (fall = memchr (fall, 1, falls + COLUMNS - fall)); fall++)
      follow (tracer, (Gate){ row, (int) (fall - falls), TOP });
  }
  g_clear_pointer (&tracer->entered, g_free);
}

/* The sum of the steps between neighbours, within the scale. Over the step between levels, it is
 * about the number of crossings. */
EG_VECTORISED static double
variation_db (const EgView *view, const EgMapStyle *style)
{
  const float low_db = style->low_db, high_db = style->high_db;
  float rows_db[2][EG_VIEW_COLUMNS], sums_db[COLUMNS] = { 0 };
  for (int row = 0; row <= ROWS; row++) {
    float *restrict here_db = rows_db[row % 2];
    const float *restrict above_db = rows_db[1 - row % 2];
    for (int column = 0; column <= COLUMNS; column++) {
      const float raised_db = MAX (view->level_db[row][column], low_db);
      here_db[column] = MIN (raised_db, high_db);
    }
    for (int column = 0; row > 0 && column < COLUMNS; column++)
      sums_db[column] += fabsf (above_db[column + 1] - above_db[column]) +
                         fabsf (here_db[column] - above_db[column]);
  }
  double sum_db = 0;
  for (int column = 0; column < COLUMNS; column++)
    sum_db += sums_db[column];
  return sum_db;
}

EgIsolineLevels
eg_isoline_levels (const EgMapStyle *style, double least_step_db)
{
  const double range_db = style->high_db - style->low_db;
  if (!(style->isoline_db > 0 && range_db > 0 && isfinite (range_db)))
    return (EgIsolineLevels){ 0 };

  const double least_db = fmax (range_db / (EG_MAX_ISOLINE_LEVELS - 1), least_step_db);
  const double asked_db = fmax (style->isoline_db, FINEST_STEP_DB);
  const double step_db = asked_db * eg_round_step (fmax (1, least_db / asked_db));
  EgIsolineLevels levels = { step_db, ceil (style->low_db / step_db - 1e-9), 0 };
  /* A map so rough that it cannot bear one step within the scale is noise. */
  if (step_db > range_db && step_db > style->isoline_db)
    return levels;
  while (levels.count < EG_MAX_ISOLINE_LEVELS &&
         (levels.first + levels.count) * step_db <= style->high_db + 1e-9)
    levels.count++;
  return levels;
}

EgIsolines *
eg_isolines_new (const EgView *view, const EgMapStyle *style)
{
  EgIsolines *isolines = g_new0 (EgIsolines, 1);
  if (!view || !(style->isoline_db > 0))
    return isolines;

  const EgIsolineLevels levels =
      eg_isoline_levels (style, variation_db (view, style) / MAX_CROSSINGS);
  isolines->step_db = levels.step_db;
  Tracer tracers[EG_MAX_ISOLINE_LEVELS];
  for (int i = 0; i < levels.count; i++)
    tracers[i] = (Tracer){ view, (levels.first + i) * levels.step_db, NULL,
                           g_array_new (false, false, sizeof (EgIsoline)) };
  eg_parallel_for (levels.count, trace_level, tracers);

  g_autoptr (GArray) lines = g_array_new (false, false, sizeof (EgIsoline));
  for (int i = 0; i < levels.count; i++) {
    g_array_append_vals (lines, tracers[i].lines->data, tracers[i].lines->len);
    g_array_unref (tracers[i].lines);
  }
  isolines->count = (int) lines->len;
  isolines->lines = g_array_steal (lines, NULL);
  return isolines;
}

void
eg_isolines_free (EgIsolines *isolines)
{
  for (int i = 0; i < isolines->count; i++)
    g_free (isolines->lines[i].points);
  g_free (isolines->lines);
  g_free (isolines);
}
