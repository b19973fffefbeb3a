/* Reference sensors, read in step with the sound that they lead to. Frames are the recording's. */
#pragma once

#include "eg-coherence.h"
#include "eg-input.h"
#include "eg-reader.h"
#include "eg-sensors.h"

typedef struct EgReferences EgReferences;

/* Those that the setting `id` picks, which may be none. The input must outlive the result, and
 * `warnings` is referenced. */
EgReferences *eg_references_open (EgInput *input, const EgSettings *settings, EgSettingId id,
                                  GPtrArray *warnings, GError **error);
void eg_references_free (EgReferences *references);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgReferences, eg_references_free)

/* Of EgSensor. */
GArray *eg_references_sensors (const EgReferences *references);

/* Finds by how much each leads the sound around a band, and a reference file's clock drift. From
 * then on both are taken out. There are at most EG_MAX_REFERENCES. */
bool eg_references_align (EgReferences *references, EgBand band, const EgProgress *progress,
                          GError **error);

/* NAN where none was found. */
double eg_references_lead_s (const EgReferences *references, int index);

/* Cuts a span to where all of them have a signal. Returns one that cut more than a lead does, or
 * NULL. */
const EgSensor *eg_references_cover (const EgReferences *references, gint64 *first_frame,
                                     gint64 *end_frame);

/* For a reader that runs up to this many frames ahead of the input. */
void eg_references_reserve (const EgReferences *references, gint64 frames);

EgReader eg_references_reader (EgReferences *references);

/* As that reader, for the one pass that eg_references_check judges. */
bool eg_references_measure (EgReferences *references, gint64 first_frame, int frames,
                            float *samples, GError **error);

/* Warns of each that is silent, clipped or damaged, and returns those that are not silent. */
EgReferenceSet eg_references_check (const EgReferences *references, EgBand band);
