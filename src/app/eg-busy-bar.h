/* Progress with a button to cancel, over a view. Work that is soon done never shows it. */
#pragma once

#include <gtk/gtk.h>

#define EG_TYPE_BUSY_BAR (eg_busy_bar_get_type ())
G_DECLARE_FINAL_TYPE (EgBusyBar, eg_busy_bar, EG, BUSY_BAR, GtkBox)

/* Returns the fraction that is done and names the work, or returns NAN while there is none. */
typedef double (*EgBusyFunc) (GtkWidget *owner, const char **text);

/* Asks the owner, which holds the bar, from now on. NULL ends that. */
void eg_busy_bar_watch (EgBusyBar *self, EgBusyFunc ask, GtkWidget *owner,
                        const char *cancel_action);
