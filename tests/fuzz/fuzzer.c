/* libFuzzer's entry. EARGLOBE_FUZZ names the target. */
#include "eg-fuzz.h"
#include "eg-test.h"

int LLVMFuzzerTestOneInput (const guint8 *bytes, size_t size);

static const EgFuzzTarget *
start (void)
{
  g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
  eg_test_enter_folder ();
  const EgFuzzTarget *target = eg_fuzz_targets ();
  while (target->name && g_strcmp0 (target->name, g_getenv ("EARGLOBE_FUZZ")) != 0)
    target++;
  if (!target->name)
    g_error ("EARGLOBE_FUZZ must name a folder of tests/fuzz/cases");
  return target;
}

int
LLVMFuzzerTestOneInput (const guint8 *bytes, size_t size)
{
  static const EgFuzzTarget *target;
  if (!target)
    target = start ();
  target->run ((const char *) bytes, size);
  return 0;
}
