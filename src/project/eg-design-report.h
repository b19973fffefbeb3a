/* How well designed filters do, on paper. */
#pragma once

#include "eg-design.h"
#include "eg-drawing.h"

/* Of a design that has an array. */
bool eg_design_report_save (const EgDesign *design, const char *path, GError **error);
