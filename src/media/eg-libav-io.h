/* Shows libavformat an open file, and keeps the system's errors, which it drops. */
#pragma once

#include <libavformat/avio.h>

#include "eg-input-file.h"

typedef struct {
  const EgInputFile *input;
  AVIOContext *context;
  gint64 position;
  int failure; /* an errno, or 0 */
} EgLibavIo;

/* Borrows the input. `io` must stay in place until it is cleared. False without memory. */
bool eg_libav_io_open (EgLibavIo *io, const EgInputFile *input, int buffer_bytes);
void eg_libav_io_clear (EgLibavIo *io);

/* Keeps libav's own messages from the terminal. Thread-safe. */
void eg_libav_silence (void);
