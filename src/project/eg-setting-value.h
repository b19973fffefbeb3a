/* Reads a setting's text. */
#pragma once

#include "eg-error.h"
#include "eg-limits.h"
#include "eg-rig.h"
#include "eg-setting-table.h"

typedef struct {
  double numbers[EG_MAX_LENSES]; /* NAN for an open end */
  int number_count;              /* of a list */
  int choice;                    /* 1 for a flag that is on */
  int channel_count;
  int channels[EG_MAX_CHANNELS]; /* from 0 */
} EgValue;

/* NULL gives a value that holds nothing. The error names the option and what it takes. */
bool eg_value_parse (const EgSetting *setting, const char *text, EgValue *value, GError **error);
