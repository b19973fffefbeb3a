/* Where the running program lies. */
#pragma once

/* The path of a file or folder beside it, as in a build folder; NULL if there is none, as for an
 * installed program. Free with g_free. */
char *eg_program_built_file (const char *name);
