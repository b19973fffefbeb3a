#include "eg-file-order.h"

#include <stdlib.h>
#include <string.h>

typedef int (*CompareNames) (const char *a, const char *b);

static const char DIGITS[] = "0123456789";

static int
compare_naturally (const char *a, const char *b)
{
  while (*a && *b) {
    size_t length = 1;
    if (g_ascii_isdigit (*a) && g_ascii_isdigit (*b)) {
      a += strspn (a, "0");
      b += strspn (b, "0");
      length = strspn (a, DIGITS);
      if (length != strspn (b, DIGITS))
        return length < strspn (b, DIGITS) ? -1 : 1;
    }
    const int order = g_ascii_strncasecmp (a, b, length);
    if (order != 0)
      return order;
    a += length;
    b += length;
  }
  return (*a != '\0') - (*b != '\0');
}

/* As shells sort in most locales: without regard to case and punctuation (ch10, ch1, ch2). */
static int
compare_as_dictionary (const char *a, const char *b)
{
  for (;; a++, b++) {
    while (g_ascii_ispunct (*a) || *a == ' ')
      a++;
    while (g_ascii_ispunct (*b) || *b == ' ')
      b++;
    const int order = (guchar) g_ascii_tolower (*a) - (guchar) g_ascii_tolower (*b);
    if (order != 0 || *a == '\0')
      return order;
  }
}

static int
compare_entries (gconstpointer a, gconstpointer b)
{
  const char *first = *(const char *const *) a, *second = *(const char *const *) b;
  const int order = compare_naturally (first, second);
  return order != 0 ? order : strcmp (first, second);
}

static bool
is_sorted (const char *const *paths, int count, CompareNames compare)
{
  for (int i = 1; i < count; i++)
    if (compare (paths[i - 1], paths[i]) > 0)
      return false;
  return true;
}

/* Whether a number is followed by a smaller one in a name that is the same up to there. Names of
 * one length are exempt: they are padded, or hexadecimal as early AudioMoths write them. */
static bool
has_numbers_out_of_order (const char *const *paths, int count)
{
  for (int i = 1; i < count; i++) {
    const char *a = paths[i - 1], *b = paths[i];
    size_t same = 0;
    while (a[same] && a[same] == b[same])
      same++;
    while (same > 0 && g_ascii_isdigit (a[same - 1]))
      same--;
    if (strlen (a) != strlen (b) && g_ascii_isdigit (a[same]) && g_ascii_isdigit (b[same]) &&
        compare_naturally (a, b) > 0)
      return true;
  }
  return false;
}

void
eg_file_order_sort (const char **paths, int count)
{
  qsort (paths, count, sizeof *paths, compare_entries);
}

void
eg_file_order_mend (const char **paths, int count, GPtrArray *warnings)
{
  const bool from_shell = is_sorted (paths, count, strcmp) || is_sorted (paths, count, strcoll) ||
                          is_sorted (paths, count, compare_as_dictionary);
  if (!from_shell || !has_numbers_out_of_order (paths, count))
    return;
  eg_file_order_sort (paths, count);
  eg_warn (warnings,
           _ ("The %d files came in alphabetical order, with 10 before 2; they are read in the "
              "order of their numbers, from %s to %s"),
           count, paths[0], paths[count - 1]);
}
