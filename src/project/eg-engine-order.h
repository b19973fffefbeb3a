/* The sound of one engine order, by the recording's tachometer. */
#pragma once

#include "eg-input.h"
#include "eg-order-filter.h"

typedef struct {
  double order;
  double least_rpm;
  double most_rpm;
  EgBand band; /* that holds the order at every speed */
  EgShaft *shaft;
} EgEngineOrder;

/* Reads the tachometer, and cuts the input's seconds to those between its first and last pulse. */
EgEngineOrder *eg_engine_order_new (EgInput *input, const EgSettings *settings,
                                    const EgProgress *progress, GPtrArray *warnings,
                                    GError **error);
void eg_engine_order_free (EgEngineOrder *engine);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgEngineOrder, eg_engine_order_free)

/* Of the same input. Both must outlive the result. */
EgOrderFilter *eg_engine_order_filter (const EgEngineOrder *engine, EgInput *input);
