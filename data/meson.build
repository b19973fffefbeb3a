datadir = get_option('datadir')

# [the source, its name when installed, its folder, its type]
foreach file : [
  ['.desktop', '.desktop', 'applications', 'desktop'],
  ['.metainfo.xml', '.metainfo.xml', 'metainfo', 'xml'],
  ['.mime.xml', '.xml', 'mime/packages', 'xml'],
]
  i18n.merge_file(
    input: application_id + file[0],
    output: application_id + file[1],
    type: file[3],
    po_dir: '../po',
    install: true,
    install_dir: datadir / file[2],
  )
endforeach

install_data(application_id + '.gschema.xml', install_dir: datadir / 'glib-2.0/schemas')
install_data('icons/scalable/apps' / application_id + '.svg', install_dir: datadir / 'icons/hicolor/scalable/apps')
gnome.post_install(glib_compile_schemas: true)

# For a program that runs from the build folder.
schemas = gnome.compile_schemas(build_by_default: true, depend_files: application_id + '.gschema.xml')

install_data('survey.slurm', install_dir: datadir / 'earglobe')
