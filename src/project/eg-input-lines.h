/* What is plugged into each of a device's inputs, as the settings say. */
#pragma once

#include "eg-settings.h"

typedef enum {
  EG_LINE_OTHER,
  EG_LINE_ARRAY,
  EG_LINE_REFERENCE,
} EgLineRole;

typedef struct {
  EgLineRole role;
  char *name;  /* "Capsule 3", "engine", "Input 9" */
  char *place; /* of a capsule as it is mounted, in words and degrees; or NULL */
  bool is_hydrophone;
  char *unit;        /* of a reference that has a sensitivity; or NULL */
  double full_scale; /* in that unit */
} EgInputLine;

/* Whether they name an array or a kind of Ambisonics. Nothing is assumed of a device. */
static inline bool
eg_settings_name_content (const EgSettings *settings)
{
  return eg_settings_has (settings, EG_SET_ARRAY) || eg_settings_has (settings, EG_SET_INPUT) ||
         eg_settings_has (settings, EG_SET_FILTERS);
}

/* Of EgInputLine, one for each input. Refuses settings that do not fit the inputs. `device` is for
 * messages. */
GArray *eg_input_lines (const EgSettings *settings, const char *device, int inputs, int rate_hz,
                        GPtrArray *warnings, GError **error);

/* "−23.5 dBFS", or "0.12 g rms". Free with g_free. */
char *eg_input_line_level (const EgInputLine *line, double mean_square);
