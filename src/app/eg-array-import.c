#include "eg-array-import.h"

#include "eg-chooser.h"

static const char KEY[] = "eg-importing-document";

static void
take_array (GtkWidget *owner, const char *const *paths)
{
  eg_document_set_content (g_object_get_data (G_OBJECT (owner), KEY), EG_SET_ARRAY, paths[0]);
}

static void
take_filters (GtkWidget *owner, const char *const *paths)
{
  eg_document_set_content (g_object_get_data (G_OBJECT (owner), KEY), EG_SET_FILTERS, paths[0]);
}

void
eg_import_array (GtkWidget *owner, EgDocument *document, EgArrayImport kind)
{
  const EgChoice choices[] = {
    [EG_IMPORT_TABLE] = { _ ("Geometry Table"), .suffixes = "csv tsv txt" },
    [EG_IMPORT_SOFA] = { _ ("Responses of the Array"), .suffixes = "sofa" },
    [EG_IMPORT_FOLDER] = { _ ("Folder of Impulse Responses"), .takes_folder = true },
    [EG_IMPORT_FILTERS] = { _ ("Filter Matrix"), .suffixes = EG_SOUND_SUFFIXES },
  };
  EgChoice choice = choices[kind];
  choice.beside = eg_settings_recording (eg_document_settings (document))[0];
  g_object_set_data_full (G_OBJECT (owner), KEY, g_object_ref (document), g_object_unref);
  eg_choose (owner, choice, kind == EG_IMPORT_FILTERS ? take_filters : take_array);
}
