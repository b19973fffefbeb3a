/* Progress on standard error, and Ctrl-C. */
#pragma once

#include "eg-progress.h"

/* Progress that shows if standard error is a terminal, and is cancelled by SIGINT, SIGTERM and
 * SIGHUP, so that a job can remove what it has half written. Only work that
 * `ends_by_interrupt` writes anything after that. */
EgProgress eg_terminal_begin (bool ends_by_interrupt);

/* On a terminal only: a line in place of the progress, and a warning above it. */
void eg_terminal_status (const char *line);
void eg_terminal_remark (const char *warning);

/* Wipes the progress line. */
void eg_terminal_end (EgProgress *progress);
