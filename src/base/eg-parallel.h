/* The engine's one pool of threads. */
#pragma once

#include <glib.h>

typedef void (*EgParallelFunc) (int index, gpointer user_data);

/* Bounds the threads of every later loop in the process; 0 means one a processor. */
void eg_parallel_set_threads (int threads);

/* The bound in force, for libraries that run threads of their own. */
int eg_parallel_threads (void);

/* Makes the loops of the calling thread run without helpers, or with them again. Short loops then
 * take less processor time. */
void eg_parallel_work_alone (gboolean is_alone);

/* For a loop of the calling thread: the bound, or 1 if it works alone. */
int eg_parallel_threads_at_hand (void);

/* Calls `work` once for each index below `count`, in any order, and returns when all are done. The
 * caller takes part, so loops may nest and may run from several threads at once. */
void eg_parallel_for (int count, EgParallelFunc work, gpointer user_data);

/* Calls `own` on this thread, and `other` meanwhile on a helper or else afterwards; both with the
 * index 0. */
void eg_parallel_beside (EgParallelFunc own, EgParallelFunc other, gpointer user_data);

/* The same as eg_parallel_for in two steps, between which the caller is free. Without helpers the
 * first does it all and returns NULL, which the second takes. */
typedef struct EgLoop EgLoop;
EgLoop *eg_parallel_start (int count, EgParallelFunc work, gpointer user_data);
void eg_parallel_finish (EgLoop *loop);
