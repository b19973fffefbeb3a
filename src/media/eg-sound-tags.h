/* What a sound file says about its own channels. */
#pragma once

#include "eg-ambisonics.h"
#include "eg-bands.h"

typedef enum {
  EG_CONTENT_UNKNOWN,
  EG_CONTENT_AMBISONICS,
  EG_CONTENT_CAPSULES,
  EG_CONTENT_SPS,
} EgContent;

typedef enum {
  EG_MOUNTED_UPRIGHT,
  EG_MOUNTED_UPSIDE_DOWN,
  EG_MOUNTED_END_FIRE,
  EG_MOUNTED_END_FIRE_INVERTED,
} EgMounting;

/* All zeros is a file without tags. */
typedef struct {
  EgContent content;
  EgConvention convention;     /* of Ambisonics */
  const char *preset;          /* of capsules: the array's preset name, a static string */
  EgMounting mounting;         /* of capsules */
  int usable_orders;           /* 0 unless Earglobe encoded the file */
  EgBand usable[EG_MAX_ORDER]; /* from order 1; empty for an order that is nowhere usable */
  bool simulated;              /* Earglobe's demo made it */
  int filter_inputs; /* 0, or the file is a matrix of filters, and the rest says what they give */
} EgSoundTags;

/* The tags as one readable line for a file's comment. Free with g_free. */
char *eg_sound_tags_to_text (const EgSoundTags *tags);

/* Finds such a line, or else a Zoom recorder's settings, in the text of a file, which may hold any
 * bytes. */
EgSoundTags eg_sound_tags_from_text (const char *text, int channels);
