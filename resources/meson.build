data_resources = gnome.compile_resources(
  'eg-data-resources',
  'data.gresource.xml',
  source_dir: '../data',
  c_name: 'eg_data',
)
resources_include = include_directories('.')

app_resources = gnome.compile_resources(
  'eg-app-resources',
  'app.gresource.xml',
  source_dir: ['../ui', '../data'],
  c_name: 'eg_app',
)
