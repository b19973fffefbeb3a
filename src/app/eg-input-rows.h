/* The rows that choose a desk's sound input: the device, how many inputs, and the rate. */
#pragma once

#include <adwaita.h>

#include "eg-desk.h"

#define EG_TYPE_INPUT_ROWS (eg_input_rows_get_type ())
G_DECLARE_FINAL_TYPE (EgInputRows, eg_input_rows, EG, INPUT_ROWS, AdwPreferencesGroup)

/* The desk must outlive the rows' window. */
void eg_input_rows_set_desk (EgInputRows *self, EgDesk *desk);
