/* File dialogs. */
#pragma once

#include <gtk/gtk.h>
#include <stdbool.h>

#define EG_SOUND_SUFFIXES "wav bwf rf64 w64 caf aif aiff flac amb"

typedef struct {
  const char *title;
  const char *suffixes;  /* between spaces; NULL for any file */
  const char *save_name; /* NULL to open files */
  const char *beside;    /* a file in whose folder to begin, or NULL */
  bool takes_several;
  bool takes_folder;
} EgChoice;

/* `paths` are on this computer, and end with NULL. */
typedef void (*EgChosenFunc) (GtkWidget *owner, const char *const *paths);

/* Calls back unless the user cancels, or the owner has left its window. */
void eg_choose (GtkWidget *owner, EgChoice choice, EgChosenFunc chosen);

/* Tells the user of a file that is not on this computer, and is NULL then. */
GStrv eg_local_paths (GtkWidget *owner, GFile *const *files, int count);

/* A file's name with another ending, for `save_name`. Free with g_free. */
char *eg_name_like (const char *path, const char *ending);
