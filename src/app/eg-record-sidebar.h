/* The recorder's set-up: devices, array, references, the live map, and where takes go. */
#pragma once

#include <adwaita.h>

#include "eg-desk.h"
#include "eg-document.h"

#define EG_TYPE_RECORD_SIDEBAR (eg_record_sidebar_get_type ())
G_DECLARE_FINAL_TYPE (EgRecordSidebar, eg_record_sidebar, EG, RECORD_SIDEBAR, AdwBin)

/* The document has settings and no recording. Both must outlive the window. */
void eg_record_sidebar_set_parts (EgRecordSidebar *self, EgDesk *desk, EgDocument *document);

/* During a take only the live map can be changed. */
void eg_record_sidebar_lock (EgRecordSidebar *self, bool is_locked);

/* The folder that holds the takes' folders. Borrowed. */
const char *eg_record_sidebar_folder (EgRecordSidebar *self);

/* The next take's folder, to be freed with g_free, and its length, which may be INFINITY. */
char *eg_record_sidebar_next_take (EgRecordSidebar *self, double *duration_s, GError **error);
