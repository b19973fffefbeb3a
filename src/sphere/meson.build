sphere = static_library(
  'eg-sphere',
  'eg-ambisonics.c',
  'eg-climb.c',
  'eg-direction.c',
  'eg-grids.c',
  'eg-harmonics.c',
  'eg-hull.c',
  'eg-panning.c',
  'eg-rings.c',
  'eg-rotation.c',
  'eg-sampling.c',
  'eg-sphere-map.c',
  'eg-spreading.c',
  'eg-sps-format.c',
  'eg-tapers.c',
  dependencies: [dsp_dep, qhull],
)
sphere_dep = declare_dependency(
  link_with: sphere,
  include_directories: '.',
  dependencies: [dsp_dep],
)
