/* How much memory a job may plan with. */
#pragma once

/* The least of what the system has free, and what the process's control groups and its limit of
 * address space leave; clusters and containers set those. */
double eg_memory_free_bytes (void);
