/* How each line of an analysis is steered: as N3D harmonics where the input has them or the array
 * gives them accurately, and otherwise as the capsules themselves, by the array's own response. */
#pragma once

#include <gio/gio.h>

#include "eg-cross-spectra.h"
#include "eg-encoder.h"

typedef struct {
  const EgArray *array; /* NULL for Ambisonics */
  const int *capsules;  /* [array->count], each one's place among the channels */
  EgEncoderParams encoder;
  bool prefers_harmonics; /* even where the capsules give a narrower beam */

  const EgMatrix *to_n3d; /* [harmonics][channels], for Ambisonics */
  const EgBand *usable;   /* [usable_orders], from order 1; none if every order holds everywhere */
  int usable_orders;

  GCancellable *cancellable; /* once cancelled, work on the plan and its fields is quick and void */
} EgPlanParams;

/* The order of Ambisonics at a frequency, with `usable` as above. */
int eg_usable_order (int highest, const EgBand *usable, int usable_orders, double frequency_hz);

/* A line with no more of the sound's power is silent. */
static const double EG_NEGLIGIBLE_SHARE = 1e-11;

enum {
  EG_CAPSULES = -1 /* in place of an order */
};

typedef struct {
  bool is_silent;
  double frequency_hz;
  int order;
  EgMatrix *encoder;  /* [harmonics][channels]; NULL for capsules */
  bool has_intensity; /* the first order is accurate by itself */
} EgLinePlan;

typedef struct {
  const EgLines *grid;
  int channels;
  EgArray *array; /* NULL for Ambisonics */
  int capsules[EG_MAX_CHANNELS];
  GCancellable *cancellable;
  EgLinePlan lines[]; /* [grid->count] */
} EgPlan;

/* The caller steers or silences each line. The grid must outlive the result. */
EgPlan *eg_plan_new_unsteered (const EgLines *grid, int channels, const EgPlanParams *params);

/* Of a plan that is not void. */
EgPlan *eg_plan_copy (const EgPlan *plan, GCancellable *cancellable);

void eg_plan_free (EgPlan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgPlan, eg_plan_free)

/* Fills in a line that has only its frequency. */
void eg_plan_steer (const EgPlan *plan, const EgPlanParams *params, EgLinePlan *line);

/* Brings a plan that was made before the sound up to date with it. The encoders stay. */
void eg_plan_listen (EgPlan *plan, const EgCrossSpectra *heard);

/* How many signals a line has. */
int eg_plan_size (const EgPlan *plan, int line);

/* The first `rows` of those signals, as [rows][frames][bins of the line]. Free with g_free. */
float complex *eg_plan_signals (const EgPlan *plan, const EgSpectra *spectra, int line, int rows);

/* Their cross-spectra, from those of the channels. */
EgMatrix *eg_plan_cross (const EgPlan *plan, const EgMatrix *channels, int line);
