datadir = get_option('datadir')
schema_folder = datadir / 'glib-2.0/schemas'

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

install_data(application_id + '.gschema.xml', install_dir: schema_folder)
install_data('icons/scalable/apps' / application_id + '.svg', install_dir: datadir / 'icons/hicolor/scalable/apps')
install_man('earglobe.1')
gnome.post_install(
  glib_compile_schemas: true,
  gtk_update_icon_cache: find_program('gtk4-update-icon-cache', 'gtk-update-icon-cache', required: false).found(),
  update_desktop_database: find_program('update-desktop-database', required: false).found(),
  update_mime_database: find_program('update-mime-database', required: false).found(),
)

# For a program that runs from the build folder.
schemas = gnome.compile_schemas(build_by_default: true, depend_files: application_id + '.gschema.xml')
