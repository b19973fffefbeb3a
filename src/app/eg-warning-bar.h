/* Warnings, each with a button that leads to the setting that mends it. */
#pragma once

#include <adwaita.h>

#include "eg-error.h"

#define EG_TYPE_WARNING_BAR (eg_warning_bar_get_type ())
G_DECLARE_FINAL_TYPE (EgWarningBar, eg_warning_bar, EG, WARNING_BAR, AdwBin)

/* Either may be NULL. A misfit of the array comes first, with a button to its page. A bar that the
 * user closes stays away until its lines change. */
void eg_warning_bar_show (EgWarningBar *self, const char *misfit, const GPtrArray *warnings);
