/* Makes a sidebar suit air or water. A row of the style class "for-air" or "for-water" shows only
 * in that medium, or while its setting is in use; and titles take the medium's words. */
#pragma once

#include <adwaita.h>

#include "eg-document.h"

/* `speed` says the speed of sound and the density. Both rows unfold when the medium turns to water.
 */
void eg_medium_rows_bind (GtkWidget *root, AdwExpanderRow *calibration, AdwExpanderRow *speed,
                          EgDocument *document);
