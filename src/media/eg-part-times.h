/* Dates a recording's parts, and places them by their dates. `parts` are EgRecordingPart. */
#pragma once

#include "eg-parts.h"

/* By their names if all have a time there, or else by their bext chunks. */
EgTimeSource eg_parts_date (const GPtrArray *parts);

/* For dated parts. The first sorts them and leaves room for their gaps. The second is for parts
 * that follow each other regardless. */
bool eg_parts_place_by_clock (GPtrArray *parts, EgTimeSource source, GPtrArray *warnings,
                              GError **error);
void eg_parts_warn_of_gaps (const GPtrArray *parts, GPtrArray *warnings);

/* For parts that should have been dated and are not. */
void eg_parts_warn_of_undated (const GPtrArray *parts, GPtrArray *warnings);
