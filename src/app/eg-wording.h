/* The engine's messages name options of the command line; the window names its controls instead.
 * A row for an option that is no setting has that as its widget name, as "--device". */
#pragma once

#include <adwaita.h>

#include "eg-setting-table.h"

/* For the window of `widget`. Free with g_free.
 *
 * mend: NULL, or written: the first setting that it names and that window has, or EG_SETTINGS
 */
char *eg_reword (GtkWidget *widget, const char *message, EgSettingId *mend);

/* Makes a button show the control of a setting, or hides it for EG_SETTINGS. */
void eg_offer_mending (GtkButton *button, EgSettingId id);

/* Unfolds the control and gives it the focus. */
void eg_reveal_control (GtkWidget *widget, EgSettingId id);
