/* The channel orders and gains in which Ambisonics is stored. */
#pragma once

#include "eg-harmonics.h"

typedef enum {
  EG_AMBIX, /* ACN, SN3D */
  EG_N3D,   /* ACN, N3D */
  EG_FUMA,  /* Furse–Malham: W X Y Z R S T U V K L M N O P Q, maxN, W at −3 dB */
} EgConvention;

enum {
  EG_MAX_FUMA_ORDER = 3
};

/* The order that has this many channels, or -1. */
int eg_ambisonic_order (int channels);

/* The matrix from stored channels to N3D harmonics. */
EgMatrix *eg_convention_to_n3d (EgConvention convention, int order);

/* Of a matrix whose rows give N3D harmonics. */
void eg_rows_to_sn3d (EgMatrix *n3d);

/* Its name for people, and its word for --input. */
const char *eg_convention_label (EgConvention convention);
const char *eg_convention_word (EgConvention convention);
