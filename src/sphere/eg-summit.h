/* A map's highest cell with its neighbours, and where the top lies between them. */
#pragma once

#include <stdbool.h>

#include "eg-direction.h"

typedef struct {
  int cell;
  double around[3][3]; /* [rows][columns]; of a pole's, only the middle counts */
} EgSummit;

/* Of a map that is smooth from cell to cell. */
EgVector eg_summit_of_smooth (const EgSummit *summit);

/* Of a map whose reciprocal is smooth, however sharp its peak. Returns false on a ridge and near
 * the poles. */
bool eg_summit_of_sharp (const EgSummit *summit, EgVector *direction);
