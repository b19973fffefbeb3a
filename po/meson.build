catalogues = i18n.gettext(meson.project_name())[0]
if not get_option('tests')
  subdir_done()
endif

test('catalogues', find_program('../tools/translations'), args: '--check', suite: 'po', protocol: 'tap')
test(
  'italian',
  find_program('../tests/cli/italian'),
  depends: [earglobe_cli, catalogues],
  env: {
    'EARGLOBE_CLI': earglobe_cli.full_path(),
    'ASAN_OPTIONS': 'detect_leaks=0', # the commands' own tests look for leaks
    'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  },
  suite: 'po',
  protocol: 'tap',
  timeout: 600,
)
