/* An export while it runs on another thread. For the main thread only. */
#pragma once

#include "eg-export.h"

typedef struct EgExportTask EgExportTask;

/* `error` is NULL if the file is there. The task and its export end after this call. */
typedef void (*EgExportedFunc) (GObject *owner, const EgExport *export, const GError *error);

/* Takes over the export, and holds the owner until it has been told, never within this call. */
EgExportTask *eg_export_task_start (GObject *owner, EgExport *export, EgExportedFunc done);

const EgExport *eg_export_task_export (const EgExportTask *self);
void eg_export_task_stop (const EgExportTask *self);
