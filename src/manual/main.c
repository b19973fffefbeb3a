/* Prints earglobe-cli's man page or its completion. It sets no locale, so both are in English. */
#include <stdio.h>
#include <stdlib.h>

#include "eg-completion.h"
#include "eg-man-page.h"

int
main (int argc, char **argv)
{
  g_autoptr (GString) text = g_string_new (NULL);
  const char *kind = argc == 2 ? argv[1] : "";
  if (g_str_equal (kind, "man-page"))
    eg_man_page_append (text);
  else if (g_str_equal (kind, "completion"))
    eg_completion_append (text);
  else {
    fputs ("Usage: describe-cli man-page|completion\n", stderr);
    return EXIT_FAILURE;
  }
  return fputs (text->str, stdout) >= 0 && fflush (stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
