/* What a window shows: settings, and the map that the jobs make of them on another thread. For the
 * main thread only. "changed" is emitted after every change of settings or state, "drafted" with
 * each new draft, "picked" with each pick, "forgot" when all that was read from files is void, and
 * "exported" with the EgExport and its GError or NULL.
 */
#pragma once

#include "eg-export.h"

#define EG_TYPE_DOCUMENT (eg_document_get_type ())
G_DECLARE_FINAL_TYPE (EgDocument, eg_document, EG, DOCUMENT, GObject)

typedef enum {
  EG_DOCUMENT_EMPTY,
  EG_DOCUMENT_BUSY,
  EG_DOCUMENT_ASKING, /* for the array */
  EG_DOCUMENT_FAILED,
  EG_DOCUMENT_READY,
} EgDocumentState;

EgDocument *eg_document_new (void);

/* A recording's files or a project, a panorama or a rig's files, or both, ended by NULL. A new
 * recording starts from the default settings, so that no calibration carries over unseen. */
bool eg_document_open (EgDocument *self, const char *const *paths, GError **error);

void eg_document_open_demo (EgDocument *self, EgDemoId demo);

/* Opens a folder of eg_recovery_list, as work that is not saved yet. */
bool eg_document_recover (EgDocument *self, const char *folder, GError **error);

/* Where it was opened from or last saved, or NULL. */
const char *eg_document_project (EgDocument *self);
bool eg_document_is_modified (EgDocument *self);

/* With the starts that were found for a rig's clips. */
bool eg_document_save (EgDocument *self, const char *path, GError **error);

/* Stops all work and gives up what is not saved. */
void eg_document_close (EgDocument *self);

/* Takes over the settings, as one step to undo. */
void eg_document_edit (EgDocument *self, EgSettings *settings);

/* The same as a part of the last step. */
void eg_document_amend (EgDocument *self, EgSettings *settings);

/* Spares the maps the reading of the annotations of these settings. The table, which must not
 * change any more, and its warnings, which may be NULL, are referenced. */
void eg_document_lend_table (EgDocument *self, const EgSettings *settings, EgAnnotations *table,
                             GPtrArray *warnings);

/* That table if it is the one of now; else NULL. */
EgAnnotations *eg_document_lent_table (EgDocument *self);

/* As eg_settings_set, and makes the map again. */
bool eg_document_set (EgDocument *self, EgSettingId id, const char *text, GError **error);

/* Takes the files in the order of their names, and forgets when the old ones started. `paths` ends
 * with NULL. */
void eg_document_set_background (EgDocument *self, const char *const *paths);

/* Says what the channels are, by EG_SET_ARRAY or EG_SET_INPUT, and forgets what described the
 * array before. NULL leaves it to the file. */
void eg_document_set_content (EgDocument *self, EgSettingId id, const char *text);

/* As eg_settings_relocate. */
void eg_document_relocate (EgDocument *self, const char *found);

/* By −1 to undo an edit, and by 1 to redo it. */
bool eg_document_can_step (EgDocument *self, int steps);
void eg_document_step (EgDocument *self, int steps);

/* Stop making the map, and make it anew from the files. */
void eg_document_cancel (EgDocument *self);
void eg_document_refresh (EgDocument *self);

const EgSettings *eg_document_settings (EgDocument *self);
EgDocumentState eg_document_state (EgDocument *self);
double eg_document_progress (EgDocument *self);

/* While asking, how many channels there are; after a failure, why. */
int eg_document_channels (EgDocument *self);
const char *eg_document_failure (EgDocument *self);

/* NULL unless the document is ready, or busy with what follows them. */
const EgMapResult *eg_document_result (EgDocument *self);
const EgViewJob *eg_document_view (EgDocument *self);
const GPtrArray *eg_document_warnings (EgDocument *self);

/* While it is busy, the map so far; or NULL. */
EgFigureContent *eg_document_draft (EgDocument *self);

/* The direction from the array that the user is examining, in whole degrees; or NULL. It is no part
 * of the project. */
void eg_document_pick (EgDocument *self, const EgVector *direction);
const EgVector *eg_document_picked (EgDocument *self);

/* Takes over the export, of which one runs at a time. A calibration then becomes the document's. */
void eg_document_export (EgDocument *self, EgExport *export);
const EgExport *eg_document_running_export (EgDocument *self);
void eg_document_stop_export (EgDocument *self);
