/* Hugin's project: an "i" line for each image, of words such as w1920, v=0 and n"name". */
#include <string.h>

#include "eg-number.h"
#include "eg-rig-files.h"
#include "eg-text.h"

typedef enum {
  WIDTH,
  HEIGHT,
  PROJECTION,
  FOV,
  YAW,
  PITCH,
  ROLL,
  A,
  B,
  C,
  SHIFT_RIGHT,
  SHIFT_DOWN,
  SHEAR_ACROSS, /* from here on, what must be 0 */
  SHEAR_DOWN,
  MOVE_X,
  MOVE_Y,
  MOVE_Z,
  VARIABLES,
} Variable;

static const char *const KEYS[VARIABLES] = { "w", "h", "f", "v", "y", "p",   "r",   "a",  "b",
                                             "c", "d", "e", "g", "t", "TrX", "TrY", "TrZ" };
static const double MOST_VALUE = 1e6;

static const struct {
  int number;
  EgRigModel model;
  bool is_round;
} PROJECTIONS[] = {
  { 0, EG_RIG_RECTILINEAR, false },    { 2, EG_RIG_FISHEYE, true },
  { 3, EG_RIG_FISHEYE, false },        { 8, EG_RIG_ORTHOGRAPHIC, true },
  { 10, EG_RIG_STEREOGRAPHIC, false }, { 21, EG_RIG_EQUISOLID, false },
};

typedef struct {
  double values[VARIABLES];
  bool has_crop;
  double crop[4];   /* left, right, top and bottom, in pixels */
  const char *name; /* in the project's text, or NULL */
} Image;

typedef struct {
  const char *path;
  int line; /* from 1 */
  int count;
  Image images[EG_MAX_LENSES];
} Project;

/* Ends the next word in place. Spaces between quotes are part of it. */
static char *
next_word (char **rest)
{
  char *word = *rest + strspn (*rest, " \t"), *end = word;
  for (bool is_quoted = false; *end && (is_quoted || !strchr (" \t", *end)); end++)
    is_quoted ^= *end == '"';
  *rest = *end ? end + 1 : end;
  *end = '\0';
  return *word ? word : NULL;
}

static bool
parse_value (const char *text, double *value)
{
  return eg_number_parse (text, value) && fabs (*value) <= MOST_VALUE;
}

static bool
parse_crop (const char *text, Image *image)
{
  g_auto (GStrv) parts = g_strsplit (text, ",", 5);
  image->has_crop = g_strv_length (parts) == 4;
  for (int i = 0; image->has_crop && i < 4; i++)
    image->has_crop = parse_value (parts[i], &image->crop[i]);
  return image->has_crop;
}

static bool
read_word (Project *project, const char *word, GError **error)
{
  Image *image = &project->images[project->count];
  const size_t letters = strspn (word, G_CSET_A_2_Z G_CSET_a_2_z);
  g_autofree char *key = g_strndup (word, letters);
  const char *text = word + letters;
  bool is_read = true;
  if (g_str_equal (key, "n"))
    image->name = text;
  else if (g_str_equal (key, "S") || g_str_equal (key, "C"))
    is_read = parse_crop (text, image);
  for (Variable variable = 0; variable < VARIABLES; variable++) {
    guint64 other = 0;
    if (!g_str_equal (key, KEYS[variable]))
      continue;
    if (*text != '=')
      is_read = parse_value (text, &image->values[variable]);
    else if (g_ascii_string_to_unsigned (text + 1, 10, 0, EG_MAX_LENSES, &other, NULL) &&
             (int) other < project->count)
      image->values[variable] = project->images[other].values[variable];
    else
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s, line %d: “%.40s” refers to no earlier image"),
                      project->path, project->line, word);
  }
  return is_read || EG_FAIL (error, EG_ERROR_INPUT, _ ("%s, line %d: cannot read “%.40s”"),
                             project->path, project->line, word);
}

static bool
set_model (const Project *project, double number, EgRigLens *lens, GError **error)
{
  for (size_t i = 0; i < G_N_ELEMENTS (PROJECTIONS); i++)
    if (PROJECTIONS[i].number == number) {
      lens->model = PROJECTIONS[i].model;
      lens->is_round = PROJECTIONS[i].is_round;
      return true;
    }
  return EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s, line %d: lens type f%s is not known; choose a rectilinear lens or a "
                     "fisheye in Hugin"),
                  project->path, project->line, eg_number (number).text);
}

static bool
make_lens (const Project *project, EgRigLens *lens, GError **error)
{
  const Image *image = &project->images[project->count];
  const double *values = image->values, width = values[WIDTH], height = values[HEIGHT];
  if (width < 1 || height < 1)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s, line %d: the image has no size, w and h"),
                    project->path, project->line);
  for (Variable variable = SHEAR_ACROSS; variable < VARIABLES; variable++)
    if (values[variable] != 0)
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("%s, line %d: %s is %s, but shear and translation cannot be used; set "
                         "them to 0 in Hugin and optimise again"),
                      project->path, project->line, KEYS[variable],
                      eg_number (values[variable]).text);
  const double *crop = image->has_crop ? image->crop : (const double[]){ 0, width, 0, height };
  *lens = (EgRigLens){
    .area = { values[SHIFT_RIGHT] / width, values[SHIFT_DOWN] / height, 1, 1 },
    .fov_deg = values[FOV],
    .distortion = { values[A], values[B], values[C] },
    .crop = { crop[0] / width, crop[2] / height, (crop[1] - crop[0]) / width,
              (crop[3] - crop[2]) / height },
    /* Hugin's yaw is to the right. */
    .rotation = eg_rotation (-values[YAW], values[PITCH], values[ROLL]),
    .aspect = width / height,
  };
  if (!set_model (project, values[PROJECTION], lens, error))
    return false;
  lens->is_round &= image->has_crop;
  return true;
}

/* Images of one name are parts of one picture. */
static int
source_of (const Project *project, const EgRig *rig)
{
  const char *name = project->images[project->count].name;
  int unused = 0;
  for (int i = 0; i < project->count; i++) {
    if (name && g_strcmp0 (name, project->images[i].name) == 0)
      return rig->lenses[i].source;
    unused = MAX (unused, rig->lenses[i].source + 1);
  }
  return unused;
}

static bool
read_image (Project *project, char *words, EgRig *rig, GError **error)
{
  if (project->count == EG_MAX_LENSES)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s has more than %d images"), project->path,
                    EG_MAX_LENSES);
  for (const char *word = next_word (&words); word; word = next_word (&words))
    if (!read_word (project, word, error))
      return false;
  EgRigLens *lens = &rig->lenses[project->count];
  if (!make_lens (project, lens, error))
    return false;
  lens->source = source_of (project, rig);
  rig->lens_count = ++project->count;
  return true;
}

bool
eg_rig_read_pto (EgRig *rig, const char *path, GError **error)
{
  g_autofree char *text = eg_text_read (path, error);
  if (!text)
    return false;
  Project project = { .path = path };
  for (char *rest = text; rest;) {
    char *line = strsep (&rest, "\n");
    project.line++;
    if (g_strcmp0 (next_word (&line), "i") == 0 && !read_image (&project, line, rig, error))
      return false;
  }
  return project.count > 0 ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s is no Hugin project: it has no line that starts with “i”"), path);
}
