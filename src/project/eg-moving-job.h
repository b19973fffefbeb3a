/* The maps of a recording from moment to moment. An object serves one thread at a time. */
#pragma once

#include "eg-map-job.h"

typedef struct EgMovingJob EgMovingJob;

/* First makes the still map of all the chosen seconds, which finds faulty channels and what the
 * band needs. The progress's cancellable must outlive the result. */
EgMovingJob *eg_moving_job_new (const EgSettings *settings, const EgProgress *progress,
                                GPtrArray *warnings, GError **error);
void eg_moving_job_free (EgMovingJob *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgMovingJob, eg_moving_job_free)

/* The same maps for another thread, or NULL where the recording can be read only once, as with
 * references. The job must outlive the result. */
EgMovingJob *eg_moving_job_twin (const EgMovingJob *job);

/* The seconds that have maps. */
void eg_moving_job_span (const EgMovingJob *job, double *from_s, double *to_s);

EgMapResult *eg_moving_job_overall (const EgMovingJob *job);
const EgHealth *eg_moving_job_health (const EgMovingJob *job);

/* The seconds in each map: as set, or more where the band or the array needs more. */
double eg_moving_job_average_s (const EgMovingJob *job);

/* The brief map of the sound around a time on the recording's clock. It is NULL for silence and
 * outside the chosen seconds. Times that ascend in small steps are the quickest. */
bool eg_moving_job_map (EgMovingJob *job, double time_s, EgMap **map, GError **error);

/* The same unpainted, at many times, which is much quicker.
 *
 * maps: [count], written
 */
bool eg_moving_job_numbers (EgMovingJob *job, const double *times_s, int count, EgMap **maps,
                            GError **error);

/* Makes the next map independent of those before it, to the last bit. */
void eg_moving_job_forget (EgMovingJob *job);

/* The level of the highest top that a map between these times reaches; -INFINITY for silence. */
bool eg_moving_job_top_db (EgMovingJob *job, double from_s, double to_s, double *top_db,
                           const EgProgress *progress, GError **error);

/* CSV with the strongest source `fps` times a second. docs/formats.md has its columns. */
bool eg_moving_job_save_track (EgMovingJob *job, double fps, const char *path,
                               const EgProgress *progress, GError **error);
