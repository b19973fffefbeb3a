/* Rigs as JSON and as Hugin projects, up to where their lenses look. */
#include "eg-fuzz.h"
#include "eg-rig-optics.h"
#include "eg-test.h"

static bool
read_rig (const char *path)
{
  GError *error = NULL;
  g_autoptr (EgRig) rig = eg_rig_load (path, &error);
  if (!eg_fuzz_outcome (rig, &error))
    return false;
  EgYuvFormat formats[EG_MAX_LENSES];
  int count = 0;
  for (int i = 0; i < EG_MAX_LENSES; i++) {
    formats[i] = (EgYuvFormat){ .width = 640, .height = 480, .bits = 8 };
    count = i < rig->lens_count ? MAX (count, rig->lenses[i].source + 1) : count;
  }
  rig->distance_m = 2.5;
  if (!eg_fuzz_outcome (eg_rig_arrange (rig, formats, count, &error), &error))
    return false;
  g_assert_cmpint (eg_rig_natural_width (rig), >, 0);
  for (int i = 0; i < rig->lens_count; i++)
    for (int step = 0; step < 8; step++) {
      const EgRigSight sight = eg_rig_sight (rig, i, eg_direction (45 * step, step == 7 ? 90 : 0));
      g_assert_true (isfinite (sight.x) && isfinite (sight.y) && !isnan (sight.margin_deg));
    }
  return true;
}

bool
eg_fuzz_rigs (const char *bytes, size_t size)
{
  return read_rig (eg_test_write ("rig.json", bytes, (gssize) size)) ||
         read_rig (eg_test_write ("rig.pto", bytes, (gssize) size));
}
