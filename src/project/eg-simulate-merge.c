#include "eg-simulate-merge.h"

#include <string.h>

#include "eg-sofa.h"

static const char SHARD_MARK[] = "Earglobe simulation, version 1";

typedef enum {
  MARK,
  SHARE,
  CHECKSUM,
  TITLE,
  COMMENT,
  LINES,
} Line;

typedef struct {
  const char *path;
  EgResponseTable *table;
  GStrv lines;
  EgShare share;
} Shard;

bool
eg_simulation_write (const char *path, EgResponseTable *table, const EgSimulationLabel *label,
                     EgSimulateResult *result, GError **error)
{
  if (label->share.shards > 0)
    table->shard =
        g_strdup_printf ("%s\n%d/%d\n%s\n%s\n%s", SHARD_MARK, label->share.shard,
                         label->share.shards, label->checksum, label->title, label->comment);
  result->capsules = table->capsule_count;
  result->directions = table->direction_count;
  result->frequencies = table->frequency_count;
  result->low_hz = table->frequencies_hz[0];
  result->high_hz = table->frequencies_hz[table->frequency_count - 1];
  result->sound_speed_m_s = table->sound_speed_m_s;
  result->distance_m = table->distance_m;
  return eg_sofa_write_table (path, table, label->title, label->comment, error);
}

static void
shard_clear (gpointer data)
{
  Shard *shard = data;
  g_clear_pointer (&shard->table, eg_response_table_free);
  g_strfreev (shard->lines);
}

static bool
read_shard (Shard *shard, GPtrArray *warnings, GError **error)
{
  shard->table = eg_sofa_read_table (shard->path, warnings, error);
  if (!shard->table)
    return false;
  shard->lines = g_strsplit (shard->table->shard ? shard->table->shard : "", "\n", LINES);
  return (g_strv_length (shard->lines) == LINES && g_str_equal (shard->lines[MARK], SHARD_MARK) &&
          eg_share_parse (shard->lines[SHARE], &shard->share, NULL)) ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s is no shard that this release can merge; “simulate --shard K/N” writes "
                     "them"),
                  shard->path);
}

static int
compare_shards (gconstpointer a, gconstpointer b)
{
  const Shard *left = a, *right = b;
  return left->share.shard - right->share.shard;
}

/* shards: [count], in order */
static bool
check_shards (const Shard *shards, int count, GError **error)
{
  for (int i = 1; i < count; i++) {
    if (!g_str_equal (shards[i].lines[CHECKSUM], shards[0].lines[CHECKSUM]) ||
        shards[i].share.shards != shards[0].share.shards ||
        shards[i].table->direction_count != shards[0].table->direction_count ||
        shards[i].table->capsule_count != shards[0].table->capsule_count)
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("%s and %s are of different simulations; all shards need the same mesh, "
                         "options, N and release"),
                      shards[0].path, shards[i].path);
    if (shards[i].share.shard == shards[i - 1].share.shard)
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s and %s are both shard %s; leave one out"),
                      shards[i - 1].path, shards[i].path, shards[i].lines[SHARE]);
  }
  const int all = shards[0].share.shards;
  int missing = 1;
  while (missing <= count && shards[missing - 1].share.shard == missing)
    missing++;
  return count == all ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("Only %d of %d shards are given; the first that is missing is --shard %d/%d"),
                  count, all, missing, all);
}

static EgResponseTable *
join (const Shard *shards, int count)
{
  const EgResponseTable *first = shards[0].table;
  int frequencies = 0;
  for (int i = 0; i < count; i++)
    frequencies += shards[i].table->frequency_count;
  EgResponseTable *whole =
      eg_response_table_new (first->direction_count, first->capsule_count, frequencies);
  memcpy (whole->directions, first->directions, first->direction_count * sizeof (EgVector));
  memcpy (whole->positions_m, first->positions_m, first->capsule_count * sizeof (EgVector));
  whole->sound_speed_m_s = first->sound_speed_m_s;
  whole->distance_m = first->distance_m;
  for (int i = 0, at = 0; i < count; at += shards[i++].table->frequency_count) {
    const EgResponseTable *part = shards[i].table;
    memcpy (whole->frequencies_hz + at, part->frequencies_hz,
            part->frequency_count * sizeof (double));
    for (int direction = 0; direction < part->direction_count; direction++)
      for (int capsule = 0; capsule < part->capsule_count; capsule++)
        memcpy (EG_TABLE_RESPONSE (whole, direction, capsule) + at,
                EG_TABLE_RESPONSE (part, direction, capsule),
                part->frequency_count * sizeof (float complex));
  }
  return whole;
}

bool
eg_simulate_merge (const char *const *shards, const char *output, EgSimulateResult *result,
                   GPtrArray *warnings, GError **error)
{
  const int count = (int) g_strv_length ((char **) shards);
  g_autoptr (GArray) list = g_array_new (FALSE, TRUE, sizeof (Shard));
  g_array_set_clear_func (list, shard_clear);
  g_array_set_size (list, count);
  Shard *read = &g_array_index (list, Shard, 0);
  for (int i = 0; i < count; i++) {
    read[i].path = shards[i];
    if (!read_shard (&read[i], warnings, error))
      return false;
  }
  g_array_sort (list, compare_shards);
  if (!check_shards (read, count, error))
    return false;
  g_autoptr (EgResponseTable) whole = join (read, count);
  const EgSimulationLabel label = { .title = read->lines[TITLE], .comment = read->lines[COMMENT] };
  *result = (EgSimulateResult){ 0 };
  return eg_simulation_write (output, whole, &label, result, error);
}
