/* libmysofa has an HDF5 reader of its own, which refuses some valid files: among them those with an
 * accent in an attribute. */
#pragma once

#include <mysofa.h>

/* As mysofa_load gives it, with only what a head needs; NULL unless netCDF can open the file. Free
 * with mysofa_free. */
struct MYSOFA_HRTF *eg_sofa_load_by_netcdf (const char *absolute_path);
