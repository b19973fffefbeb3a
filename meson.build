project(
  'earglobe',
  'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c17', 'warning_level=2', 'buildtype=release', 'debug=true'],
)

gnome = import('gnome')
i18n = import('i18n')
cc = meson.get_compiler('c')
application_id = 'app.earglobe.Earglobe'

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DEG_VERSION="@0@"'.format(meson.project_version()),
  '-DEG_APPLICATION_ID="@0@"'.format(application_id),
  '-DGETTEXT_PACKAGE="earglobe"',
  '-DG_LOG_DOMAIN="earglobe"',
  cc.get_supported_arguments(
    '-Wformat=2',
    '-Wno-format-nonliteral',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wvla',
    '-Werror=implicit-function-declaration',
    '-Werror=undef',
    # Input is cleared of NaN and infinity as it is read, so complex products need no recovery code.
    '-fcx-fortran-rules',
    '-fno-math-errno',
  ),
  language: 'c',
)

libm = cc.find_library('m', required: false)
gio = dependency('gio-2.0', version: '>= 2.74', include_type: 'system')
json_glib = dependency('json-glib-1.0', include_type: 'system')
fftw = dependency('fftw3f', include_type: 'system')
openblas = dependency('openblas', include_type: 'system')
# OpenBLAS's own build holds LAPACKE, which Debian packs apart.
lapacke = dependency('lapacke', include_type: 'system', required: not cc.has_function('LAPACKE_cheev', dependencies: openblas))
pangocairo = dependency('pangocairo', include_type: 'system')
cairo = dependency('cairo', version: '>= 1.16', include_type: 'system')
sndfile = dependency('sndfile', version: '>= 1.2', include_type: 'system')
qhull = dependency('qhull_r', include_type: 'system')
mysofa = dependency('libmysofa', include_type: 'system')
netcdf = dependency('netcdf', include_type: 'system')
liblo = dependency('liblo', include_type: 'system')
portaudio = dependency('portaudio-2.0', include_type: 'system')
gstreamer = []
foreach name : ['gstreamer-app-1.0', 'gstreamer-video-1.0']
  gstreamer += dependency(name, version: '>= 1.20', include_type: 'system')
endforeach
libav = []
foreach name : ['libavformat', 'libavcodec', 'libavfilter', 'libavutil', 'libswresample', 'libswscale']
  libav += dependency(name, include_type: 'system')
endforeach

subdir('resources')

# Each folder is a library whose include path holds only itself and the folders before it, so an
# include against the order does not compile.
subdir('src/base')
subdir('src/dsp')
subdir('src/sphere')
subdir('src/array')
subdir('src/map')
subdir('src/listen')
subdir('src/picture')
subdir('src/media')
subdir('src/capture')
subdir('src/project')
subdir('src/cli')

earglobe_cli = executable('earglobe-cli', cli_main, dependencies: cli_dep, install: true)
earglobe_input = executable('earglobe-input', dependencies: earglobe_input_dep, install: true, install_dir: get_option('libexecdir'))
install_data('data/survey.slurm', install_dir: get_option('datadir') / 'earglobe')
install_subdir('docs', install_dir: get_option('datadir') / 'doc/earglobe')
install_data('README.md', install_dir: get_option('datadir') / 'doc/earglobe')
subdir('src/manual')
subdir('po')

if get_option('app')
  gtk = dependency('gtk4', version: '>= 4.8', include_type: 'system')
  libadwaita = dependency('libadwaita-1', version: '>= 1.2', include_type: 'system')
  subdir('data')
  subdir('src/app')
  earglobe = executable('earglobe', app_main, dependencies: app_dep, install: true)
endif

# The tests expect English on any desktop.
add_test_setup('english', env: {'LANGUAGE': 'C'}, is_default: true)
if get_option('tests')
  subdir('tests')
endif
