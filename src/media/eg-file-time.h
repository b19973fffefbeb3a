/* When a file began, on its recorder's clock. Times are seconds since 1970 without leap seconds, or
 * NAN, and never depend on this computer's time zone. */
#pragma once

#include "eg-number.h"

typedef enum {
  EG_TIME_UNKNOWN,
  EG_TIME_FROM_NAME,
  EG_TIME_FROM_BEXT,
} EgTimeSource;

/* The digits of the date and time in a file's name, or NULL. Free with g_free. */
char *eg_file_time_stamp (const char *path);

/* That time. Only an ISO 8601 zone after it is taken off. */
double eg_file_name_time_s (const char *path);

/* Of "2019-09-20 16:38:58.25" with any separators, and perhaps a zone. */
double eg_time_parse_s (const char *text);

/* "2019-09-20T16:38:58.250Z", or empty for NAN. */
EgNumberText eg_utc_text (double time_s);
