/* What a reader of a map must be told about it. */
#pragma once

#include "eg-error.h"
#include "eg-map.h"

/* Of the array's shape, aliasing, and sources that carry the same sound or do not add up. */
void eg_map_warn (const EgMap *map, const EgField *field, GPtrArray *warnings);
