/* What reference signals r explain of other signals x, by the H1 estimate in each bin. References
 * that carry the same signal count once, as with a pseudo-inverse. */
#pragma once

#include "eg-cross-spectra.h"

/* Bit i stands for reference i. */
typedef guint32 EgReferenceSet;

static inline EgReferenceSet
eg_reference_bit (int reference)
{
  return 1U << reference;
}

/* Less of a reference's power than this, after what the others explain of it, is rounding. */
static const double EG_LEAST_OWN_SHARE = 1e-4;

typedef struct EgCoherence EgCoherence;

/* `lines` must outlive the result. */
EgCoherence *eg_coherence_new (const EgLines *lines, int channels, int references);
void eg_coherence_free (EgCoherence *coherence);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgCoherence, eg_coherence_free)

/* For spectra of the channels and then the references. All below is for after the last of them, and
 * thread-safe. */
void eg_coherence_add (EgCoherence *coherence, const EgSpectra *spectra);

/* How many independent averages a stream of `length` samples gives. With n of them, q unrelated
 * references seem to explain q / n of anything. */
double eg_independent_averages (const EgLines *lines, gint64 length);

/* How many times more it may be for one reference on a line (eg-bunching.h). */
double eg_coherence_bunching (const EgCoherence *coherence, int line, int reference);

/* G_xr, [channels][references], and G_rr of one bin of the frame, scaled as eg_cross_spectra_matrix
 * is. */
EgMatrix *eg_coherence_with_references (const EgCoherence *coherence, int bin);
EgMatrix *eg_coherence_among_references (const EgCoherence *coherence, int bin);

/* G_xr G_rr⁺ G_rx, summed over a line.
 *
 * rank: how many of the references are independent, as a mean over its bins; written
 */
EgMatrix *eg_coherence_explained (const EgCoherence *coherence, EgReferenceSet set, int line,
                                  double *rank);

/* G_xr G_rr⁺ of a bin. */
EgMatrix *eg_coherence_transfer (const EgCoherence *coherence, EgReferenceSet set, int bin);
