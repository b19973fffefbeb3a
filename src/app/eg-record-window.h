/* The recorder: a window of its own, so that one take can be studied while the next is set up. It
 * emits "opened" with the path of a take's project that the user wants to see. */
#pragma once

#include <adwaita.h>

#define EG_TYPE_RECORD_WINDOW (eg_record_window_get_type ())
G_DECLARE_FINAL_TYPE (EgRecordWindow, eg_record_window, EG, RECORD_WINDOW, AdwApplicationWindow)

EgRecordWindow *eg_record_window_new (GtkApplication *application);
