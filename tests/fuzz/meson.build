# The entry is built with any compiler too, so that it is linted.
fuzz_targets = static_library(
  'eg-fuzz',
  'eg-fuzz.c',
  'fuzz-meshes.c',
  'fuzz-mp4.c',
  'fuzz-pictures.c',
  'fuzz-projects.c',
  'fuzz-rigs.c',
  'fuzz-shards.c',
  'fuzz-tables.c',
  'fuzz-tags.c',
  'fuzz-wav.c',
  'fuzzer.c',
  dependencies: takes_dep,
)
fuzz_dep = declare_dependency(link_with: fuzz_targets, dependencies: takes_dep)

if get_option('fuzz')
  executable('fuzzer', link_whole: fuzz_targets, dependencies: takes_dep, link_args: '-fsanitize=fuzzer')
endif
