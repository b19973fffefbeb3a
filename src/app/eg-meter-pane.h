/* A meter for each input, the read-out of one, and the tap test. */
#pragma once

#include <gtk/gtk.h>

#include "eg-recorder.h"

#define EG_TYPE_METER_PANE (eg_meter_pane_get_type ())
G_DECLARE_FINAL_TYPE (EgMeterPane, eg_meter_pane, EG, METER_PANE, GtkBox)

/* Either may be NULL. It borrows the recorder until the next call, and keeps the lines, which are
 * those of eg_input_lines. */
void eg_meter_pane_set (EgMeterPane *self, EgRecorder *recorder, GArray *lines);

/* Reads the meters anew. */
void eg_meter_pane_tick (EgMeterPane *self);
