/* A file that the window writes on another thread, by the jobs of the command line. */
#pragma once

#include "eg-view-job.h"

typedef enum {
  EG_EXPORT_MAP,
  EG_EXPORT_VIDEO,
  EG_EXPORT_SOUND,
  EG_EXPORT_SPECTRUM,
  EG_EXPORT_COMPARISON,
  EG_EXPORT_TRACK,
  EG_EXPORT_ANNOTATIONS,
  EG_EXPORT_PANORAMA,
  EG_EXPORT_KEPT_CLIPS, /* into a folder */
  EG_EXPORT_KEPT_TABLE,
  EG_EXPORT_CALIBRATION,
  EG_EXPORT_FILTERS,
  EG_EXPORT_FILTER_REPORT,
} EgExportKind;

typedef struct {
  EgExportKind kind;
  EgSettings *settings;
  EgSettings *second; /* of a comparison */
  EgViewJob *shown;   /* of a map */
  char *path;
  int permille;  /* done; atomic */
  char *summary; /* of the result, or NULL */
  int clips;     /* that were written */
  GPtrArray *warnings;
} EgExport;

/* `other` is the second recording of a comparison, or that of a calibration; else NULL. */
EgExport *eg_export_new (EgExportKind kind, const EgSettings *settings, const char *other,
                         const char *path);
void eg_export_free (EgExport *export);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgExport, eg_export_free)

bool eg_export_run (EgExport *export, GCancellable *cancellable, GError **error);

/* For a file dialog: what follows the recording's name, and the suffixes that suit. */
const char *eg_export_ending (EgExportKind kind, const EgSettings *settings);
const char *eg_export_suffixes (EgExportKind kind);

/* The command that writes the same file, from any folder. Free with g_free. */
char *eg_export_command (const EgExport *export);
