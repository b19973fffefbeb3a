#include "eg-heard.h"

static const double MOST_DOUBT = 0.07; /* 0.3 dB */

EgHeard *
eg_heard_new (EgStudy *study, const EgSettings *settings, EgStudyDepth depth,
              const GPtrArray *warnings, guint first_warning)
{
  EgHeard *heard = g_atomic_rc_box_new0 (EgHeard);
  heard->study = study;
  heard->settings = eg_settings_copy (settings);
  heard->depth = depth;
  heard->warnings = eg_warnings_new ();
  for (guint i = first_warning; i < warnings->len; i++)
    g_ptr_array_add (heard->warnings, g_strdup (warnings->pdata[i]));
  heard->spectrum = eg_analysis_spectrum (study->analysis, study->input);
  return heard;
}

EgHeard *
eg_heard_ref (EgHeard *heard)
{
  return g_atomic_rc_box_acquire (heard);
}

static void
clear_heard (gpointer data)
{
  const EgHeard *heard = data;
  for (EgPart part = 0; part < EG_PARTS; part++) {
    if (heard->parts[part])
      g_ptr_array_unref (heard->parts[part]->estimates);
    g_free (heard->parts[part]);
  }
  g_free (heard->spectrum);
  g_ptr_array_unref (heard->warnings);
  eg_settings_free (heard->settings);
  eg_study_free (heard->study);
}

void
eg_heard_unref (EgHeard *heard)
{
  g_atomic_rc_box_release_full (heard, clear_heard);
}

static const char *
picked_references (const EgSettings *settings)
{
  const EgSettingId id =
      eg_settings_has (settings, EG_SET_WITHOUT) ? EG_SET_WITHOUT : EG_SET_COHERENT_WITH;
  return eg_settings_has (settings, id) ? eg_settings_text (settings, id) : "all";
}

bool
eg_heard_has_part (const EgHeard *heard, const EgStudy *asked, const EgSettings *settings)
{
  if (eg_study_is_divided (asked))
    return eg_study_is_divided (heard->study) &&
           g_str_equal (picked_references (heard->settings), picked_references (settings)) &&
           eg_settings_agree (heard->settings, settings, EG_SET_REFERENCE_FRAME);
  return heard->study->showing == asked->showing &&
         (asked->showing == EG_SHOW_TOTAL ||
          eg_settings_agree (heard->settings, settings, EG_SET_ENGINE_ORDER));
}

bool
eg_heard_is_exact (const EgHeard *heard, const EgStudy *asked, const EgSettings *settings,
                   const EgStudyParams *params)
{
  const EgStudy *study = heard->study;
  const EgAnalysis *analysis = study->analysis;
  if (heard->depth != params->depth || !eg_heard_has_part (heard, asked, settings) ||
      !eg_settings_agree_in (heard->settings, settings, EG_GROUP_BAND) ||
      !eg_settings_agree (heard->settings, settings, EG_SET_REFERENCE_FRAME))
    return false;
  if (params->places_intensity)
    return analysis->intensity &&
           eg_settings_agree_in (heard->settings, settings, EG_GROUP_ENCODER);
  /* Intensity's second pass finds the references and an order's filter as the first left them. */
  const bool was_heard_twice = analysis->intensity && analysis->health.count < study->input->count;
  return !(was_heard_twice && study->input->tape);
}

static EgHeardPart *
divide (const EgStudy *study, EgPart part)
{
  const EgAttribution attribution = eg_study_attribution (study);
  const int lines = study->analysis->lines->count;
  EgHeardPart *own = g_malloc (sizeof (EgHeardPart) + lines * sizeof (double));
  own->estimates = eg_attribution_estimates (&attribution, study->live, part);
  for (int line = 0; line < lines; line++) {
    g_autoptr (EgMatrix) all = eg_cross_spectra_matrix (attribution.cross, line);
    /* Chance may leave a line's part negative, and that too belongs in its band's sum. */
    const double power = fabs (eg_matrix_trace (own->estimates->pdata[line]));
    own->shares[line] = power > 0 ? power / eg_matrix_trace (all) : 0;
  }
  return own;
}

static const EgHeardPart *
part_of (EgHeard *heard, const EgStudy *asked)
{
  if (!eg_study_is_divided (asked))
    return NULL;
  const EgPart part = eg_drafted_part (asked);
  if (g_once_init_enter (&heard->parts[part]))
    g_once_init_leave (&heard->parts[part], divide (heard->study, part));
  return heard->parts[part];
}

void
eg_heard_prepare_part (EgHeard *heard, const EgStudy *asked)
{
  part_of (heard, asked);
}

/* `study` is borrowed from the heard one. */
static EgMapResult *
draft_on_lines (EgHeard *heard, EgStudy *study, const EgLines *wanted, const EgMethodParams *method,
                bool keeps_faint_bands, EgDrafter *drafter)
{
  EgAnalysis *analysis = study->analysis;
  const EgHeardPart *part = part_of (heard, study);
  g_autofree EgReweighting *reweighting =
      eg_reweighting_new (analysis->lines, wanted, heard->spectrum, part ? part->shares : NULL);
  if (reweighting->doubt > MOST_DOUBT)
    return NULL;
  if (!study->input->array) {
    g_autoptr (EgCrossSpectra) powers = eg_cross_spectra_powers_on (analysis->cross, wanted);
    eg_analysis_find_orders (analysis, study->input, powers, NULL);
  }
  const EgDraftSound sound = { reweighting, part ? part->estimates : NULL,
                               (double) analysis->frames, keeps_faint_bands };
  return eg_drafter_paint (drafter, study, method, &sound);
}

EgMapResult *
eg_heard_draft (EgHeard *heard, const EgStudy *asked, const EgSettings *settings,
                const EgMapSteps *steps, double least_frame_s, EgDrafter *drafter)
{
  if (!eg_can_draft (asked, &steps->method) || !eg_heard_has_part (heard, asked, settings) ||
      (steps->study.places_intensity && !eg_heard_is_exact (heard, asked, settings, &steps->study)))
    return NULL;
  g_autoptr (EgStudy) study = eg_study_borrow (heard->study, asked, &steps->study, &steps->reading);
  const EgLines *own = study->analysis->lines;
  EgLinesParams params = own->params;
  params.band = study->band;
  params.weighting = study->weighting;
  params.least_frame_s = fmax (params.least_frame_s, least_frame_s);
  g_autoptr (EgLines) wanted = eg_lines_new (&params);
  /* What references explain depends on how much reverberation a frame holds. */
  if (eg_study_is_divided (study) && wanted->frame_size != own->frame_size)
    return NULL;
  return draft_on_lines (heard, study, wanted, &steps->method, false, drafter);
}

void
eg_heard_prepare_steering (EgHeard *heard, const EgStudy *asked, EgDrafter *drafter,
                           const EgProgress *progress)
{
  /* One of each kind of plan. */
  const EgMethodId methods[] = { EG_METHOD_PWD, EG_METHOD_SPS };
  const EgStudy *own = heard->study;
  EgStudy whole = *own;
  whole.input = asked->input;
  for (size_t i = 0; i < G_N_ELEMENTS (methods); i++) {
    const EgStudyParams params = { .prefers_harmonics = eg_method (methods[i])->prefers_harmonics };
    g_autoptr (EgStudy) study = eg_study_borrow (own, &whole, &params, progress);
    EgMapResult *draft = draft_on_lines (heard, study, own->analysis->lines,
                                         &(EgMethodParams){ .method = methods[i] }, true, drafter);
    g_clear_pointer (&draft, eg_map_result_unref);
  }
}
