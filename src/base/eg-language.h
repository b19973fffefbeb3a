/* The language of messages. */
#pragma once

/* Finds the catalogues: those of the build folder that the program lies in, or else the installed
 * ones. Call it after setlocale and before the first message, when GLib decides for good whether
 * to translate. */
void eg_language_init (void);
