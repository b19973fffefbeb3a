#include "eg-terminal.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "eg-disk-time.h"
#include "eg-interrupt.h"

enum {
  BAR_WIDTH = 40,
  LINE_WIDTH = 72,
};

static const double REDRAW_S = 0.25;
static const double PACE_S = 4; /* the time left follows the pace of one to two such spans */

typedef struct {
  double time_s;
  double fraction;
} Mark;

static struct {
  bool is_shown;
  double shown_s;
  Mark older, newer;
} bar;

static char *
time_left (Mark now)
{
  if (now.time_s - bar.newer.time_s > PACE_S && now.fraction > bar.newer.fraction) {
    bar.older = bar.newer;
    bar.newer = now;
  }
  const double spent_s = now.time_s - bar.older.time_s, done = now.fraction - bar.older.fraction;
  if (spent_s < 1 || done <= 0)
    return g_strdup ("");
  return g_strdup_printf (_ ("%s left"),
                          eg_clock_text (ceil ((1 - now.fraction) * spent_s / done)).text);
}

static void
show (double fraction, G_GNUC_UNUSED gpointer unused)
{
  const Mark now = { (double) g_get_monotonic_time () / G_USEC_PER_SEC, CLAMP (fraction, 0, 1) };
  if (!bar.is_shown || now.fraction < bar.newer.fraction)
    bar.older = bar.newer = now;
  else if (now.time_s - bar.shown_s < REDRAW_S)
    return;
  bar.is_shown = true;
  bar.shown_s = now.time_s;
  g_autofree char *filled = g_strnfill ((int) (now.fraction * BAR_WIDTH), '#');
  g_autofree char *left = time_left (now);
  fprintf (stderr, "\r[%-*s] %3d%%  %-*s", BAR_WIDTH, filled, (int) (100 * now.fraction),
           LINE_WIDTH - BAR_WIDTH - 9, left);
}

void
eg_terminal_status (const char *line)
{
  const double now_s = (double) g_get_monotonic_time () / G_USEC_PER_SEC;
  if (!isatty (STDERR_FILENO) || (bar.is_shown && now_s - bar.shown_s < REDRAW_S))
    return;
  bar.is_shown = true;
  bar.shown_s = now_s;
  bar.older = bar.newer = (Mark){ now_s, 0 };
  g_autofree char *cut = g_utf8_substring (line, 0, MIN (g_utf8_strlen (line, -1), LINE_WIDTH));
  fprintf (stderr, "\r%s%*s", cut, LINE_WIDTH - (int) g_utf8_strlen (cut, -1), "");
}

static void
wipe (void)
{
  if (bar.is_shown)
    fprintf (stderr, "\r%*s\r", LINE_WIDTH, "");
  bar.is_shown = false;
}

void
eg_terminal_remark (const char *warning)
{
  wipe ();
  if (isatty (STDERR_FILENO))
    fprintf (stderr, _ ("Warning: %s\n"), warning);
}

EgProgress
eg_terminal_begin (bool ends_by_interrupt)
{
  GCancellable *cancellable = g_cancellable_new ();
  eg_interrupt_watch (cancellable, ends_by_interrupt);
  return (EgProgress){ .cancellable = cancellable, .report = isatty (STDERR_FILENO) ? show : NULL };
}

void
eg_terminal_end (EgProgress *progress)
{
  wipe ();
  g_clear_object (&progress->cancellable);
}
