#include <netcdf.h>
#include <string.h>
#include <unistd.h>

#include "eg-number.h"
#include "eg-output.h"
#include "eg-sofa-netcdf.h"
#include "eg-sofa.h"

enum {
  DEFLATION = 4,
  TRIAL_BYTES = 1 << 20,
};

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
put_attributes (File *file, const char *convention, const char *title, const char *comment)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autofree char *date = g_date_time_format (now, "%F %T");
  const char *const attributes[][2] = {
    { "Conventions", "SOFA" },
    { "Version", "1.0" },
    { "SOFAConventions", convention },
    { "SOFAConventionsVersion", "1.0" },
    { "APIName", "Earglobe" },
    { "APIVersion", EG_VERSION },
    { "AuthorContact", "" },
    { "Comment", comment },
    { "DataType", g_str_has_suffix (convention, "TF") ? "TF" : "FIR" },
    { "License",
      "No license provided, ask the author for permission" }, /* the standard's default */
    { "Organization", "" },
    { "RoomType", "free field" },
    { "DateCreated", date },
    { "DateModified", date },
    { "Title", title },
    { "DatabaseName", "" },
    { "ListenerShortName", "" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (attributes); i++)
    put_text (file, NC_GLOBAL, attributes[i][0], attributes[i][1]);
}

typedef struct {
  int sources;
  int receivers;
  int values; /* of one response */
  const EgVector *directions;
  const double *distances_m;
  const EgVector *receivers_m;
} Places;

static void
put_places (File *file, const Places *places)
{
  const int sizes[] = { 1, 3, places->receivers, 1, places->values, places->sources };
  for (size_t i = 0; i < G_N_ELEMENTS (sizes); i++)
    check (file, nc_def_dim (file->id, (const char[]){ "ICRENM"[i], '\0' }, sizes[i], NULL));
  put_points (file, "ListenerPosition", "IC", &(EgVector){ 0, 0, 0 });
  put_points (file, "ListenerView", "IC", &(EgVector){ 1, 0, 0 });
  put_points (file, "ListenerUp", "IC", &(EgVector){ 0, 0, 1 });
  put_points (file, "EmitterPosition", "ECI", &(EgVector){ 0, 0, 0 });
  put_points (file, "ReceiverPosition", "RCI", places->receivers_m);

  g_autofree double *sources = g_malloc_n (3 * places->sources, sizeof (double));
  for (int i = 0; i < places->sources; i++) {
    sources[3 * i] = fmod (eg_azimuth_deg (places->directions[i]) + 360, 360);
    sources[3 * i + 1] = eg_elevation_deg (places->directions[i]);
    sources[3 * i + 2] = places->distances_m[i];
  }
  const int variable = define (file, "SourcePosition", "MC", "spherical", "degree, degree, metre");
  check (file, nc_put_var_double (file->id, variable, sources));
}

/* With the library's lock held. */
static File
create (const EgOutput *output)
{
  g_autofree char *partial = g_canonicalize_filename (eg_output_partial_path (output), NULL);
  File file = { .id = -1 };
  check (&file, nc_create (partial, NC_NETCDF4 | NC_CLOBBER, &file.id));
  return file;
}

static bool
finish (File *file, EgOutput *output, const char *path, GError **error)
{
  check (file, nc_close (file->id));
  if (file->status == NC_NOERR)
    return eg_output_commit (output, error);
  /* netCDF calls a full disk "HDF error" or "Permission denied". Our own write tells the cause. */
  g_autofree char *trial = g_malloc0 (TRIAL_BYTES);
  lseek (eg_output_descriptor (output), 0, SEEK_END);
  return eg_output_append (output, trial, TRIAL_BYTES, error) &&
         EG_FAIL (error, EG_ERROR_OUTPUT, _ ("Cannot write %s: %s"), path,
                  nc_strerror (file->status));
}

bool
eg_sofa_write (const char *path, const EgResponseSet *set, const EgSofaParams *params,
               GError **error)
{
  g_autoptr (EgOutput) output = eg_output_open (path, error);
  if (!output)
    return false;
  const EgFilters *filters = set->filters;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = eg_netcdf_lock ();
  File file = create (output);
  put_attributes (&file, params->is_head ? "SimpleFreeFieldHRIR" : "GeneralFIR", params->title,
                  params->comment);
  put_places (&file, &(Places){ filters->outputs, filters->inputs, filters->taps, set->directions,
                                params->distances_m, params->receivers_m });
  const int responses = define (&file, "Data.IR", "MRN", NULL, NULL);
  const int rate = define (&file, "Data.SamplingRate", "I", NULL, "hertz");
  const int delays = define (&file, "Data.Delay", "IR", NULL, NULL);
  check (&file, nc_put_var_float (file.id, responses, filters->coefficients));
  check (&file, nc_put_var_double (file.id, rate, &set->rate_hz));
  check (&file, nc_put_var_double (file.id, delays, set->delays_s));
  return finish (&file, output, path, error);
}

static void
put_spectra (File *file, const EgResponseTable *table)
{
  const int frequencies = define (file, "N", "N", NULL, "hertz");
  put_text (file, frequencies, "LongName", "frequency");
  check (file, nc_put_var_double (file->id, frequencies, table->frequencies_hz));
  const size_t count =
      (size_t) table->direction_count * table->capsule_count * table->frequency_count;
  g_autofree float *parts = g_new (float, count);
  for (int part = 0; part < 2; part++) {
    for (size_t i = 0; i < count; i++)
      parts[i] = part ? cimagf (table->values[i]) : crealf (table->values[i]);
    const int variable = define (file, part ? "Data.Imag" : "Data.Real", "MRN", NULL, NULL);
    check (file, nc_def_var_deflate (file->id, variable, NC_SHUFFLE, 1, DEFLATION));
    check (file, nc_put_var_float (file->id, variable, parts));
  }
}

bool
eg_sofa_write_table (const char *path, const EgResponseTable *table, const char *title,
                     const char *comment, GError **error)
{
  g_autoptr (EgOutput) output = eg_output_open (path, error);
  if (!output)
    return false;
  g_autofree double *distances_m = g_new (double, table->direction_count);
  for (int i = 0; i < table->direction_count; i++)
    distances_m[i] = fmin (table->distance_m, EG_SOFA_PLANE_WAVE_M);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = eg_netcdf_lock ();
  File file = create (output);
  put_attributes (&file, "GeneralTF", title, comment);
  if (isfinite (table->sound_speed_m_s))
    put_text (&file, NC_GLOBAL, "SpeedOfSound", eg_number (table->sound_speed_m_s).text);
  if (table->shard)
    put_text (&file, NC_GLOBAL, "Shard", table->shard);
  put_places (&file,
              &(Places){ table->direction_count, table->capsule_count, table->frequency_count,
                         table->directions, distances_m, table->positions_m });
  put_spectra (&file, table);
  return finish (&file, output, path, error);
}
