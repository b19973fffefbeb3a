#include "eg-cell.h"

#include <glib.h>
#include <string.h>

/* With a decimal point or comma. Raven parts the values of a contour by semicolons. */
static bool
is_numbers (const char *text)
{
  g_autofree char *copy = g_strdelimit (g_strdup (text), ",", '.');
  for (char *at = copy, *end = NULL; *at; at = end + (*end == ';')) {
    g_ascii_strtod (at, &end);
    if (end == at)
      return false;
    end += g_str_has_prefix (end, "°") ? strlen ("°") : 0;
    end += strspn (end, " \t\r\n");
    if (*end && *end != ';')
      return false;
  }
  return true;
}

bool
eg_cell_is_formula (const char *cell)
{
  const char *start = cell + strspn (cell, "'\" \t\r\n");
  return *start && strchr ("=+-@", *start) && start[1] && !is_numbers (start);
}
