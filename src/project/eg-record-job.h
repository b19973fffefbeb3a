/* Records a take: a folder with the sound, a file for each camera, a log and a project. All of it
 * opens at any moment, whatever ends the take. */
#pragma once

#include "eg-input-lines.h"
#include "eg-progress.h"
#include "eg-recorder.h"

typedef struct {
  double recorded_s;
  double disk_left_s;  /* or NAN */
  GPtrArray *warnings; /* that hold now; it never changes, and may be kept by reference */
} EgTakeStatus;

/* Called on the job's thread, several times a second. */
typedef void (*EgTakeWatchFunc) (const EgTakeStatus *status, gpointer user_data);

typedef struct {
  const char *folder;
  const EgSettings *settings; /* without a recording */
  EgRecorder *recorder;
  GPtrArray *cameras;    /* of EgCameraFeed */
  double duration_s;     /* or INFINITY */
  GCancellable *stop;    /* which is no failure */
  EgTakeWatchFunc watch; /* or NULL */
  gpointer user_data;
} EgTakePlan;

/* NULL is INFINITY. */
bool eg_take_duration_parse (const char *text, double *duration_s, GError **error);

typedef struct {
  char *project;
  char *sound;
  EgTakeLog *log;
  GArray *lines; /* of EgInputLine */
  EgMeter *meter;
} EgTakeResult;

void eg_take_result_free (EgTakeResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgTakeResult, eg_take_result_free)

/* Fails only where there is no sound to keep, and then leaves no files. The log says whether a take
 * ended early. `progress` is that of aligning the cameras afterwards, and cancelling it leaves them
 * aligned by the clock. */
EgTakeResult *eg_record_job (const EgTakePlan *plan, const EgProgress *progress,
                             GPtrArray *warnings, GError **error);
