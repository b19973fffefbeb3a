#include "eg-turner.h"

#include <string.h>

#include "eg-grids.h"
#include "eg-harmonics.h"
#include "eg-vector.h"

enum {
  DIRECTIONS = 48, /* enough to tell the harmonics of any one order apart */
  WIDEST_ORDER = 2 * EG_MAX_ORDER + 1,
};

/* A rotation mixes each order only with itself. */
typedef struct {
  float rows[EG_MAX_HARMONICS][WIDEST_ORDER];
} Turn;

struct EgTurner {
  int order;
  int frames;
  EgVector directions[DIRECTIONS];
  double duals[DIRECTIONS][EG_MAX_HARMONICS]; /* the pseudo-inverse of each order's harmonics */
  EgRotation head;
  Turn turn;
};

static void
find_turn (EgTurner *turner)
{
  memset (&turner->turn, 0, sizeof turner->turn);
  for (int i = 0; i < DIRECTIONS; i++) {
    double turned[EG_MAX_HARMONICS];
    eg_harmonics (turner->order, eg_unrotate (&turner->head, turner->directions[i]), turned);
    for (int order = 0; order <= turner->order; order++)
      for (int row = order * order; row < eg_harmonic_count (order); row++)
        for (int m = 0; m <= 2 * order; m++)
          turner->turn.rows[row][m] += turned[row] * turner->duals[i][order * order + m];
  }
}

EgTurner *
eg_turner_new (int order, int step_frames, const EgRotation *head)
{
  EgTurner *turner = g_new (EgTurner, 1);
  *turner = (EgTurner){ .order = order, .frames = step_frames, .head = *head };
  eg_spread_lattice (turner->directions, DIRECTIONS);
  g_autoptr (EgMatrix) sampled = eg_harmonics_matrix (order, turner->directions, DIRECTIONS);
  g_autoptr (EgMatrix) gram = eg_matrix_product (sampled, EG_ADJOINT, sampled, EG_AS_IS);
  for (int row = 0; row < gram->rows; row++)
    for (int column = 0; column < gram->columns; column++)
      EG_AT (gram, row, column) *= eg_harmonic_order (row) == eg_harmonic_order (column);
  g_autoptr (EgMatrix) inverse = eg_matrix_inverse (gram);
  g_autoptr (EgMatrix) duals = eg_matrix_product (sampled, EG_AS_IS, inverse, EG_AS_IS);
  for (int i = 0; i < DIRECTIONS; i++)
    for (int column = 0; column < duals->columns; column++)
      turner->duals[i][column] = creal (EG_AT (duals, i, column));
  find_turn (turner);
  return turner;
}

void
eg_turner_free (EgTurner *turner)
{
  g_free (turner);
}

EG_VECTORISED static void
add_faded (float from, float to, const float *fade, const float *input, int frames,
           float *restrict output)
{
  for (int i = 0; i < frames; i++)
    output[i] += (from + (to - from) * fade[i]) * input[i];
}

void
eg_turner_process (EgTurner *turner, const EgRotation *head, const float *fade, const float *input,
                   float *output)
{
  const int frames = turner->frames;
  const Turn before = turner->turn;
  if (!eg_vector_equal (head->forward, turner->head.forward) ||
      !eg_vector_equal (head->up, turner->head.up)) {
    turner->head = *head;
    find_turn (turner);
  }
  memset (output, 0, sizeof *output * frames * eg_harmonic_count (turner->order));
  for (int order = 0; order <= turner->order; order++)
    for (int row = order * order; row < eg_harmonic_count (order); row++)
      for (int m = 0; m <= 2 * order; m++)
        add_faded (before.rows[row][m], turner->turn.rows[row][m], fade,
                   input + (order * order + m) * frames, frames, output + row * frames);
}
