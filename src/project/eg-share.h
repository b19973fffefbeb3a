/* One of several runs that divide a job between them. */
#pragma once

#include "eg-settings.h"

typedef struct {
  int shard;  /* from 1 */
  int shards; /* 0 for the whole job */
} EgShare;

/* Of "K/N". */
bool eg_share_parse (const char *text, EgShare *share, GError **error);

/* Adds the settings to what tells the shards of one job from others. Files count by their content,
 * since each node of a cluster may have them in another place. */
void eg_share_sum_up (const EgSettings *settings, GChecksum *checksum);
