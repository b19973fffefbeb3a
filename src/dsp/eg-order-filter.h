/* Keeps the part of a sound that repeats a given number of times in each turn of a shaft.
 *
 * Its amplitude is measured under Hann windows of eight turns, in angle rather than time. So the
 * filter follows any change of speed, and has zeros at every other whole, half and quarter order.
 */
#pragma once

#include "eg-reader.h"
#include "eg-shaft.h"

enum {
  EG_ORDER_WINDOW_TURNS = 8
};

typedef struct EgOrderFilter EgOrderFilter;

/* The shaft has made at least a window's turns. It and the reader's data must outlive the result.
 */
EgOrderFilter *eg_order_filter_new (const EgShaft *shaft, double order, EgReader sound);
void eg_order_filter_free (EgOrderFilter *filter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgOrderFilter, eg_order_filter_free)

/* For frames between the shaft's first pulse and its last.
 *
 * samples: [frames][sound.channels], written
 */
bool eg_order_filter_read (EgOrderFilter *filter, gint64 first_frame, int frames, float *samples,
                           GError **error);
