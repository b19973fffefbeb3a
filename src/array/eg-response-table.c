#include "eg-response-table.h"

EgResponseTable *
eg_response_table_new (int directions, int capsules, int frequencies)
{
  EgResponseTable *table = g_new (EgResponseTable, 1);
  *table = (EgResponseTable){
    .direction_count = directions,
    .capsule_count = capsules,
    .frequency_count = frequencies,
    .directions = g_new0 (EgVector, directions),
    .positions_m = g_new0 (EgVector, capsules),
    .frequencies_hz = g_new0 (double, frequencies),
    .values = g_malloc0_n ((size_t) directions * capsules, frequencies * sizeof (float complex)),
    .sound_speed_m_s = NAN,
    .distance_m = INFINITY,
  };
  return table;
}

void
eg_response_table_free (EgResponseTable *table)
{
  g_free (table->directions);
  g_free (table->positions_m);
  g_free (table->frequencies_hz);
  g_free (table->values);
  g_free (table->shard);
  g_free (table);
}
