/* How any part of a window speaks to the user. */
#pragma once

#include <adwaita.h>

/* A passing remark, in the toast overlay of the widget's window. */
void eg_tell (GtkWidget *widget, const char *text);

/* As paragraphs, those warnings that are not among `shown`, which may be NULL. */
void eg_append_fresh_warnings (GString *text, const GPtrArray *warnings, const GPtrArray *shown);

/* A message that stays until it is dismissed. */
void eg_alert (GtkWidget *widget, const char *heading, const char *text);
