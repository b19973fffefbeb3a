#include "eg-listening.h"

#include <string.h>

#include "eg-ears-job.h"
#include "eg-encoding.h"
#include "eg-exchange.h"
#include "eg-number.h"
#include "eg-pattern-job.h"
#include "eg-speaker-layout.h"
#include "eg-speaker-methods.h"
#include "eg-steered-beam.h"

/* What the settings name, read before the recording so that a mistake costs no time. */
typedef struct {
  const EgSettings *settings;
  GPtrArray *warnings;
  EgListeningKind kind;
  EgSpeakerMethodId method;
  EgListener *listener;
  EgPanner *panner;
} Request;

static void
request_clear (Request *request)
{
  g_clear_pointer (&request->listener, eg_listener_free);
  g_clear_pointer (&request->panner, eg_panner_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Request, request_clear)

EgAperture *
eg_input_aperture (const EgInput *input, const EgHealth *health, const EgBand *usable,
                   int usable_orders)
{
  g_autoptr (EgMatrix) to_n3d = input->array ? NULL : eg_input_to_n3d (input);
  g_autoptr (EgArray) array = eg_array_copy (input->array);
  EgPlanParams params = { array,
                          health->sound,
                          input->encoder,
                          .to_n3d = to_n3d,
                          .usable = usable,
                          .usable_orders = usable_orders };
  if (array) {
    eg_array_keep (array, health->sound, health->count);
    const int highest = eg_array_highest_order (array);
    params.encoder.order = MIN (params.encoder.order, highest > 0 ? highest : EG_MAX_ORDER);
  }
  return eg_aperture_new (&params, input->count, input->info->rate_hz);
}

EgListeningKind
eg_listening_kind (const EgSettings *settings)
{
  if (eg_settings_flag (settings, EG_SET_BINAURAL))
    return EG_LISTEN_BINAURAL;
  if (eg_settings_has (settings, EG_SET_SPEAKERS))
    return EG_LISTEN_SPEAKERS;
  if (eg_settings_has (settings, EG_SET_FORMAT))
    return EG_LISTEN_EXCHANGE;
  return eg_settings_has (settings, EG_SET_TOWARD) ? EG_LISTEN_BEAM : EG_LISTEN_UNSAID;
}

const char *
eg_listening_need (const EgSettings *settings, EgSettingId id)
{
  const bool is_binaural = eg_listening_kind (settings) == EG_LISTEN_BINAURAL;
  const bool has_speakers = eg_listening_kind (settings) == EG_LISTEN_SPEAKERS;
  const int method = has_speakers ? eg_settings_choice (settings, EG_SET_SPEAKER_METHOD) : -1;
  const struct {
    EgSettingId first;
    EgSettingId last;
    bool applies;
    const char *with;
  } options[] = {
    { EG_SET_HRTF, EG_SET_OSC, is_binaural, "--binaural" },
    { EG_SET_SPEAKER_METHOD, EG_SET_SPEAKER_METHOD, has_speakers, "--speakers" },
    { EG_SET_DECODER, EG_SET_DECODER, method == EG_SPEAKERS_DECODE, "--speakers --method decode" },
    { EG_SET_BLEND, EG_SET_BLEND, method == EG_SPEAKERS_DOA, "--method doa" },
    { EG_SET_LAW, EG_SET_RING_RADIUS, method == EG_SPEAKERS_TIME_INTENSITY,
      "--method time-intensity" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (options); i++)
    if (id >= options[i].first && id <= options[i].last && !options[i].applies)
      return options[i].with;
  return NULL;
}

static bool
read_request (Request *request, GError **error)
{
  const EgSettings *settings = request->settings;
  request->kind = eg_listening_kind (settings);
  request->method = eg_settings_choice (settings, EG_SET_SPEAKER_METHOD);
  if (request->kind == EG_LISTEN_UNSAID)
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("Say how to listen, with --toward, --binaural, --speakers or --format"));
  if (!eg_settings_check_direction (settings, EG_SET_TOWARD, error))
    return false;
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (eg_settings_has (settings, id) && eg_listening_need (settings, id))
      eg_warn (request->warnings, _ ("--%s has no effect without %s"), eg_setting (id)->name,
               eg_listening_need (settings, id));
  if (request->kind == EG_LISTEN_BINAURAL)
    return (request->listener = eg_listener_load (request->settings, request->warnings, error));
  EgSpeakerLayout layout;
  return request->kind != EG_LISTEN_SPEAKERS ||
         (eg_speaker_layout_load (request->settings, &layout, error) &&
          (request->panner = eg_speaker_layout_panner (&layout, request->warnings, error)) &&
          (request->method != EG_SPEAKERS_TIME_INTENSITY ||
           eg_speaker_layout_check_ring (&layout, error)));
}

/* A project's band and ways of showing are those of its map. */
static EgStudy *
study_all_frequencies (const Request *request, const EgProgress *progress, GError **error)
{
  g_autoptr (EgSettings) settings = eg_settings_copy (request->settings);
  eg_settings_set (settings, EG_SET_BAND, "20:", NULL);
  if (eg_settings_has (settings, EG_SET_ENGINE_ORDER))
    eg_settings_set (settings, EG_SET_BAND, NULL, NULL);
  const EgSettingId unset[] = { EG_SET_WEIGHTING, EG_SET_NORMALISE, EG_SET_ATTAINABLE };
  for (size_t i = 0; i < G_N_ELEMENTS (unset); i++)
    eg_settings_set (settings, unset[i], NULL, NULL);
  return eg_study_new (settings, &(EgStudyParams){ .depth = EG_STUDY_HEARD }, progress,
                       request->warnings, error);
}

static void
warn_of_shape (const EgListening *self, const Request *request)
{
  const EgShape shape = self->aperture->shape;
  const bool needs_height =
      request->panner && !eg_speakers_are_level (eg_panner_speakers (request->panner));
  if (shape.kind == EG_SHAPE_LINE)
    eg_warn (request->warnings,
             _ ("%s is a line, and cannot tell apart the directions on a cone around it"),
             self->input.label);
  if (shape.kind == EG_SHAPE_FLAT && (needs_height || !eg_aperture_is_level (self->aperture)))
    eg_warn (request->warnings, _ ("%s is flat, and cannot tell its two sides apart"),
             self->input.label);
  if (shape.kind == EG_SHAPE_SOLID && self->aperture->array &&
      self->aperture->signals < eg_harmonic_count (1))
    eg_warn (request->warnings, _ ("%d capsules are too few to tell all directions apart"),
             self->aperture->signals);
}

static void
make_beam (EgListening *self, const Request *request)
{
  const EgVector toward_deg = eg_settings_triple (request->settings, EG_SET_TOWARD);
  self->renderer = eg_steered_beam_new (self->aperture, eg_direction (toward_deg.x, toward_deg.y));
  self->method = "beam";
  self->description = g_strdup_printf (_ ("a beam towards %s°, %s°"), eg_number (toward_deg.x).text,
                                       eg_number (toward_deg.y).text);
}

static void
make_binaural (EgListening *self, const Request *request)
{
  const EgVector head_deg = eg_settings_triple (request->settings, EG_SET_HEAD);
  const EgRotation head = eg_rotation (head_deg.x, head_deg.y, head_deg.z);
  g_autoptr (EgFilters) ears = eg_listener_ears (request->listener, self->aperture);
  self->binaural = eg_binaural_new (self->aperture, ears, &head);
  self->renderer = eg_binaural_renderer (self->binaural);
  self->method = "binaural";
  self->description = g_strdup_printf (_ ("binaural, order %d, by %s"),
                                       self->aperture->encoder.order, request->listener->name);
}

static void
make_speakers (EgListening *self, const Request *request)
{
  const EgSettings *settings = request->settings;
  const int count = eg_panner_speakers (request->panner)->count;
  EgPattern pattern;
  EgSpeakerParams params = { self->aperture, request->panner,
                             eg_settings_choice (settings, EG_SET_DECODER),
                             eg_settings_number (settings, EG_SET_BLEND), NULL };
  if (request->method == EG_SPEAKERS_TIME_INTENSITY) {
    pattern = eg_pattern_of (settings, eg_settings_choice (settings, EG_SET_LAW), count);
    params.pattern = &pattern;
    self->delays_limit_hz = eg_time_intensity_limit_hz (&params);
  }
  const EgSpeakerMethod *method = eg_speaker_method (request->method);
  self->renderer = method->create (&params);
  self->method = method->name;
  self->description = g_strdup_printf (_ ("%d loudspeakers, by %s"), count, method->name);
}

/* To AmbiX of this order from all the input's channels, the faulty ones too. */
static EgFilters *
encode (EgListening *self, int order)
{
  const EgAperture *aperture = self->aperture;
  EgInput sound = self->input;
  sound.array = aperture->array;
  sound.encoder.order = order;
  memcpy (self->tags.usable, sound.info->tags.usable, sizeof self->tags.usable);
  self->tags.usable_orders = sound.array ? order : MIN (order, sound.info->tags.usable_orders);
  g_autoptr (EgFilters) own = eg_encoding_filters (&sound, NULL, self->tags.usable);
  EgFilters *filters = eg_filters_new (own->outputs, aperture->channels, own->taps);
  for (int row = 0; row < own->outputs; row++)
    for (int i = 0; i < own->inputs; i++)
      memcpy (EG_FILTER (filters, row, sound.array ? aperture->capsules[i] : i),
              EG_FILTER (own, row, i), own->taps * sizeof (float));
  return filters;
}

static void
make_exchange (EgListening *self, const Request *request)
{
  const EgExchange format = eg_settings_choice (request->settings, EG_SET_FORMAT);
  const int order = MIN (self->aperture->encoder.order, eg_exchange_order (format));
  g_autoptr (EgFilters) ambix = encode (self, order);
  g_autoptr (EgMatrix) gains = eg_exchange_matrix (format, order);
  g_autoptr (EgFilters) filters = eg_filters_mix (gains, ambix);
  self->renderer = eg_filter_renderer_new (filters, self->aperture->rate_hz);
  self->method = eg_settings_text (request->settings, EG_SET_FORMAT);
  self->description = g_strdup_printf (_ ("%s, order %d"), eg_exchange_label (format), order);
  if (format < EG_EXCHANGE_MACH1) {
    self->tags.content = EG_CONTENT_AMBISONICS;
    self->tags.convention = (EgConvention) format;
  } else {
    self->tags.usable_orders = 0;
  }
}

EgListening *
eg_listening_new (const EgSettings *settings, const EgProgress *progress, GPtrArray *warnings,
                  GError **error)
{
  static void (*const makers[]) (EgListening *, const Request *) = {
    [EG_LISTEN_BEAM] = make_beam,
    [EG_LISTEN_BINAURAL] = make_binaural,
    [EG_LISTEN_SPEAKERS] = make_speakers,
    [EG_LISTEN_EXCHANGE] = make_exchange,
  };
  g_auto (Request) request = { .settings = settings, .warnings = warnings };
  g_autoptr (EgListening) self = g_new0 (EgListening, 1);
  if (!read_request (&request, error) ||
      !(self->study = study_all_frequencies (&request, progress, error)) ||
      (request.kind == EG_LISTEN_EXCHANGE && !eg_encoding_check (self->study->input, error)))
    return NULL;
  const EgStudy *study = self->study;
  const EgAnalysis *analysis = study->analysis;
  self->input = eg_study_shaped_input (study);
  self->shaper = eg_study_shaper (study, study->live);
  self->aperture = eg_input_aperture (study->input, &analysis->health, analysis->usable,
                                      analysis->usable_orders);
  self->frames = llround ((study->chosen_to_s - study->chosen_from_s) * self->aperture->rate_hz) -
                 (study->input->frames - analysis->frames);
  self->tags.simulated = self->input.info->tags.simulated;
  self->delays_limit_hz = NAN;
  warn_of_shape (self, &request);
  makers[request.kind](self, &request);
  return g_steal_pointer (&self);
}

void
eg_listening_free (EgListening *listening)
{
  g_clear_pointer (&listening->renderer, eg_renderer_free);
  g_clear_pointer (&listening->aperture, eg_aperture_free);
  eg_shaper_clear (&listening->shaper);
  g_clear_pointer (&listening->study, eg_study_free);
  g_free (listening->description);
  g_free (listening);
}

EgStream *
eg_listening_stream (EgListening *listening, int block_frames)
{
  const gint64 first = llround (listening->study->chosen_from_s * listening->aperture->rate_hz);
  return eg_stream_rendered (&listening->input, listening->renderer, listening->shaper,
                             block_frames, first - listening->input.first_frame);
}
