/* earglobe-cli(1) in roff, from the tables of commands and settings. */
#pragma once

#include <glib.h>

void eg_man_page_append (GString *page);
