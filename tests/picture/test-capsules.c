#include "eg-capsule-layout.h"
#include "eg-geometry.h"
#include "eg-test.h"

static const double TAG_WIDTH = 0.2;

static EgArray *
load (const char *name)
{
  const EgGeometryOptions options = {
    .pressure_share = NAN, .radius_m = 0.05, .unit_m = NAN, .sound_speed_m_s = 343
  };
  EgArray *array = eg_geometry_load (name, &options, NULL, NULL);
  g_assert_nonnull (array);
  return array;
}

static void
test_every_number_can_be_read (void)
{
  const char *stack =
      eg_test_write ("stack.csv", "x,y,z\n0,0,0\n0,0,1\n0,0,2\n0,0,-1\n1,0,0\n0,1,0\n", -1);
  const char *const names[] = { "em64", "em32", "zylia-zm1", "ambeo", "circular-8", stack };
  g_autofree EgCapsuleView *view = g_new (EgCapsuleView, 1);
  for (size_t i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autoptr (EgArray) array = load (names[i]);
    EgCapsuleViewKind kinds[2];
    bool is_shown[EG_MAX_CHANNELS] = { false };
    for (int left = eg_capsule_views (array, kinds); left-- > 0;) {
      eg_capsule_view_lay_out (view, kinds[left], array, TAG_WIDTH);
      for (int a = 0; a < view->count; a++) {
        is_shown[view->capsules[a]] = true;
        for (int b = 0; b < a; b++)
          g_assert_cmpfloat (
              hypot (view->tags[a].x - view->tags[b].x, view->tags[a].y - view->tags[b].y), >=,
              TAG_WIDTH);
      }
    }
    for (int capsule = 0; capsule < array->count; capsule++)
      g_assert_true (is_shown[capsule]);
  }
}

/* The first capsule is front, left and up, and the second front, right and down. */
static void
test_no_view_is_mirrored (void)
{
  static const EgSpot signs[] = { [EG_VIEW_ABOVE] = { -1, -1 },
                                  [EG_VIEW_RIGHT] = { 1, -1 },
                                  [EG_VIEW_FRONT] = { 1, -1 },
                                  [EG_VIEW_UPPER_HALF] = { -1, -1 },
                                  [EG_VIEW_LOWER_HALF] = { -1, -1 } };
  g_autoptr (EgArray) array = load ("ambeo");
  g_autofree EgCapsuleView *view = g_new (EgCapsuleView, 1);
  for (EgCapsuleViewKind kind = 0; kind < G_N_ELEMENTS (signs); kind++) {
    eg_capsule_view_lay_out (view, kind, array, TAG_WIDTH);
    g_assert_cmpint (view->capsules[0], ==, kind == EG_VIEW_LOWER_HALF);
    g_assert_cmpfloat (view->places[0].x * signs[kind].x, >, 0.4);
    g_assert_cmpfloat (view->places[0].y * signs[kind].y, >, 0.4);
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/capsules/every-number-can-be-read", test_every_number_can_be_read);
  g_test_add_func ("/capsules/no-view-is-mirrored", test_no_view_is_mirrored);
  return g_test_run ();
}
