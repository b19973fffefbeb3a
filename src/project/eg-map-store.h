/* Still maps for a window: eg_map_job, with drafts on the way and no more reading than is needed.
 *
 * The store keeps the cross-spectra of one selection, which is what the settings of
 * EG_GROUP_READING pick from the files as they are on disk. Another band, weighting or method is
 * drafted from those at once, to about 0.3 dB. Where they do not serve, drafts show the seconds
 * read so far. There are none of normalised and attainable maps, nor of a part's intensity.
 *
 * Thread-safe. A call may begin while a cancelled one unwinds, and does not wait for it. */
#pragma once

#include "eg-map-job.h"

typedef struct EgMapStore EgMapStore;

EgMapStore *eg_map_store_new (void);
void eg_map_store_free (EgMapStore *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgMapStore, eg_map_store_free)

/* Called on the job's thread. The callee may take a reference to the draft, which is never of
 * silence and has no sources, warnings or findings. A growing one's `to_s` says how far it is. */
typedef void (*EgDraftFunc) (EgMapResult *draft, gpointer user_data);

/* Returns what eg_map_job returns, and shows drafts on the way. `show` may be NULL. */
EgMapResult *eg_map_store_map (EgMapStore *store, const EgSettings *settings, EgDraftFunc show,
                               gpointer user_data, const EgProgress *progress, GError **error);

/* For idle time after a map: stores what later drafts of these seconds need. Quick if it has that.
 */
bool eg_map_store_fill (EgMapStore *store, const EgSettings *settings, const EgProgress *progress,
                        GError **error);
