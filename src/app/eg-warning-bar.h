/* Warnings, each with a button that leads to the setting that mends it. */
#pragma once

#include <adwaita.h>

#include "eg-error.h"

#define EG_TYPE_WARNING_BAR (eg_warning_bar_get_type ())
G_DECLARE_FINAL_TYPE (EgWarningBar, eg_warning_bar, EG, WARNING_BAR, AdwBin)

/* NULL for none. One that the user closes stays away until the warnings change. */
void eg_warning_bar_show (EgWarningBar *self, const GPtrArray *warnings);
