# A program that runs during the build, and is not installed.
if meson.can_run_host_binaries()
  describe = executable('describe-cli', 'eg-completion.c', 'eg-man-page.c', 'main.c', dependencies: cli_dep)

  # what it prints: [the file, its folder]
  foreach kind, file : {
    'man-page': ['earglobe-cli.1', get_option('mandir') / 'man1'],
    'completion': ['earglobe-cli', get_option('datadir') / 'bash-completion/completions'],
  }
    custom_target(
      kind,
      command: [describe, kind],
      env: {'ASAN_OPTIONS': 'detect_leaks=0'},
      capture: true,
      output: file[0],
      install: true,
      install_dir: file[1],
    )
  endforeach
endif
