/* Asks for an annotation's text, seconds and direction. */
#pragma once

#include <adwaita.h>

#include "eg-player.h"

/* For the chosen seconds and band, or with none chosen, for the second after the moment that the
 * player shows. A NULL direction takes that of the loudest source there. */
void eg_ask_for_annotation (GtkWidget *widget, EgDocument *document, EgPlayer *player,
                            const EgVector *direction);

/* Of the table that is shown. It can also be deleted there. */
void eg_ask_to_change_annotation (GtkWidget *widget, EgDocument *document, int index);
