/* Meshes from the bytes of OBJ and STL files. */
#pragma once

#include "eg-error.h"
#include "eg-mesh.h"

/* The bytes tell the format, and `name` is for messages. The result is yet to be mended. */
EgMesh *eg_mesh_parse (const char *bytes, size_t size, const char *name, GError **error);
