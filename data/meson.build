datadir = get_option('datadir')
install_data(application_id + '.desktop', install_dir: datadir / 'applications')
install_data(application_id + '.metainfo.xml', install_dir: datadir / 'metainfo')
install_data(application_id + '.gschema.xml', install_dir: datadir / 'glib-2.0/schemas')
install_data(application_id + '.mime.xml', install_dir: datadir / 'mime/packages', rename: application_id + '.xml')
install_data('icons/scalable/apps' / application_id + '.svg', install_dir: datadir / 'icons/hicolor/scalable/apps')
gnome.post_install(glib_compile_schemas: true)

# For a program that runs from the build folder.
schemas = gnome.compile_schemas(build_by_default: true, depend_files: application_id + '.gschema.xml')
