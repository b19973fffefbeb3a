#include "eg-sofa-netcdf.h"

#include <netcdf.h>
#include <string.h>

#include "eg-output.h"
#include "eg-sofa.h"

enum {
  LONGEST_ATTRIBUTE = 200,
  MOST_VALUES = 1 << 27,
};

static GMutex library_lock; /* netCDF serves one thread at a time */

/* Keeps the first failure, after which further calls fail harmlessly. */
typedef struct {
  int id;
  int status;
} File;

static void
check (File *file, int status)
{
  file->status = file->status == NC_NOERR ? status : file->status;
}

static void
put_text (File *file, int variable, const char *name, const char *text)
{
  check (file, nc_put_att_text (file->id, variable, name, strlen (text), text));
}

/* `shape` has a letter for each dimension. */
static int
define (File *file, const char *name, const char *shape, const char *type, const char *units)
{
  int dimensions[3] = { 0 }, variable = 0;
  for (size_t i = 0; shape[i]; i++)
    check (file, nc_inq_dimid (file->id, (const char[]){ shape[i], '\0' }, &dimensions[i]));
  check (file, nc_def_var (file->id, name, NC_DOUBLE, (int) strlen (shape), dimensions, &variable));
  if (type)
    put_text (file, variable, "Type", type);
  if (units)
    put_text (file, variable, "Units", units);
  return variable;
}

static void
put_points (File *file, const char *name, const char *shape, const EgVector *points_m)
{
  const int variable = define (file, name, shape, "cartesian", "metre");
  check (file, nc_put_var_double (file->id, variable, &points_m->x));
}

static void
put_attributes (File *file, const EgSofaParams *params)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autofree char *date = g_date_time_format (now, "%F %T");
  const char *const attributes[][2] = {
    { "Conventions", "SOFA" },
    { "Version", "1.0" },
    { "SOFAConventions", params->is_head ? "SimpleFreeFieldHRIR" : "GeneralFIR" },
    { "SOFAConventionsVersion", "1.0" },
    { "APIName", "Earglobe" },
    { "APIVersion", EG_VERSION },
    { "AuthorContact", "" },
    { "Comment", params->comment },
    { "DataType", "FIR" },
    { "License",
      "No license provided, ask the author for permission" }, /* the standard's default */
    { "Organization", "" },
    { "RoomType", "free field" },
    { "DateCreated", date },
    { "DateModified", date },
    { "Title", params->title },
    { "DatabaseName", "" },
    { "ListenerShortName", "" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (attributes); i++)
    put_text (file, NC_GLOBAL, attributes[i][0], attributes[i][1]);
}

static void
put_variables (File *file, const EgResponseSet *set, const EgSofaParams *params)
{
  const EgFilters *filters = set->filters;
  const int sizes[] = { 1, 3, filters->inputs, 1, filters->taps, filters->outputs };
  for (size_t i = 0; i < G_N_ELEMENTS (sizes); i++)
    check (file, nc_def_dim (file->id, (const char[]){ "ICRENM"[i], '\0' }, sizes[i], NULL));
  put_points (file, "ListenerPosition", "IC", &(EgVector){ 0, 0, 0 });
  put_points (file, "ListenerView", "IC", &(EgVector){ 1, 0, 0 });
  put_points (file, "ListenerUp", "IC", &(EgVector){ 0, 0, 1 });
  put_points (file, "EmitterPosition", "ECI", &(EgVector){ 0, 0, 0 });
  put_points (file, "ReceiverPosition", "RCI", params->receivers_m);

  g_autofree double *sources = g_malloc_n (3 * filters->outputs, sizeof (double));
  for (int i = 0; i < filters->outputs; i++) {
    sources[3 * i] = fmod (eg_azimuth_deg (set->directions[i]) + 360, 360);
    sources[3 * i + 1] = eg_elevation_deg (set->directions[i]);
    sources[3 * i + 2] = params->distances_m[i];
  }
  const int places = define (file, "SourcePosition", "MC", "spherical", "degree, degree, metre");
  const int responses = define (file, "Data.IR", "MRN", NULL, NULL);
  const int rate = define (file, "Data.SamplingRate", "I", NULL, "hertz");
  const int delays = define (file, "Data.Delay", "IR", NULL, NULL);
  check (file, nc_put_var_double (file->id, places, sources));
  check (file, nc_put_var_float (file->id, responses, filters->coefficients));
  check (file, nc_put_var_double (file->id, rate, &set->rate_hz));
  check (file, nc_put_var_double (file->id, delays, set->delays_s));
}

bool
eg_sofa_write (const char *path, const EgResponseSet *set, const EgSofaParams *params,
               GError **error)
{
  g_autoptr (EgOutput) output = eg_output_open (path, error);
  if (!output)
    return false;
  g_autofree char *partial = g_canonicalize_filename (eg_output_partial_path (output), NULL);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&library_lock);
  File file = { 0 };
  check (&file, nc_create (partial, NC_NETCDF4 | NC_CLOBBER, &file.id));
  if (file.status == NC_NOERR) {
    put_attributes (&file, params);
    put_variables (&file, set, params);
    check (&file, nc_close (file.id));
  }
  if (file.status != NC_NOERR)
    return EG_FAIL (error, EG_ERROR_OUTPUT, _ ("Cannot write %s: %s"), path,
                    nc_strerror (file.status));
  return eg_output_commit (output, error);
}

/* Text may be stored as characters or as one string. */
static struct MYSOFA_ATTRIBUTE *
get_attribute (int id, int variable, const char *name)
{
  nc_type type = NC_NAT;
  size_t length = 0;
  char text[LONGEST_ATTRIBUTE + 1] = { 0 }, *string = NULL;
  if (nc_inq_att (id, variable, name, &type, &length) != NC_NOERR || length > LONGEST_ATTRIBUTE)
    return NULL;
  if (type == NC_STRING && length == 1 &&
      nc_get_att_string (id, variable, name, &string) == NC_NOERR) {
    g_strlcpy (text, string ? string : "", sizeof text);
    nc_free_string (1, &string);
  } else if (nc_get_att_text (id, variable, name, text) != NC_NOERR) {
    return NULL;
  }
  struct MYSOFA_ATTRIBUTE *attribute = g_new (struct MYSOFA_ATTRIBUTE, 1);
  *attribute = (struct MYSOFA_ATTRIBUTE){ NULL, g_strdup (name), g_strdup (text) };
  return attribute;
}

static unsigned
get_size (int id, const char *name)
{
  int dimension = 0;
  size_t size = 0;
  if (nc_inq_dimid (id, name, &dimension) == NC_NOERR)
    nc_inq_dimlen (id, dimension, &size);
  return MIN (size, MOST_VALUES);
}

/* Empty if it is missing, too large or cannot be read. */
static struct MYSOFA_ARRAY
get_array (int id, const char *name)
{
  const struct MYSOFA_ARRAY none = { 0 };
  int variable = 0, rank = 0, dimensions[NC_MAX_VAR_DIMS];
  if (nc_inq_varid (id, name, &variable) != NC_NOERR ||
      nc_inq_var (id, variable, NULL, NULL, &rank, dimensions, NULL) != NC_NOERR)
    return none;
  double count = 1;
  for (int i = 0; i < rank; i++) {
    size_t size = 0;
    nc_inq_dimlen (id, dimensions[i], &size);
    count *= size;
  }
  g_autofree float *values = count <= MOST_VALUES ? g_new (float, count) : NULL;
  if (!values || nc_get_var_float (id, variable, values) != NC_NOERR)
    return none;
  return (struct MYSOFA_ARRAY){ g_steal_pointer (&values), (unsigned) count,
                                get_attribute (id, variable, "Type") };
}

struct MYSOFA_HRTF *
eg_sofa_load_by_netcdf (const char *absolute_path)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&library_lock);
  int id = 0;
  if (nc_open (absolute_path, NC_NOWRITE, &id) != NC_NOERR)
    return NULL;
  struct MYSOFA_HRTF *sofa = g_new (struct MYSOFA_HRTF, 1);
  *sofa = (struct MYSOFA_HRTF){
    .R = get_size (id, "R"),
    .N = get_size (id, "N"),
    .M = get_size (id, "M"),
    .ListenerPosition = get_array (id, "ListenerPosition"),
    .SourcePosition = get_array (id, "SourcePosition"),
    .ListenerView = get_array (id, "ListenerView"),
    .DataIR = get_array (id, "Data.IR"),
    .DataSamplingRate = get_array (id, "Data.SamplingRate"),
    .DataDelay = get_array (id, "Data.Delay"),
    .attributes = get_attribute (id, NC_GLOBAL, "SOFAConventions"),
  };
  nc_close (id);
  return sofa;
}
