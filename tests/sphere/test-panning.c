#include "eg-grids.h"
#include "eg-panning.h"
#include "eg-test.h"

#define LAYOUT(...)                                                                                \
  layout_of ((const double[]){ __VA_ARGS__ },                                                      \
             sizeof ((const double[]){ __VA_ARGS__ }) / sizeof (double) / 2)

/* angles_deg: [count][azimuth, elevation] */
static EgSpeakers
layout_of (const double *angles_deg, int count)
{
  EgSpeakers speakers = { .count = count };
  for (int i = 0; i < count; i++)
    speakers.directions[i] = eg_direction (angles_deg[2 * i], angles_deg[2 * i + 1]);
  return speakers;
}

/* Unit power everywhere, no negative gain, no jump, and each loudspeaker alone in its own
 * direction. Returns the largest angle between a direction and the sum of its loudspeakers'
 * vectors. */
static double
check_layout (EgSpeakers speakers)
{
  EgPanningFault fault;
  g_autoptr (EgPanner) panner = eg_panner_new (&speakers, &fault);
  g_assert_nonnull (panner);
  double gains[EG_MAX_CHANNELS], near[EG_MAX_CHANNELS], worst_deg = 0;
  for (int i = 0; i < speakers.count; i++) {
    eg_panner_gains (panner, speakers.directions[i], gains);
    assert_near (gains[i], 1, 1e-9);
  }
  EgVector directions[2000];
  const int count = G_N_ELEMENTS (directions);
  if (eg_speakers_are_level (&speakers))
    eg_spread_ring (directions, count, (EgVector){ 0, 0, 1 });
  else
    eg_spread_lattice (directions, count);
  for (int d = 0; d < count; d++) {
    eg_panner_gains (panner, directions[d], gains);
    eg_panner_gains (panner, eg_direction_moved (directions[d], d, 0.01), near);
    double power = 0;
    EgVector sum = { 0 };
    for (int i = 0; i < speakers.count; i++) {
      g_assert_cmpfloat (gains[i], >=, 0);
      assert_near (near[i], gains[i], 0.03);
      power += gains[i] * gains[i];
      sum = eg_vector_add (sum, gains[i], speakers.directions[i]);
    }
    assert_near (power, 1, 1e-9);
    worst_deg = fmax (worst_deg, eg_angle_between_deg (eg_vector_unit (sum), directions[d]));
  }
  return worst_deg;
}

static void
test_whole_layouts (void)
{
  const double up = 35.2644;
  assert_near (check_layout (LAYOUT (0, 0, 30, 0, -30, 0, 110, 0, -110, 0)), 0, 1e-4);
  assert_near (check_layout (LAYOUT (180, 0, 60, 0, -60, 0)), 0, 1e-4);
  assert_near (check_layout (LAYOUT (0, 0, 90, 0, 180, 0, -90, 0, 0, 90, 0, -90)), 0, 1e-4);
  assert_near (check_layout (LAYOUT (45, up, -45, -up, 135, -up, -135, up)), 0, 1e-4);
  EgSpeakers dense = { .count = EG_MAX_CHANNELS };
  eg_spread_lattice (dense.directions, dense.count);
  assert_near (check_layout (dense), 0, 2);
}

static void
test_layouts_with_holes (void)
{
  check_layout (LAYOUT (30, 0, -30, 0));
  check_layout (LAYOUT (90, 0, -90, 0));
  check_layout (LAYOUT (30, 0, -30, 8));
  for (int raised_deg = 0; raised_deg <= 40; raised_deg++) {
    check_layout (LAYOUT (30, 0, -30, 0, 0, 0, 110, raised_deg, -110, raised_deg));
    check_layout (LAYOUT (45, 0, -45, 0, 135, raised_deg, -135, raised_deg));
  }
  check_layout (LAYOUT (0, 30, 120, 30, -120, 30));
  check_layout (LAYOUT (30, 0, -30, 0, 0, 40));
  check_layout (LAYOUT (30, 0, -30, 0, 30, 40, -30, 40));
  check_layout (LAYOUT (0, 0, 30, 0, -30, 0, 90, 0, -90, 0, 135, 0, -135, 0, 45, 45, -45, 45, 135,
                        45, -135, 45));
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  for (int trial = 0; trial < 60; trial++) {
    EgSpeakers speakers = { .count = 4 + trial % 12 };
    for (int i = 0; i < speakers.count; i++)
      speakers.directions[i] = eg_direction ((i + g_rand_double (random) / 2) *
                                                 (trial % 2 ? 360.0 : 140.0) / speakers.count,
                                             (i % 2) * 40 + g_rand_double_range (random, -20, 10));
    check_layout (speakers);
  }
}

/* No diagonal of a cube's face is preferred. */
static void
test_square_faces (void)
{
  const double up = 35.26;
  const EgSpeakers cube =
      LAYOUT (45, up, -45, up, 45, -up, -45, -up, 135, up, -135, up, 135, -up, -135, -up);
  EgPanningFault fault;
  g_autoptr (EgPanner) panner = eg_panner_new (&cube, &fault);
  double gains[8];
  eg_panner_gains (panner, eg_direction (0, 0), gains);
  for (int i = 0; i < 8; i++)
    assert_near (gains[i], i < 4 ? 0.5 : 0, 1e-6);
}

static void
test_faults (void)
{
  const struct {
    EgSpeakers speakers;
    EgPanningFault fault;
  } cases[] = {
    { LAYOUT (0, 0), { EG_PANNING_TOO_FEW, 0, 0 } },
    { LAYOUT (0, 0, 180, 0, 90, 0, -180, 0), { EG_PANNING_COINCIDENT, 1, 3 } },
    { LAYOUT (0, 0, 0, 4, 90, 0), { EG_PANNING_COINCIDENT, 0, 1 } },
    { LAYOUT (0, 0, 120, 0, -120, 0, 0, 90, 45, 90), { EG_PANNING_COINCIDENT, 3, 4 } },
    { LAYOUT (0, 0, 0, 60, 180, 30, 180, -40), { EG_PANNING_UPRIGHT, 0, 0 } },
    { LAYOUT (0, 0, 90, 40), { EG_PANNING_UPRIGHT, 0, 0 } },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    EgPanningFault fault;
    g_assert_null (eg_panner_new (&cases[i].speakers, &fault));
    g_assert_cmpmem (&fault, sizeof fault, &cases[i].fault, sizeof fault);
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/panning/whole-layouts", test_whole_layouts);
  g_test_add_func ("/panning/layouts-with-holes", test_layouts_with_holes);
  g_test_add_func ("/panning/square-faces", test_square_faces);
  g_test_add_func ("/panning/faults", test_faults);
  return g_test_run ();
}
