/* The document's recording beside its second one: both maps on one scale, the reduction, and both
 * spectra. It works only while it is in sight. */
#pragma once

#include <adwaita.h>

#include "eg-document.h"

#define EG_TYPE_COMPARE_VIEW (eg_compare_view_get_type ())
G_DECLARE_FINAL_TYPE (EgCompareView, eg_compare_view, EG, COMPARE_VIEW, AdwBin)

void eg_compare_view_set_document (EgCompareView *self, EgDocument *document);
