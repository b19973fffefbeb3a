/* SOFA files (AES69): heads are read by libmysofa, or by netCDF where that gives up, and any
 * responses are written by netCDF. */
#pragma once

#include "eg-error.h"
#include "eg-response-set.h"

/* The KEMAR set that libmysofa installs. Free with g_free. */
char *eg_sofa_default_head (GError **error);

/* Of several distances in one direction, the farthest comes first. */
EgResponseSet *eg_sofa_read_head (const char *path, GError **error);

typedef struct {
  bool is_head;                /* SimpleFreeFieldHRIR; else GeneralFIR */
  const EgVector *receivers_m; /* [receivers] */
  const double *distances_m;   /* [directions] */
  const char *title;
  const char *comment;
} EgSofaParams;

/* The set's own delays must be zero. */
bool eg_sofa_write (const char *path, const EgResponseSet *set, const EgSofaParams *params,
                    GError **error);
