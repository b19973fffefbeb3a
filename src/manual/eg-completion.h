/* Bash's completion for earglobe-cli, from the tables of commands, settings and presets. */
#pragma once

#include <glib.h>

void eg_completion_append (GString *script);
