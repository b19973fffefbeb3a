/* Where the running program lies. */
#pragma once

/* The path of a file or folder beside it, as in a build folder; NULL if there is none, as for an
 * installed program. Free with g_free. */
char *eg_program_built_file (const char *name);

/* A folder of the installation, given as Meson does: below the prefix, or absolute. The prefix is
 * the one that the program lies in, so an installation may be moved. Free with g_free. */
char *eg_program_installed_folder (const char *folder);
