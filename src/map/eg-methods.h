/* The ways to make a map. Each reads a single plane wave's own level at its top. */
#pragma once

#include "eg-forms.h"

typedef enum {
  EG_METHOD_PWD,
  EG_METHOD_IV,
  EG_METHOD_MVDR,
  EG_METHOD_MUSIC,
  EG_METHOD_SPS,
  EG_METHODS,
} EgMethodId;

typedef struct {
  EgMethodId method;
  int music_sources;     /* 0 lets the eigenvalues decide */
  int sps_microphones;   /* 32 or 122 */
  bool sps_sum_to_total; /* scales the microphones to add up to the total, not to gain 1 on axis */
} EgMethodParams;

typedef void (*EgFormFunc) (const EgFieldBand *band, const EgMethodParams *params, EgForm *form);

typedef struct {
  const char *name;
  const char *label;
  EgFormFunc form; /* NULL for a method that places single frames (eg-intensity.h) */
  bool prefers_harmonics;
  bool has_sharp_peaks; /* its local maxima are sources rather than side lobes */
} EgMethod;

const EgMethod *eg_method (EgMethodId id);

/* Of every band, by a method that has forms. */
EgForms *eg_method_forms (const EgField *field, const EgMethodParams *params);

void eg_pwd_form (const EgFieldBand *band, const EgMethodParams *params, EgForm *form);
void eg_mvdr_form (const EgFieldBand *band, const EgMethodParams *params, EgForm *form);
void eg_music_form (const EgFieldBand *band, const EgMethodParams *params, EgForm *form);
void eg_sps_form (const EgFieldBand *band, const EgMethodParams *params, EgForm *form);
