/* Samples that a computation fetches when it needs them, from wherever its caller has them. */
#pragma once

#include "eg-error.h"

/* Writes `frames` finite frames, with zeros before the signal's start and after its end. */
typedef bool (*EgSignalFunc) (gint64 first_frame, int frames, float *samples, gpointer user_data,
                              GError **error);

/* Of [frames][channels], by one thread at a time. */
typedef struct {
  EgSignalFunc read;
  gpointer user_data;
  int channels;
} EgReader;
