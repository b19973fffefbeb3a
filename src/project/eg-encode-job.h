/* Capsule signals, or Ambisonics of another convention, to a file of AmbiX or SPS. */
#pragma once

#include "eg-input.h"

typedef struct {
  int order;
  bool is_sps;
  int channels;
  int taps;
  gint64 frames;
  int usable_orders; /* 0 where the input was Ambisonics of unknown quality */
  EgBand usable[EG_MAX_ORDER];
} EgEncodeResult;

/* The output is as long as the input, with the filters' latency removed. */
bool eg_encode_job (const EgSettings *settings, const char *path, EgEncodeResult *result,
                    const EgProgress *progress, GPtrArray *warnings, GError **error);
