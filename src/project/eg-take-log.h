/* What happened while a take was recorded. It lies beside the sound, and whoever opens that is told
 * of it. docs/formats.md has the file. */
#pragma once

#include "eg-json.h"

#define EG_TAKE_LOG_ENDING ".take.json"

typedef enum {
  EG_TAKE_UNFINISHED, /* as long as it runs, and so for ever if the recorder is killed */
  EG_TAKE_STOPPED,
  EG_TAKE_WRITE_FAILED,
  EG_TAKE_DEVICE_LOST,
  EG_TAKE_ENDINGS,
} EgTakeEnding;

/* Silence stands in for the lost sound. */
typedef struct {
  double at_s;
  double lost_s; /* 0 where the device reported an overrun that cost no time */
} EgOverrun;

/* Times are the take's. */
typedef struct {
  char *file;     /* its name in the take's folder */
  char *source;   /* without a password */
  double start_s; /* NAN without a picture */
  double last_s;
  double missed_s;
  double first_pause_s;
  bool is_aligned_by_sound;
  char *failure; /* or NULL */
} EgLoggedCamera;

/* It owns its texts. */
typedef struct {
  char *started; /* ISO 8601, with the zone */
  char *device;
  int inputs;
  int rate_hz;
  double duration_s;
  EgTakeEnding ending;
  char *cause;          /* of a failure, or NULL */
  double silent_from_s; /* since when every input is exactly 0; or NAN */
  GArray *overruns;     /* of EgOverrun */
  GArray *cameras;      /* of EgLoggedCamera */
} EgTakeLog;

EgTakeLog *eg_take_log_new (void);
void eg_take_log_free (EgTakeLog *log);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgTakeLog, eg_take_log_free)

/* Sets the members that the file has beside its format. */
void eg_take_log_describe (const EgTakeLog *log, JsonObject *object);

bool eg_take_log_save (const EgTakeLog *log, const char *sound_path, GError **error);

/* NULL where the sound has none, or with a warning where it cannot be read. */
EgTakeLog *eg_take_log_read (const char *sound_path, GPtrArray *warnings);

/* Of what was lost between these seconds while the take went on. */
void eg_take_log_warn (const EgTakeLog *log, double from_s, double to_s, GPtrArray *warnings);

/* Why it ended early, or NULL if it was stopped. Free with g_free. */
char *eg_take_log_explain_ending (const EgTakeLog *log);
