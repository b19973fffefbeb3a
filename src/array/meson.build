array = static_library(
  'eg-array',
  'eg-array.c',
  'eg-capsule-table.c',
  'eg-encoder.c',
  'eg-geometry.c',
  'eg-impulses.c',
  'eg-quality.c',
  'eg-response-table.c',
  'eg-response.c',
  'eg-scene.c',
  dependencies: [sphere_dep],
)
array_dep = declare_dependency(
  link_with: array,
  include_directories: '.',
  dependencies: [sphere_dep],
)
