/* Finds the samples in containers whose stated sizes cannot be trusted. Any bytes are safe. */
#pragma once

#include "eg-input-file.h"

typedef enum {
  EG_DAMAGE_NONE,
  EG_DAMAGE_CUT_SHORT,  /* the header promises more than there is */
  EG_DAMAGE_UNFINISHED, /* it gives no size, or too small a one */
} EgDamage;

typedef struct {
  const char *container; /* for people */
  int raw_format;        /* libsndfile's subtype and byte order; 0 unless PCM or float */
  gint64 channels;
  double rate_hz;
  gint64 frame_bytes;
  gint64 data_offset;
  gint64 data_bytes; /* as found */
  gint64 stated_bytes;
  EgDamage damage;
  gint64 mask_offset;   /* of the loudspeaker mask, or 0 */
  bool b_format;        /* it has the WAVEX Ambisonics GUID */
  char origination[19]; /* the date and time of a bext chunk, as they stand there; or empty */
} EgSoundHeader;

enum {
  EG_MAX_CHUNKS = 4096,
  EG_MAX_TAG_BYTES = 256 * 1024,
  EG_W64_HEADER_BYTES = 40,
  EG_W64_CHUNK_HEADER_BYTES = 24,
  EG_BEXT_HISTORY_OFFSET = 602,
};

/* Both are false for another kind of file, and if the format or the data chunk is missing. They
 * append the file's descriptions and comments to `text`, a line each. */
bool eg_riff_scan (const EgInputFile *file, EgSoundHeader *header, GString *text);
bool eg_caf_scan (const EgInputFile *file, EgSoundHeader *header, GString *text);

/* libsndfile's subtype for samples of this size, or 0. */
int eg_sound_subtype (bool floating, gint64 sample_bytes);

/* Appends a stretch of the file, with line ends for its zeros, up to EG_MAX_TAG_BYTES in all. */
void eg_sound_append_text (const EgInputFile *file, gint64 offset, gint64 size, GString *text);

/* Refuses what is beyond eg-limits.h. */
bool eg_sound_check_limits (const char *path, gint64 channels, double rate_hz, GError **error);
