/* Writes SECONDS of a simulated reef with calls, as 24-bit FILE. */
#include <stdlib.h>

#include "eg-reef.h"

int
main (int argc, char **argv)
{
  g_assert_true (argc == 3);
  const int seconds = (int) strtol (argv[1], NULL, 10);
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autofree EgReef *reef = eg_reef_new (seconds, 50, random);
  eg_reef_add_calls (reef, 10, random);
  eg_reef_save (reef, 0, seconds, argv[2]);
  return 0;
}
