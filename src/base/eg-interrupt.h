/* Ctrl-C, SIGTERM and SIGHUP, taken so that they leave no half-written output. */
#pragma once

#include <gio/gio.h>
#include <stdbool.h>

/* Call it once. A signal cancels, and the same signal again ends the program; without a
 * cancellable the first does. SIGXFSZ becomes a write that fails.
 *
 * is_a_stop: the signal is the usual end of the work, after which outputs may still be committed
 */
void eg_interrupt_watch (GCancellable *cancellable, bool is_a_stop);
