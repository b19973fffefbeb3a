base = static_library(
  'eg-base',
  'eg-cache.c',
  'eg-error.c',
  'eg-file-stamp.c',
  'eg-json.c',
  'eg-language.c',
  'eg-memory.c',
  'eg-number.c',
  'eg-output.c',
  'eg-parallel.c',
  'eg-program.c',
  'eg-progress.c',
  'eg-table.c',
  'eg-text.c',
  data_resources,
  c_args: [
    '-DEG_PREFIX="@0@"'.format(get_option('prefix')),
    '-DEG_BIN_FOLDER="@0@"'.format(get_option('bindir')),
    '-DEG_LOCALE_FOLDER="@0@"'.format(get_option('localedir')),
  ],
  include_directories: resources_include,
  dependencies: [libm, gio, json_glib],
)
base_dep = declare_dependency(
  link_with: base,
  include_directories: '.',
  dependencies: [libm, gio, json_glib],
)
