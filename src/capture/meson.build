capture = static_library(
  'eg-capture',
  'eg-tracker.c',
  dependencies: [media_dep, liblo],
)
capture_dep = declare_dependency(
  link_with: capture,
  include_directories: '.',
  dependencies: [media_dep, liblo],
)
