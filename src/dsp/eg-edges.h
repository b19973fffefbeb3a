/* Softens the cut at either end of a stream.
 *
 * A cut through loud rumble or a tone is a step, whose energy lies in every band. A plain fade
 * would cure that but lose a click near the end. So only what linear prediction can continue is
 * faded, across the cut and at constant power, and all else stays as it is. */
#pragma once

typedef enum {
  EG_EDGE_START = -1,
  EG_EDGE_END = 1,
} EgEdge;

/* Changes up to `reach` samples inside the cut, and as many outside it, which are zeros.
 *
 * outermost: the stream's first or last sample; `available` samples lie inward from there
 */
void eg_edge_soften (float *outermost, EgEdge edge, int available, int reach);
