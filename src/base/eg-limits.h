/* Sizes beyond which input is refused at once. */
#pragma once

enum {
  EG_MAX_CHANNELS = 256,
  EG_MAX_REFERENCES = 32,
  EG_MAX_ORDER = 7,
  EG_MAX_HARMONICS = (EG_MAX_ORDER + 1) * (EG_MAX_ORDER + 1),
  EG_MAX_SERIES_ORDER = 30, /* of an array's sampled responses */
  EG_MAX_PANORAMA_PIXELS = 16384,
  EG_MAX_TAPS = 65536,
  EG_MAX_TRIANGLES = 20000,
  EG_MAX_TEXT_BYTES = 64 * 1024 * 1024,
  EG_MIN_RATE_HZ = 1000,
  EG_MAX_RATE_HZ = 1536000,
};
