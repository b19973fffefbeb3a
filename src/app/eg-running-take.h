/* The record job on another thread, as the main one sees it. It emits "ended" with its EgTakeResult
 * or NULL, its warnings, and its GError or NULL. The program does not end before that. */
#pragma once

#include "eg-record-job.h"

#define EG_TYPE_RUNNING_TAKE (eg_running_take_get_type ())
G_DECLARE_FINAL_TYPE (EgRunningTake, eg_running_take, EG, RUNNING_TAKE, GObject)

/* Copies the plan, whose `stop` and `watch` it sets itself. */
EgRunningTake *eg_running_take_new (const EgTakePlan *plan);

void eg_running_take_stop (EgRunningTake *self);

/* The caller lets go of its warnings. */
EgTakeStatus eg_running_take_status (EgRunningTake *self);
