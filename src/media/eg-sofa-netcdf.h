/* libmysofa has an HDF5 reader of its own, which refuses some valid files: among them those with an
 * accent in an attribute, and all spectra. */
#pragma once

#include <glib.h>

/* It has a field of the name of the imaginary unit. */
#pragma push_macro("I")
#undef I
#include <mysofa.h>
#pragma pop_macro("I")

typedef struct MYSOFA_HRTF EgSofa;
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSofa, mysofa_free)

/* SOFA knows no plane waves; sources this far away stand for them. */
static const double EG_SOFA_PLANE_WAVE_M = 10000;

/* netCDF serves one thread at a time. */
GMutexLocker *eg_netcdf_lock (void);

GBytes *eg_sofa_map_file (const char *path, GError **error);

/* As mysofa_load gives it, with only what heads and arrays need; NULL unless netCDF can open it.
 * Beyond EG_MAX_CHANNELS receivers or EG_MAX_TAPS values it has only sizes and attributes. */
EgSofa *eg_sofa_load_by_netcdf (GBytes *bytes);

/* NULL if there is none. */
const char *eg_sofa_attribute (const EgSofa *sofa, const char *name);

/* "Data.Real", "Data.Imag" or "N", of a file that netCDF has loaded; empty if it is missing. */
const struct MYSOFA_ARRAY *eg_sofa_variable (const EgSofa *sofa, const char *name);
