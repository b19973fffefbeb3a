support = static_library('eg-test', 'support/eg-test.c', dependencies: sphere_dep)
support_dep = declare_dependency(link_with: support, include_directories: 'support')

if get_option('b_sanitize') == 'thread'
  wraps = []
  foreach name : [
    'g_atomic_rc_box_release',
    'g_atomic_rc_box_release_full',
    'g_cond_wait',
    'g_cond_wait_until',
    'g_mutex_lock',
    'g_mutex_trylock',
    'g_mutex_unlock',
    'g_once_impl',
    'g_once_init_enter',
    'g_once_init_leave',
    'g_thread_pool_new',
    'g_thread_pool_push',
    'g_thread_pool_set_max_threads',
  ]
    wraps += '-Wl,--wrap=' + name
  endforeach
  support_dep = declare_dependency(
    link_whole: static_library('glib-for-tsan', 'support/glib-for-tsan.c', dependencies: gio),
    link_args: wraps,
    dependencies: support_dep,
  )
  executable('planted-race', 'support/planted-race.c', dependencies: [support_dep, base_dep])
endif

takes = static_library(
  'eg-takes',
  'support/eg-hearing.c',
  'support/eg-readings.c',
  'support/eg-reef.c',
  'support/eg-studio.c',
  'support/eg-takes.c',
  c_args: '-DALSA_CONFIG="@0@"'.format(meson.current_source_dir() / 'support/alsa.conf'),
  dependencies: project_dep,
)
takes_dep = declare_dependency(link_with: takes, dependencies: [project_dep, support_dep])

# What the tests record from. The engine looks for earglobe-input beside the program that runs.
studio = [
  earglobe_input,
  executable('earglobe-input', dependencies: earglobe_input_dep),
  executable('studio-sound', 'support/studio-sound.c', dependencies: [media_dep, dependency('jack', include_type: 'system')]),
  executable('studio-camera', 'support/studio-camera.c', dependencies: [gstreamer, dependency('gstreamer-rtsp-server-1.0', include_type: 'system')]),
]

subdir('fuzz')

# folder: [what its programs link, the programs]
suites = {
  'base': [sphere_dep, [
    'cache',
    'interrupt',
    'json',
    'number',
    'output',
    'parallel',
    'table',
    'text',
  ]],
  'dsp': [sphere_dep, [
    'algebra',
    'alignment',
    'bands',
    'cross-spectra',
    'filters',
    'meter',
    'subspace',
  ]],
  'sphere': [sphere_dep, [
    'harmonics',
    'panning',
    'rotation',
    'sphere-map',
  ]],
  'array': [array_dep, [
    'bem',
    'encoder',
    'geometry',
    'mesh',
    'response',
  ]],
  'map': [takes_dep, [
    'annotations',
    'methods',
    'shortcuts',
    'sources',
  ]],
  'listen': [takes_dep, [
    'binaural',
    'pattern',
    'renderers',
    'speakers',
  ]],
  'picture': [picture_dep, [
    'annotations',
    'camera',
    'capsules',
    'export',
    'film',
    'film-labels',
    'illustrations',
    'labels',
    'lens',
    'overlay',
  ]],
  'media': [media_dep, [
    'clip',
    'clip-sound',
    'clock',
    'damage',
    'layout',
    'mp4',
    'panorama',
    'recording',
    'sound-file',
    'sound-tags',
    'sound-writer',
    'strips',
    'video-writer',
  ]],
  'capture': [capture_dep, [
    'devices',
    'tracker',
  ]],
  'project': [[takes_dep, mysofa, netcdf], [
    'annotate',
    'array-check',
    'audition',
    'calibration',
    'clip-input',
    'compare',
    'design',
    'encode',
    'engine-order',
    'events',
    'input',
    'kept',
    'kept-plan',
    'live-map',
    'locales',
    'map-store',
    'measure',
    'moving',
    'orientation',
    'properties',
    'references',
    'render',
    'responses',
    'settings',
    'simulate',
    'spectrogram',
    'spectrum',
    'stitch',
    'survey',
    'sync',
    'take',
    'video',
    'water',
  ]],
  'fuzz': [fuzz_dep, ['cases']],
  'cli': [[takes_dep, netcdf], [
    'commands',
    'limits',
    'names',
    'outputs',
    'record',
    'simulate',
  ]],
}
if get_option('app')
  suites += {'app': [[takes_dep, app_dep], ['array-page', 'playback', 'review', 'texts', 'views', 'window']]}
endif

# CI has no time for these under the sanitizers.
long = [
  'app/array-page',
  'app/playback',
  'app/texts',
  'app/views',
  'app/window',
  'array/encoder',
  'cli/limits',
  'cli/names',
  'cli/outputs',
  'dsp/alignment',
  'listen/renderers',
  'map/methods',
  'map/sources',
  'project/encode',
  'project/map-store',
  'project/orientation',
  'project/properties',
  'project/references',
  'project/sync',
]

foreach folder, suite : suites
  variables = {
    'EARGLOBE_CLI': earglobe_cli.full_path(),
    'XDG_CACHE_HOME': meson.current_build_dir() / 'cache',
    'G_TEST_SRCDIR': meson.current_source_dir() / folder,
    'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'support/leaks.supp',
    'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  }
  foreach name : suite[1]
    program = executable(
      'test-@0@-@1@'.format(folder, name),
      folder / 'test-' + name + '.c',
      dependencies: [support_dep, suite[0]],
    )
    test(
      name,
      folder == 'app' ? find_program('app/on-display') : program,
      args: folder == 'app' ? [program] : [],
      depends: [earglobe_cli, studio],
      # GLib loses its first table of quarks when GStreamer outgrows it.
      env: variables + (name in ['devices', 'record', 'take'] ? {'ASAN_OPTIONS': 'detect_leaks=0'} : {}),
      suite: folder / name in long ? [folder, 'long'] : folder,
      protocol: 'tap',
      timeout: 600,
      priority: folder in ['app', 'cli', 'listen', 'project'] ? 1 : 0, # the long programs start first
    )
    if name == 'views' and get_option('b_sanitize') == 'none'
      test(
        'views-by-opengl',
        find_program('app/on-display'),
        args: [program],
        env: variables + {'EARGLOBE_TEST_RENDERER': 'gl'},
        suite: folder,
        protocol: 'tap',
        timeout: 600,
      )
    endif
  endforeach
endforeach

if get_option('app') and get_option('b_sanitize') == 'none'
  test(
    'journeys',
    find_program('app/on-display'),
    args: [files('app/journeys')],
    depends: [earglobe, earglobe_cli, schemas, studio],
    env: {'EARGLOBE': earglobe.full_path(), 'EARGLOBE_CLI': earglobe_cli.full_path()},
    suite: 'app',
    protocol: 'tap',
    timeout: 900,
    is_parallel: false, # it types as a person would, and cannot see all that it waits for
  )
endif

executable('bench-floor', 'bench/floor.c', dependencies: [gio, fftw, openblas])
executable('bench-listen', 'bench/listen.c', dependencies: takes_dep)
executable('bench-live-map', 'bench/live-map.c', dependencies: takes_dep)
executable('bench-lu', 'bench/lu.c', dependencies: dsp_dep)
executable('bench-record', 'bench/record.c', dependencies: takes_dep)
executable('bench-reef', 'bench/reef.c', dependencies: takes_dep)
executable('bench-take', 'bench/take.c', dependencies: takes_dep)
if get_option('app')
  executable('bench-window', 'bench/window.c', dependencies: app_dep)
endif
