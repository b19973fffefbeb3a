/* How a job reports progress and learns that it should stop. */
#pragma once

#include <gio/gio.h>
#include <stdbool.h>

/* Called on the job's own thread with the fraction done, 0 to 1. */
typedef void (*EgProgressFunc) (double fraction, gpointer user_data);

/* All zeros is valid: no reports and no cancelling. */
typedef struct {
  GCancellable *cancellable;
  EgProgressFunc report;
  gpointer user_data;
  double done_before; /* the fractions of the whole job before and after this part of it */
  double left_after;
} EgProgress;

/* For a job that another thread watches: it stores thousandths, atomically. */
EgProgress eg_progress_watched (GCancellable *cancellable, int *permille);

/* The progress of the step that spans `from` to `to` of `whole`, which may be NULL. */
EgProgress eg_progress_part (const EgProgress *whole, double from, double to);

/* Reports. Returns false, with G_IO_ERROR_CANCELLED, if the job should stop. */
bool eg_progress_update (const EgProgress *progress, double fraction, GError **error);
