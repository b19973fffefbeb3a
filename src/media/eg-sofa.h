/* SOFA files (AES69): heads are read by libmysofa, or by netCDF where that gives up, and
 * netCDF does all else. */
#pragma once

#include "eg-error.h"
#include "eg-response-set.h"
#include "eg-response-table.h"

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

/* An array's impulse responses or spectra, from a file of any convention that has them. */
EgResponseTable *eg_sofa_read_table (const char *path, GPtrArray *warnings, GError **error);

/* The same from a file's bytes. `name` is for messages. */
EgResponseTable *eg_sofa_parse_table (GBytes *bytes, const char *name, GPtrArray *warnings,
                                      GError **error);

/* As GeneralTF. */
bool eg_sofa_write_table (const char *path, const EgResponseTable *table, const char *title,
                          const char *comment, GError **error);
