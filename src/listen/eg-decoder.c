/* Ambisonic decoding: AllRAD with max-rE (Zotter and Frank 2012), or a virtual microphone of
 * spatial PCM sampling towards each loudspeaker. */
#include "eg-filter-renderer.h"
#include "eg-grids.h"
#include "eg-sampled-steering.h"
#include "eg-scene-encoder.h"
#include "eg-speaker-methods.h"
#include "eg-tapers.h"

enum {
  VIRTUAL_SPEAKERS = 2000,
  LEVELLING_ROUNDS = 4,
};

typedef struct {
  const EgAperture *aperture;
  const EgPanningTable *table;
  const EgMatrix *decoder; /* [loudspeakers][harmonics] */
} Design;

/* [count][harmonics] */
static EgMatrix *
tapered_beams (int order, const double *taper, const EgVector *directions, int count)
{
  EgMatrix *beams = eg_harmonics_matrix (order, directions, count);
  for (int row = 0; row < count; row++)
    for (int column = 0; column < beams->columns; column++)
      EG_AT (beams, row, column) *= taper[eg_harmonic_order (column)];
  return beams;
}

/* A sparse part of a layout plays too loud and a dense one too soft. Each round weighs the virtual
 * loudspeakers against that. */
static EgMatrix *
allrad (const EgPanner *panner, int order)
{
  g_autofree EgVector *directions = g_new (EgVector, VIRTUAL_SPEAKERS);
  eg_spread_mirrored (directions, VIRTUAL_SPEAKERS);
  double taper[EG_MAX_ORDER + 1];
  eg_taper_max_re (order, taper);
  g_autoptr (EgMatrix) beams = tapered_beams (order, taper, directions, VIRTUAL_SPEAKERS);
  g_autoptr (EgMatrix) waves = eg_harmonics_matrix (order, directions, VIRTUAL_SPEAKERS);
  g_autoptr (EgMatrix) gains = eg_panner_matrix (panner, directions, VIRTUAL_SPEAKERS);
  for (int round = 0; round < LEVELLING_ROUNDS; round++) {
    g_autoptr (EgMatrix) decoder = eg_matrix_product (gains, EG_AS_IS, beams, EG_AS_IS);
    g_autoptr (EgMatrix) feeds = eg_matrix_product (waves, EG_AS_IS, decoder, EG_TRANSPOSED);
    for (int i = 0; i < VIRTUAL_SPEAKERS; i++) {
      const double complex *row = &EG_AT (feeds, i, 0);
      eg_matrix_scale_row (beams, i, 1 / sqrt (creal (eg_dot (row, row, feeds->columns))));
    }
  }
  return eg_matrix_product (gains, EG_AS_IS, beams, EG_AS_IS);
}

static EgMatrix *
sps (const EgPanner *panner, int order)
{
  const EgSpeakers *speakers = eg_panner_speakers (panner);
  double taper[EG_MAX_ORDER + 1];
  eg_taper_sps (order, taper);
  return tapered_beams (order, taper, speakers->directions, speakers->count);
}

/* Of all loudspeakers together, over the layout's directions. */
static double
mean_power (const EgMatrix *decoder, const EgMatrix *waves)
{
  g_autoptr (EgMatrix) feeds = eg_matrix_product (decoder, EG_AS_IS, waves, EG_AS_IS);
  return eg_matrix_inner (feeds, feeds) / waves->columns;
}

static EgMatrix *
respond (double frequency_hz, gconstpointer user_data)
{
  const Design *design = user_data;
  g_autoptr (EgMatrix) encoder = eg_scene_encoder (design->aperture, frequency_hz, NULL);
  g_autoptr (EgMatrix) feeds = eg_matrix_product (design->decoder, EG_AS_IS, encoder, EG_AS_IS);
  g_autoptr (EgMatrix) waves = eg_aperture_steering (
      design->aperture, frequency_hz, design->table->directions, design->table->count);
  eg_matrix_scale (feeds, eg_restoring_gain (1, mean_power (feeds, waves)));
  return eg_aperture_on_channels (design->aperture, frequency_hz, feeds);
}

EgRenderer *
eg_decoder_new (const EgSpeakerParams *params)
{
  const int order = params->aperture->encoder.order;
  g_autoptr (EgMatrix) decoder =
      (params->decoder == EG_DECODER_SPS ? sps : allrad) (params->panner, order);
  g_autoptr (EgPanningTable) table = eg_panning_table_new (params->panner, NULL);
  g_autoptr (EgMatrix) waves = eg_steering_matrix (NULL, order, table->directions, table->count);
  eg_matrix_scale (decoder, 1 / sqrt (mean_power (decoder, waves)));
  return eg_filter_renderer_design (params->aperture,
                                    (EgFilterDesign){ decoder->rows, respond,
                                                      &(Design){ params->aperture, table, decoder },
                                                      .is_uniform = true });
}
