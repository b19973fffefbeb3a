/* The commands of earglobe-cli. */
#pragma once

#include "eg-json.h"
#include "eg-progress.h"
#include "eg-settings.h"
#include "eg-share.h"

/* No project holds these, so that opening one starts no device. */
typedef struct {
  char *device;
  int inputs;
  int rate_hz;
  GStrv cameras;
  char *duration;
  gboolean is_live;
} EgRecordOptions;

typedef struct {
  char *events;
  char *plot;
} EgSurveyOptions;

typedef struct {
  char *shard;
  gboolean merges; /* the arguments are then shards, and the settings have no recording */
} EgShardOptions;

typedef struct {
  EgSettings *settings;
  EgSettings *second; /* of a command that takes a pair */
  GStrv arguments;    /* that are no options */
  char *output;
  char *grid;
  char *track;
  char *csv;
  char *report;
  EgRecordOptions record;
  EgSurveyOptions survey;
  EgShardOptions shards;
  bool wants_json;
  const EgProgress *progress;
} EgRequest;

/* A command fills both; the caller prints the one that was asked for. */
typedef struct {
  GString *text;
  JsonObject *json;
  GPtrArray *warnings;
} EgReply;

/* Before any work: the outputs are apart, can be written and replace no input, and -o is a figure.
 */
bool eg_request_check_outputs (const EgRequest *request, GError **error);

/* The first part of that, for any outputs.
 *
 * paths:   [count], each of which may be NULL
 * options: [count], which gave them
 */
bool eg_request_check_paths (const EgRequest *request, const char *const *paths,
                             const char *const *options, size_t count, GError **error);

/* The request's share of the job. Refuses --merge beside --shard or any setting. */
bool eg_request_share (const EgRequest *request, EgShare *share, GError **error);

typedef bool (*EgCommandFunc) (const EgRequest *request, const EgReply *reply, GError **error);

typedef struct {
  const char *name;
  const char *usage;
  const char *summary; /* translatable, as are the helps */
  EgCommandFunc run;
  EgSettingGroup groups; /* a command with any and with arguments takes a recording */
  gssize most_arguments;
  const char *output_help; /* NULL where there is no such option */
  bool needs_output;
  bool writes_tables; /* has --grid and --track */
  bool takes_clip;    /* as the last of two or more arguments, unless --background names it */
  bool takes_pair;    /* of recordings, each one file or project */
  bool writes_bands;  /* has --csv */
  bool writes_report; /* has --report */
  bool records;       /* has EgRecordOptions, and only the settings that a take has */
  bool surveys;       /* has EgSurveyOptions */
  bool has_shards;    /* has EgShardOptions */
  bool takes_mesh;    /* in place of a recording */
} EgCommand;

bool eg_command_map (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_video (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_spectrum (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_compare (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_stitch (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_sync (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_info (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_arrays (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_annotate (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_calibrate (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_design (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_encode (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_render (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_ears (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_pattern (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_sweeps (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_measure (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_record (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_devices (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_survey (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_simulate (const EgRequest *request, const EgReply *reply, GError **error);
bool eg_command_demo (const EgRequest *request, const EgReply *reply, GError **error);
