/* Leads from a recording of a known sound to a calibration, which the document then uses. */
#pragma once

#include <adwaita.h>

#include "eg-document.h"

#define EG_TYPE_CALIBRATE_DIALOG (eg_calibrate_dialog_get_type ())
G_DECLARE_FINAL_TYPE (EgCalibrateDialog, eg_calibrate_dialog, EG, CALIBRATE_DIALOG, AdwWindow)

GtkWindow *eg_calibrate_dialog_new (GtkWindow *parent, EgDocument *document);
