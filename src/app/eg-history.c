#include "eg-history.h"

struct EgHistory {
  GPtrArray *states;
  int now;
  EgSettings *saved; /* or NULL */
};

static bool
are_equal (const EgSettings *a, const EgSettings *b)
{
  return eg_settings_agree_in (a, b, ~0U);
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
  return true;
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
