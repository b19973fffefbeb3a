#include "eg-sofa-netcdf.h"

#include <dlfcn.h>
#include <netcdf.h>
#include <netcdf_mem.h>

#include "eg-input-file.h"
#include "eg-limits.h"

enum {
  LONGEST_ATTRIBUTE = 1000,
  MOST_VALUES = 1 << 27,
};

/* At exit HDF5 closes once more a file that it could not finish, and crashes. It lies behind
 * netCDF, and is not ours to link. */
static gpointer
forgo_cleanup_at_exit (G_GNUC_UNUSED gpointer unused)
{
  int (*dont_atexit) (void) = NULL;
  *(void **) &dont_atexit = dlsym (RTLD_DEFAULT, "H5dont_atexit");
  if (dont_atexit)
    dont_atexit ();
  return NULL;
}

GMutexLocker *
eg_netcdf_lock (void)
{
  static GMutex lock;
  static GOnce once = G_ONCE_INIT;
  g_once (&once, forgo_cleanup_at_exit, NULL);
  return g_mutex_locker_new (&lock);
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

static void
add_attribute (int id, const char *name, EgSofa *sofa)
{
  struct MYSOFA_ATTRIBUTE *attribute = get_attribute (id, NC_GLOBAL, name);
  if (!attribute)
    return;
  attribute->next = sofa->attributes;
  sofa->attributes = attribute;
}

static void
add_variable (int id, const char *name, EgSofa *sofa)
{
  const struct MYSOFA_ARRAY array = get_array (id, name);
  struct MYSOFA_VARIABLE *variable = g_new (struct MYSOFA_VARIABLE, 1);
  *variable = (struct MYSOFA_VARIABLE){ sofa->variables, g_strdup (name),
                                        g_memdup2 (&array, sizeof array) };
  sofa->variables = variable;
}

static void
add_values (int id, EgSofa *sofa)
{
  sofa->ListenerPosition = get_array (id, "ListenerPosition");
  sofa->ReceiverPosition = get_array (id, "ReceiverPosition");
  sofa->SourcePosition = get_array (id, "SourcePosition");
  sofa->ListenerUp = get_array (id, "ListenerUp");
  sofa->ListenerView = get_array (id, "ListenerView");
  sofa->DataIR = get_array (id, "Data.IR");
  sofa->DataSamplingRate = get_array (id, "Data.SamplingRate");
  sofa->DataDelay = get_array (id, "Data.Delay");
  static const char *const variables[] = { "Data.Real", "Data.Imag", "N" };
  for (size_t i = 0; i < G_N_ELEMENTS (variables); i++)
    add_variable (id, variables[i], sofa);
}

EgSofa *
eg_sofa_load_by_netcdf (GBytes *bytes)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = eg_netcdf_lock ();
  int id = 0;
  if (nc_open_mem ("sofa", NC_NOWRITE, g_bytes_get_size (bytes),
                   (void *) g_bytes_get_data (bytes, NULL), &id) != NC_NOERR)
    return NULL;
  EgSofa *sofa = g_new (EgSofa, 1);
  *sofa = (EgSofa){
    .R = get_size (id, "R"),
    .N = get_size (id, "N"),
    .M = get_size (id, "M"),
  };
  static const char *const attributes[] = { "SOFAConventions", "SpeedOfSound", "Shard" };
  for (size_t i = 0; i < G_N_ELEMENTS (attributes); i++)
    add_attribute (id, attributes[i], sofa);
  /* Compression lets a small file hold gigabytes. */
  if (sofa->R <= EG_MAX_CHANNELS && sofa->N <= EG_MAX_TAPS)
    add_values (id, sofa);
  nc_close (id);
  return sofa;
}

GBytes *
eg_sofa_map_file (const char *path, GError **error)
{
  g_autoptr (EgInputFile) file = eg_input_file_open (path, error);
  g_autoptr (GError) cause = NULL;
  g_autoptr (GMappedFile) mapped =
      file ? g_mapped_file_new_from_fd (file->descriptor, FALSE, &cause) : NULL;
  if (cause)
    eg_set_error (error, EG_ERROR_INPUT, "%s: %s", path, cause->message);
  return mapped ? g_mapped_file_get_bytes (mapped) : NULL;
}

const char *
eg_sofa_attribute (const EgSofa *sofa, const char *name)
{
  for (const struct MYSOFA_ATTRIBUTE *own = sofa->attributes; own; own = own->next)
    if (g_strcmp0 (own->name, name) == 0)
      return own->value;
  return NULL;
}

const struct MYSOFA_ARRAY *
eg_sofa_variable (const EgSofa *sofa, const char *name)
{
  const struct MYSOFA_VARIABLE *variable = sofa->variables;
  while (!g_str_equal (variable->name, name))
    variable = variable->next;
  return variable->value;
}
