/* Ties lists of choices to a document's settings, where one list stands for several of them. Each
 * function fills its list. */
#pragma once

#include "eg-document.h"
#include "eg-file-row.h"

/* The array or the kind of Ambisonics. `unset` is the item for neither. */
void eg_content_rows_bind (AdwComboRow *row, EgFileRow *geometry, const char *unset,
                           EgDocument *document);

void eg_band_row_bind (AdwComboRow *row, EgDocument *document);

/* `file` is a row of eg_setting_rows_bind. */
void eg_rig_rows_bind (AdwComboRow *row, EgFileRow *file, EgDocument *document);
