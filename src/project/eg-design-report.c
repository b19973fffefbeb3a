#include "eg-design-report.h"

#include "eg-array-loader.h"
#include "eg-grids.h"
#include "eg-parallel.h"
#include "eg-report.h"
#include "eg-sps-format.h"
#include "eg-text.h"

enum {
  STEPS_PER_OCTAVE = 24,
  SPS_STEPS_PER_OCTAVE = 6,
  CHART_HEIGHT = 260,
  LOW_CHART_HEIGHT = 235, /* so that SPS fits one page */
};

static const double LOWEST_HZ = 20;
static const double TOP_CORRELATION = 1.04; /* keeps a perfect one off the frame */
static const double LEAST_LIKENESS = 0.8;   /* of a pattern to the nearest ideal one */
static const guint32 ORDER_INKS[EG_MAX_ORDER + 1] = { 0x555b63, 0x0072b2, 0xe69f00, 0x009e73,
                                                      0xcc79a7, 0xd55e00, 0x56b4e9, 0x7a4fa3 };

typedef struct {
  double frequency_hz;
  EgOrderQuality orders[EG_MAX_ORDER + 1];
  double noise_gain_db;
  bool has_sps;
  EgSpsQuality sps;
} Step;

typedef struct {
  const EgDesign *design;
  EgTrial trial;
  EgBand span;
  GArray *steps; /* Step */
} Content;

static void
judge_step (int index, gpointer user_data)
{
  const Content *content = user_data;
  Step *step = &g_array_index (content->steps, Step, index);
  eg_trial_judge (&content->trial, step->frequency_hz, step->orders);
  step->noise_gain_db = eg_design_noise_gain_db (content->design, step->frequency_hz);
  if (step->has_sps)
    step->sps = eg_trial_judge_sps (&content->trial, step->frequency_hz);
}

static void
judge_steps (Content *content)
{
  const double bin_hz = content->design->spectra->bin_hz;
  /* By frequency and not by count, so that the bass has every bin and shows the filters' ripple. */
  double next_sps_hz = content->design->params.sps_microphones ? 0 : INFINITY;
  for (int bin = (int) ceil (content->span.low_hz / bin_hz); bin * bin_hz <= content->span.high_hz;
       bin = MAX (bin + 1, bin * exp2 (1.0 / STEPS_PER_OCTAVE))) {
    const Step step = { .frequency_hz = bin * bin_hz, .has_sps = bin * bin_hz >= next_sps_hz };
    if (step.has_sps)
      next_sps_hz = step.frequency_hz * exp2 (1.0 / SPS_STEPS_PER_OCTAVE);
    g_array_append_val (content->steps, step);
  }
  eg_parallel_for ((int) content->steps->len, judge_step, content);
}

typedef enum {
  CORRELATION,
  LEVEL,
  NOISE_GAIN,
  SPS_CORRELATION,
  SPS_EXPONENT,
  SPS_GAIN,
} Curve;

static double
value_of (const Step *step, Curve curve, int series)
{
  switch (curve) {
  case CORRELATION:
    return step->orders[series].correlation;
  case LEVEL:
    return step->orders[series].level_db;
  case NOISE_GAIN:
    return step->noise_gain_db;
  case SPS_CORRELATION:
    return series ? step->sps.own_correlation : step->sps.correlation;
  case SPS_EXPONENT:
    return step->sps.own_correlation < LEAST_LIKENESS ? 0 : step->sps.exponent;
  default:
    return step->sps.restoring_db;
  }
}

static void
add_chart (EgReport *report, const Content *content, Curve curve, EgChart chart)
{
  chart.kind = EG_CHART_LINES;
  chart.span = content->span;
  g_autoptr (GPtrArray) lists = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);
  for (int series = 0; series < chart.count; series++) {
    GArray *points = g_array_new (FALSE, FALSE, sizeof (EgChartPoint));
    for (guint i = 0; i < content->steps->len; i++) {
      const Step *step = &g_array_index (content->steps, Step, i);
      const EgChartPoint point = { { step->frequency_hz, step->frequency_hz },
                                   value_of (step, curve, series),
                                   0 };
      if (curve < SPS_CORRELATION || step->has_sps)
        g_array_append_val (points, point);
    }
    g_ptr_array_add (lists, points);
    chart.series[series].points = points;
    chart.series[series].rgb = ORDER_INKS[chart.count > 1 ? series : 1];
  }
  eg_report_chart (report, &chart, curve > SPS_CORRELATION ? LOW_CHART_HEIGHT : CHART_HEIGHT);
}

static void
add_order_charts (EgReport *report, const Content *content)
{
  static const char *const names[] = { "0", "1", "2", "3", "4", "5", "6", "7" };
  EgChart chart = { .count = content->design->result.order + 1 };
  for (int order = 0; order < chart.count; order++)
    chart.series[order].name = names[order];
  chart.quantity = _ ("Spatial correlation of each order");
  chart.axis = (EgChartAxis){ 0.5, TOP_CORRELATION, 0.95 };
  add_chart (report, content, CORRELATION, chart);
  chart.quantity = _ ("Level of each order, in dB");
  chart.axis = (EgChartAxis){ -10, 4, -0.5 };
  add_chart (report, content, LEVEL, chart);
  const double limit_db = content->design->params.encoder.max_gain_db;
  const double top_db = fmax (limit_db, content->design->result.noise_gain_db) + 2;
  add_chart (report, content, NOISE_GAIN,
             (EgChart){ .quantity = _ ("Noise gain, in dB"),
                        .count = 1,
                        .axis = { fmin (-20, top_db - 40), top_db, limit_db } });
  eg_report_text (report, EG_TEXT_SMALL, "%s", _ ("The dashed line is --max-gain."));
}

static void
add_summary (EgReport *report, const EgDesign *design, const char *title)
{
  const EgDesignResult *result = &design->result;
  g_autofree char *options = eg_settings_to_arguments (design->settings);
  eg_report_text (report, EG_TEXT_TITLE, "%s", title);
  eg_report_text (
      report, EG_TEXT_BODY,
      _ ("%d capsules %s, radius %s mm. Method %s, %d taps at %s Hz, latency %d samples, "
         "noise gain up to %s dB."),
      design->array->count, eg_baffle_label (design->array->baffle),
      eg_lettering_number (1000 * eg_array_radius_m (design->array), 1).text,
      eg_setting (EG_SET_ENCODER)->words[design->params.encoder.inversion], result->taps,
      eg_number (result->rate_hz).text, result->latency_samples,
      eg_lettering_number (result->noise_gain_db, 1).text);
  eg_report_text (report, EG_TEXT_SMALL, "%s", g_strchug (options));
  eg_report_gap (report);
  const EgColumn columns[] = { { _ ("Order"), 0.1, EG_ALIGN_RIGHT },
                               { _ ("Usable from (Hz)"), 0.25, EG_ALIGN_RIGHT },
                               { _ ("To (Hz)"), 0.15, EG_ALIGN_RIGHT } };
  eg_report_table (report, columns, G_N_ELEMENTS (columns));
  for (int order = 1; order <= result->order; order++) {
    const EgBand band = result->usable[order - 1];
    const double none = band.high_hz > 0 ? 0 : NAN;
    eg_report_row (report,
                   (const char *const[]){ eg_number (order).text,
                                          eg_lettering_number (band.low_hz + none, 0).text,
                                          eg_lettering_number (band.high_hz + none, 0).text },
                   band.high_hz == 0);
  }
  eg_report_text (
      report, EG_TEXT_SMALL, "%s",
      _ ("An order is usable where its correlation and level lie above the dashed lines. "
         "The filters are judged against the responses that they were made from, so a "
         "real array's tolerances come on top."));
  eg_report_gap (report);
}

/* order: -1 for the front microphone of SPS */
static void
add_patterns (EgReport *report, const Content *content, int order, const char *title)
{
  static const char *const labels[EG_POLAR_COLUMNS] = { "31.5", "63", "125", "250", "500",
                                                        "1k",   "2k", "4k",  "8k",  "16k" };
  const EgDesign *design = content->design;
  const int microphones = design->params.sps_microphones, channel = order * order + 2 * order;
  EgVector ring[EG_POLAR_POINTS];
  eg_spread_ring (ring, EG_POLAR_POINTS, (EgVector){ 0, 0, 1 });
  int front = 0;
  if (order < 0) {
    const EgVector *aims = eg_grid_sps (microphones)->directions;
    for (int row = 0; row < microphones; row++)
      front = aims[row].x > aims[front].x ? row : front;
    for (int i = 0; i < EG_POLAR_POINTS; i++)
      ring[i] = eg_direction_moved (aims[front], 0, 360.0 * i / EG_POLAR_POINTS);
  }
  g_autoptr (EgMatrix) ideal = order < 0 ? eg_sps_patterns (microphones, EG_SPS_PRESSURE_SHARE,
                                                            EG_SPS_EXPONENT, ring, EG_POLAR_POINTS)
                                         : eg_harmonics_matrix (order, ring, EG_POLAR_POINTS);
  const double scale = order < 0 ? 1 : 1 / cabs (EG_AT (ideal, 0, channel));
  EgPolarRow row = { .title = title };
  for (int i = 0; i < EG_POLAR_POINTS; i++)
    row.ideal.gains[i] =
        scale * cabs (order < 0 ? EG_AT (ideal, front, i) : EG_AT (ideal, i, channel));
  for (int octave = 0; octave < EG_POLAR_COLUMNS; octave++) {
    const double frequency_hz = 1000 * exp2 (octave - 5);
    if (!eg_band_holds (content->span, (EgBand){ frequency_hz, frequency_hz }))
      continue;
    g_autoptr (EgMatrix) outputs =
        eg_trial_patterns (&content->trial, frequency_hz, ring, EG_POLAR_POINTS);
    g_autoptr (EgMatrix) n3d = eg_matrix_product (design->to_n3d, EG_AS_IS, outputs, EG_AS_IS);
    for (int i = 0; i < EG_POLAR_POINTS; i++)
      row.obtained[row.count].gains[i] =
          scale * cabs (order < 0 ? EG_AT (outputs, front, i) : EG_AT (n3d, channel, i));
    EgOrderQuality qualities[EG_MAX_ORDER + 1] = { 0 };
    eg_trial_judge (&content->trial, frequency_hz, qualities);
    row.is_usable[row.count] = qualities[abs (order)].is_usable;
    row.labels[row.count++] = labels[octave];
  }
  eg_report_polars (report, &row);
}

static void
add_sps_table (EgReport *report, const Content *content)
{
  const EgColumn columns[] = { { _ ("Frequency (Hz)"), 0.18, EG_ALIGN_RIGHT },
                               { _ ("Nearest ideal pattern"), 0.36, EG_ALIGN_RIGHT },
                               { _ ("Correlation"), 0.18, EG_ALIGN_RIGHT },
                               { _ ("Restoring gain (dB)"), 0.28, EG_ALIGN_RIGHT } };
  eg_report_table (report, columns, G_N_ELEMENTS (columns));
  for (int octave = -5; 1000 * exp2 (octave) <= content->span.high_hz; octave++) {
    const double frequency_hz = 1000 * exp2 (octave);
    if (frequency_hz < content->span.low_hz)
      continue;
    const EgSpsQuality quality = eg_trial_judge_sps (&content->trial, frequency_hz);
    g_autofree char *pattern = g_strdup_printf (
        quality.is_cardioid ? _ ("cardioid of order %d") : _ ("supercardioid of order %d"),
        quality.exponent);
    const double nominal_hz = eg_band_nominal_hz (eg_band_around (frequency_hz, 1));
    const char *name = quality.exponent ? pattern : _ ("omni");
    eg_report_row (
        report,
        (const char *const[]){ eg_lettering_short_number (nominal_hz).text,
                               quality.own_correlation < LEAST_LIKENESS ? _ ("none") : name,
                               eg_lettering_number (quality.own_correlation, 3).text,
                               eg_lettering_number (quality.restoring_db, 1).text },
        false);
  }
}

static void
add_sps (EgReport *report, const Content *content)
{
  eg_report_keep (report, INFINITY);
  eg_report_text (report, EG_TEXT_HEADING, "%s", _ ("The virtual microphones"));
  eg_report_text (report, EG_TEXT_SMALL, "%s",
                  _ ("Their target is a supercardioid of order 16. After the restoring gain, their "
                     "powers add up to that of the sound; the filters do not include it."));
  eg_report_gap (report);
  add_patterns (report, content, -1, _ ("The front microphone, around its axis"));
  add_chart (report, content, SPS_CORRELATION,
             (EgChart){ .quantity = _ ("Spatial correlation"),
                        .count = 2,
                        .series = { { .name = _ ("with the target") },
                                    { .name = _ ("with the nearest ideal") } },
                        .axis = { 0, TOP_CORRELATION, NAN } });
  add_chart (report, content, SPS_EXPONENT,
             (EgChart){ .quantity = _ ("Order of the nearest ideal pattern"),
                        .count = 1,
                        .axis = { 0, EG_SPS_EXPONENT + 1, NAN } });
  add_chart (report, content, SPS_GAIN,
             (EgChart){ .quantity = _ ("Restoring gain, in dB"), .count = 1 });
  eg_report_gap (report);
  add_sps_table (report, content);
}

static char *
make_title (const EgDesign *design)
{
  return design->params.sps_microphones
             ? g_strdup_printf (_ ("%s to SPS, %d microphones"), design->label,
                                design->params.sps_microphones)
             : g_strdup_printf (_ ("%s to AmbiX, order %d"), design->label, design->result.order);
}

static void
compose (EgReport *report, gconstpointer user_data)
{
  const Content *content = user_data;
  const EgDesign *design = content->design;
  g_autofree char *title = make_title (design);
  add_summary (report, design, title);
  for (guint i = 0; i < design->warnings->len; i++)
    eg_report_text (report, EG_TEXT_ALARM, "%s", (const char *) design->warnings->pdata[i]);
  if (content->steps->len < 2)
    return;
  add_order_charts (report, content);
  eg_report_keep (report, 2 * CHART_HEIGHT);
  eg_report_text (report, EG_TEXT_HEADING, "%s", _ ("Polar patterns by octave, in Hz"));
  eg_report_text (
      report, EG_TEXT_SMALL, "%s",
      _ ("Seen from above, with the front at the top and the ideal pattern in grey. Red "
         "where the order is not usable."));
  eg_report_gap (report);
  for (int order = 0; order <= design->result.order; order++) {
    g_autofree char *name = g_strdup_printf (_ ("Order %d"), order);
    add_patterns (report, content, order, name);
  }
  if (design->params.sps_microphones)
    add_sps (report, content);
}

bool
eg_design_report_save (const EgDesign *design, const char *path, GError **error)
{
  const EgBand known = eg_array_band (design->array);
  g_autoptr (GArray) steps = g_array_new (FALSE, FALSE, sizeof (Step));
  Content content = { design,
                      eg_design_trial (design),
                      { fmax (fmax (LOWEST_HZ, design->spectra->bin_hz), known.low_hz),
                        fmin (design->result.rate_hz / 2, known.high_hz) },
                      steps };
  judge_steps (&content);
  g_autofree char *title = make_title (design);
  g_autofree char *options = eg_settings_to_arguments (design->settings);
  return eg_report_save (
      &(EgReportParams){ compose, &content, eg_has_extension (path, ".pdf"), title, options }, path,
      error);
}
