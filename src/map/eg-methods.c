#include "eg-methods.h"

#include "eg-parallel.h"

static const EgMethod METHODS[EG_METHODS] = {
  [EG_METHOD_PWD] = { "pwd", "PWD", .form = eg_pwd_form },
  [EG_METHOD_IV] = { "iv", "IV", .prefers_harmonics = true, .has_sharp_peaks = true },
  [EG_METHOD_MVDR] = { "mvdr", "MVDR", .form = eg_mvdr_form, .has_sharp_peaks = true },
  [EG_METHOD_MUSIC] = { "music", "MUSIC", .form = eg_music_form, .has_sharp_peaks = true },
  [EG_METHOD_SPS] = { "sps", "SPS", .form = eg_sps_form, .prefers_harmonics = true },
};

const EgMethod *
eg_method (EgMethodId id)
{
  return &METHODS[id];
}

typedef struct {
  EgForms *forms;
  const EgMethodParams *params;
} Forming;

static void
form_band (int index, gpointer user_data)
{
  const Forming *forming = user_data;
  eg_method (forming->params->method)
      ->form (&forming->forms->field->bands[index], forming->params, &forming->forms->forms[index]);
}

EgForms *
eg_method_forms (const EgField *field, const EgMethodParams *params)
{
  EgForms *forms = eg_forms_new (field);
  eg_parallel_for (field->count, form_band, &(Forming){ forms, params });
  return forms;
}

/* Rafaely's regular beamformer. */
void
eg_pwd_form (const EgFieldBand *band, G_GNUC_UNUSED const EgMethodParams *params, EgForm *form)
{
  eg_form_borrow (form, band);
}
