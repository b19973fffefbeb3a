/* The formats in which other players take a scene. */
#pragma once

#include "eg-ambisonics.h"

typedef enum {
  EG_EXCHANGE_AMBIX = EG_AMBIX,
  EG_EXCHANGE_N3D = EG_N3D,
  EG_EXCHANGE_FUMA = EG_FUMA,
  EG_EXCHANGE_MACH1,
  EG_EXCHANGE_TBE,
} EgExchange;

/* For people. */
const char *eg_exchange_label (EgExchange format);

/* The highest order that it holds. */
int eg_exchange_order (EgExchange format);

/* [the format's channels][AmbiX of this order], which is at most that. */
EgMatrix *eg_exchange_matrix (EgExchange format, int order);
