/* What every test program shares. */
#pragma once

#include "eg-direction.h"
#include "eg-error.h"

/* An empty working folder that is removed at exit. */
void eg_test_enter_folder (void);

/* g_test_init, and such a folder. */
void eg_test_init (int *argc, char ***argv);

/* g_test_add_func for a case that would take minutes under ASan, where it is left out. A shorter
 * case must reach the same code. */
void eg_test_add_long (const char *path, GTestFunc test);

/* Writes a file in that folder and returns its name. A size of -1 takes the text's length. */
const char *eg_test_write (const char *name, const char *bytes, gssize size);

#define assert_near(value, expected, tolerance)                                                    \
  G_STMT_START                                                                                     \
  {                                                                                                \
    const double value_ = (value), expected_ = (expected);                                         \
    if (!(fabs (value_ - expected_) <= (tolerance)))                                               \
      g_error ("%s: %s is %.9g, expected %.9g within %g", G_STRLOC, #value, value_, expected_,     \
               (double) (tolerance));                                                              \
  }                                                                                                \
  G_STMT_END

#define assert_direction(direction, expected, tolerance_deg)                                       \
  assert_near (eg_angle_between_deg (direction, expected), 0, tolerance_deg)

/* The error is set and its message holds each word. Clears the error. */
#define assert_refusal(error, ...)                                                                 \
  eg_test_refusal (G_STRLOC, &(error), (const char *const[]){ __VA_ARGS__, NULL })
void eg_test_refusal (const char *place, GError **error, const char *const *words);

/* One of the warnings holds each word. */
#define assert_warning(warnings, ...)                                                              \
  eg_test_warning (G_STRLOC, warnings, (const char *const[]){ __VA_ARGS__, NULL })
void eg_test_warning (const char *place, const GPtrArray *warnings, const char *const *words);

#define assert_no_warning(warnings)                                                                \
  g_assert_cmpstr ((warnings)->len > 0 ? (const char *) (warnings)->pdata[0] : NULL, ==, NULL)
