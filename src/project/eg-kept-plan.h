/* A whole plan, with the encoders that other recordings may need again kept in the cache. */
#pragma once

#include "eg-plan.h"

/* With `heard`, which may be NULL, each line is steered at the centre of its energy and silent ones
 * are left out. The result does not depend on what the cache holds. The grid must outlive it. */
EgPlan *eg_kept_plan_new (const EgLines *grid, int channels, const EgPlanParams *params,
                          const EgCrossSpectra *heard);
