capture = static_library(
  'eg-capture',
  'eg-block-clock.c',
  'eg-busy-cards.c',
  'eg-camera-feed.c',
  'eg-camera-file.c',
  'eg-camera-preview.c',
  'eg-camera-source.c',
  'eg-camera-stream.c',
  'eg-gst.c',
  'eg-ring.c',
  'eg-sound-devices.c',
  'eg-sound-input.c',
  'eg-tracker.c',
  c_args: '-DEG_LIBEXEC_FOLDER="@0@"'.format(get_option('libexecdir')),
  dependencies: [media_dep, liblo, gstreamer],
)
capture_dep = declare_dependency(
  link_with: capture,
  include_directories: '.',
  dependencies: [media_dep, liblo, gstreamer],
)
earglobe_input_dep = declare_dependency(
  sources: files('eg-ring.c', 'main.c'),
  dependencies: [libm, gio, portaudio, dependency('threads')],
)
