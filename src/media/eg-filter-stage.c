#include "eg-filter-stage.h"

#include <cblas.h>
#include <string.h>

#include "eg-convolver.h"
#include "eg-live-convolver.h"
#include "eg-meter.h"
#include "eg-number.h"
#include "eg-transpose.h"

enum {
  MIXED_FRAMES = 4096
};

/* Against the median channel; a cardioid may have the source near its null. */
static const double DEAD_DB = -35, LOUD_DB = 20;

struct EgFilterStage {
  char *name;
  int channels;
  int frames;
  int inputs;
  int outputs;
  int picks[EG_MAX_CHANNELS];

  /* One of these three. */
  float *gains; /* [outputs][inputs] */
  EgConvolver *convolver;
  EgLiveConvolver *live;
  float *planes; /* [inputs or outputs][frames], for that */

  EgMeter *meter;
  float *picked;  /* [frames][inputs] */
  float *results; /* [frames][outputs] */
};

EgFilterStage *
eg_filter_stage_new (const EgFiltering *filtering, const char *name, int channels, int live_frames)
{
  const EgFilters *filters = filtering->filters;
  EgConvolver *convolver = filters->taps > 1 && !live_frames ? eg_convolver_new (filters) : NULL;
  const size_t frames =
      convolver ? eg_convolver_frames (convolver) : (live_frames ? live_frames : MIXED_FRAMES);
  EgFilterStage *stage = g_new (EgFilterStage, 1);
  *stage = (EgFilterStage){ .name = g_strdup (name),
                            .channels = channels,
                            .frames = (int) frames,
                            .inputs = filters->inputs,
                            .outputs = filters->outputs,
                            .convolver = convolver,
                            .meter = eg_meter_new (filters->inputs),
                            .picked = g_malloc_n (frames * filters->inputs, sizeof (float)),
                            .results = g_malloc_n (frames * filters->outputs, sizeof (float)) };
  memcpy (stage->picks, filtering->channels, sizeof stage->picks);
  eg_blas_init ();
  if (filters->taps == 1) {
    stage->gains =
        g_memdup2 (filters->coefficients, sizeof (float) * stage->inputs * stage->outputs);
  } else if (live_frames) {
    stage->live = eg_live_convolver_new (filters, live_frames);
    stage->planes = g_malloc_n (frames * MAX (stage->inputs, stage->outputs), sizeof (float));
  }
  return stage;
}

int
eg_filter_stage_frames (const EgFilterStage *stage)
{
  return stage->frames;
}

void
eg_filter_stage_free (EgFilterStage *stage)
{
  g_clear_pointer (&stage->convolver, eg_convolver_free);
  g_clear_pointer (&stage->live, eg_live_convolver_free);
  g_free (stage->planes);
  eg_meter_free (stage->meter);
  g_free (stage->name);
  g_free (stage->gains);
  g_free (stage->picked);
  g_free (stage->results);
  g_free (stage);
}

static void
convolve_live (EgFilterStage *stage)
{
  eg_transpose (stage->picked, stage->inputs, stage->frames, stage->inputs, stage->planes,
                stage->frames);
  eg_live_convolver_process (stage->live, stage->planes, stage->planes);
  eg_transpose (stage->planes, stage->frames, stage->outputs, stage->frames, stage->results,
                stage->outputs);
}

const float *
eg_filter_stage_process (EgFilterStage *stage, const float *samples)
{
  for (size_t frame = 0; frame < (size_t) stage->frames; frame++)
    for (int i = 0; i < stage->inputs; i++)
      stage->picked[frame * stage->inputs + i] = samples[frame * stage->channels + stage->picks[i]];
  eg_meter_add (stage->meter, stage->picked, stage->frames);
  if (stage->convolver)
    eg_convolver_process (stage->convolver, stage->picked, stage->results);
  else if (stage->live)
    convolve_live (stage);
  else
    cblas_sgemm (CblasRowMajor, CblasNoTrans, CblasTrans, stage->frames, stage->outputs,
                 stage->inputs, 1, stage->picked, stage->inputs, stage->gains, stage->inputs, 0,
                 stage->results, stage->outputs);
  return stage->results;
}

void
eg_filter_stage_warn (const EgFilterStage *stage, GPtrArray *warnings)
{
  double powers[EG_MAX_CHANNELS];
  for (int i = 0; i < stage->inputs; i++)
    powers[i] = eg_meter_mean_square (stage->meter, i);
  const double median = eg_median (powers, stage->inputs);
  for (int i = 0; warnings && i < stage->inputs; i++) {
    const double level_db = eg_db_from_power (eg_meter_mean_square (stage->meter, i) / median);
    const int channel = stage->picks[i] + 1;
    if (eg_meter_clipped_samples (stage->meter, i) > 0)
      eg_warn (warnings, _ ("%s: clipping in channel %d; levels read too low"), stage->name,
               channel);
    if (eg_meter_invalid_samples (stage->meter, i) > 0)
      eg_warn (warnings,
               _ ("%s: samples that are no numbers (NaN) in channel %d are read as silence"),
               stage->name, channel);
    /* Gains alone mix virtual microphones, which may differ by any amount. */
    if (!stage->gains && median > 0 && (level_db < DEAD_DB || level_db > LOUD_DB))
      eg_warn (warnings,
               _ ("%s: channel %d is far quieter or louder than the others, which spoils what the "
                  "filters give; --array would leave it out"),
               stage->name, channel);
  }
}
