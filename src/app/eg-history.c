#include "eg-history.h"

enum {
  MOST_TABLE_BYTES = 512 << 20, /* in all steps together, of which each may have its own table */
};

struct EgHistory {
  GPtrArray *states;
  int now;
  EgSettings *saved; /* or NULL */
};

static bool
are_equal (const EgSettings *a, const EgSettings *b)
{
  return eg_settings_agree_in (a, b, EG_ALL_GROUPS);
}

EgHistory *
eg_history_new (EgSettings *settings)
{
  EgHistory *history = g_new (EgHistory, 1);
  *history = (EgHistory){ g_ptr_array_new_with_free_func ((GDestroyNotify) eg_settings_free), 0,
                          eg_settings_copy (settings) };
  g_ptr_array_add (history->states, settings);
  return history;
}

void
eg_history_free (EgHistory *history)
{
  g_ptr_array_unref (history->states);
  g_clear_pointer (&history->saved, eg_settings_free);
  g_free (history);
}

const EgSettings *
eg_history_now (const EgHistory *history)
{
  return history->states->pdata[history->now];
}

bool
eg_history_add (EgHistory *history, EgSettings *settings)
{
  if (are_equal (settings, eg_history_now (history))) {
    eg_settings_free (settings);
    return false;
  }
  g_ptr_array_set_size (history->states, ++history->now);
  g_ptr_array_add (history->states, settings);
  const char *table = eg_settings_text (settings, EG_SET_ANNOTATION_TEXT);
  const int most_steps = (int) MAX (1, MOST_TABLE_BYTES / (1 + (table ? strlen (table) : 0)));
  if (history->now > most_steps) {
    g_ptr_array_remove_range (history->states, 0, history->now - most_steps);
    history->now = most_steps;
  }
  return true;
}

void
eg_history_amend (EgHistory *history, EgSettings *settings)
{
  eg_settings_free (history->states->pdata[history->now]);
  history->states->pdata[history->now] = settings;
}

bool
eg_history_can_move (const EgHistory *history, int steps)
{
  return history->now + steps >= 0 && history->now + steps < (int) history->states->len;
}

void
eg_history_move (EgHistory *history, int steps)
{
  if (eg_history_can_move (history, steps))
    history->now += steps;
}

void
eg_history_set_saved (EgHistory *history, bool is_saved)
{
  g_clear_pointer (&history->saved, eg_settings_free);
  history->saved = is_saved ? eg_settings_copy (eg_history_now (history)) : NULL;
}

bool
eg_history_is_modified (const EgHistory *history)
{
  return !history->saved || !are_equal (history->saved, eg_history_now (history));
}
