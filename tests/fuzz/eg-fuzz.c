#include "eg-fuzz.h"

const EgFuzzTarget *
eg_fuzz_targets (void)
{
  static const EgFuzzTarget TARGETS[] = {
    { "tables", eg_fuzz_tables },     { "wav", eg_fuzz_wav },
    { "tags", eg_fuzz_tags },         { "mp4", eg_fuzz_mp4 },
    { "meshes", eg_fuzz_meshes },     { "rigs", eg_fuzz_rigs },
    { "projects", eg_fuzz_projects }, { "shards", eg_fuzz_shards },
    { "pictures", eg_fuzz_pictures }, { 0 },
  };
  return TARGETS;
}

bool
eg_fuzz_outcome (bool is_taken, GError **error)
{
  g_assert_cmpstr (is_taken && *error ? (*error)->message : NULL, ==, NULL);
  g_assert_true (is_taken || (*error && g_utf8_validate ((*error)->message, -1, NULL)));
  g_clear_error (error);
  return is_taken;
}
