/* What the replies of several commands have in common. */
#pragma once

#include "eg-command.h"
#include "eg-map-job.h"
#include "eg-number.h"
#include "eg-spectrum-job.h"

/* A number for a table of text, or a dash for one that is not finite. */
static inline EgNumberText
eg_reply_cell (double value, int decimals)
{
  return isfinite (value) ? eg_number_fixed (value, decimals) : (EgNumberText){ "-" };
}

void eg_reply_map (JsonObject *json, const EgMapResult *result);

/* What a spectrum is of, without its levels. */
void eg_reply_spectrum (const EgReply *reply, const EgSpectrumResult *result);

void eg_reply_fluid (JsonObject *json, const EgFluid *fluid);

/* Appends an object with the band's frequencies, and lends it to the caller. */
JsonObject *eg_reply_band (JsonArray *bands, EgBand band, double centre_hz);

/* `findings` may be NULL. */
void eg_reply_findings (const EgReply *reply, const EgFindings *findings);

/* starts_s: [count], on the first clip's clock */
void eg_reply_clip_starts (const EgReply *reply, const double *starts_s, int count);

/* ranges: [count], where each order from the first is usable */
void eg_reply_orders (const EgReply *reply, const EgBand *ranges, int count);
