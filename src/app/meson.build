# Debian 12's versions are the minimum, so what later ones deprecate draws no warning.
toolkit_dep = declare_dependency(
  dependencies: [gtk, libadwaita],
  compile_args: [
    '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
    '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
  ],
)

app = static_library(
  'eg-app',
  'eg-calibrate-dialog.c',
  'eg-chooser.c',
  'eg-document.c',
  'eg-export-bar.c',
  'eg-export-dialog.c',
  'eg-export.c',
  'eg-file-actions.c',
  'eg-file-row.c',
  'eg-history.c',
  'eg-map-view.c',
  'eg-notices.c',
  'eg-preferences.c',
  'eg-recovery.c',
  'eg-setting-rows.c',
  'eg-sidebar.c',
  'eg-spectrogram-drawing.c',
  'eg-spectrogram-view.c',
  'eg-start-page.c',
  'eg-view-job.c',
  'eg-window.c',
  app_resources,
  dependencies: [project_dep, toolkit_dep],
)
# Linked whole, since nothing calls the code that registers the resources.
app_dep = declare_dependency(
  link_whole: app,
  include_directories: '.',
  dependencies: [project_dep, toolkit_dep],
)
app_main = files('main.c')
