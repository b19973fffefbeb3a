/* A document's settings after each edit, for undo and redo. */
#pragma once

#include "eg-settings.h"

typedef struct EgHistory EgHistory;

/* Takes over the settings, which count as saved. */
EgHistory *eg_history_new (EgSettings *settings);
void eg_history_free (EgHistory *history);

const EgSettings *eg_history_now (const EgHistory *history);

/* Takes over the settings. Returns whether they differ from those of now. */
bool eg_history_add (EgHistory *history, EgSettings *settings);

/* The same in place of those of now, so that it is no step of its own. */
void eg_history_amend (EgHistory *history, EgSettings *settings);

/* By −1 to undo, and by 1 to redo. */
bool eg_history_can_move (const EgHistory *history, int steps);
void eg_history_move (EgHistory *history, int steps);

/* Whether the settings of now are stored somewhere, or nowhere whatever is undone. */
void eg_history_set_saved (EgHistory *history, bool is_saved);
bool eg_history_is_modified (const EgHistory *history);
