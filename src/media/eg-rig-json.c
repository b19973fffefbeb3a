#include "eg-json.h"
#include "eg-number.h"
#include "eg-rig-files.h"

static const char FORMAT[] = "Earglobe rig";
static const int VERSION = 1;
static const double LEAST_AREA = 0.01;

static const char *const MODELS[] = { "rectilinear",   "fisheye",      "equisolid",
                                      "stereographic", "orthographic", NULL };
static const char *const RIG_KEYS[] = { "format",      "version", "description", "lenses",
                                        "feather_deg", "refine",  NULL };
static const char *const LENS_KEYS[] = { "model",      "fov_deg", "fov_down_deg", "rotation_deg",
                                         "position_m", "source",  "area",         "round",
                                         "distortion", NULL };

typedef struct {
  JsonObject *object;
  const char *place; /* for messages */
  GError **error;
} Reader;

/* A key with a slip in its name would leave a default in its place unseen. */
static bool
check_keys (const Reader *reader, const char *const *known)
{
  g_autoptr (GList) keys = json_object_get_members (reader->object);
  for (const GList *key = keys; key; key = key->next)
    if (!g_strv_contains (known, key->data)) {
      g_autofree char *list = g_strjoinv (", ", (char **) known);
      return EG_FAIL (reader->error, EG_ERROR_INPUT, _ ("%s has the key “%s”, which is none of %s"),
                      reader->place, (const char *) key->data, list);
    }
  return true;
}

static double
number_of (JsonNode *node)
{
  const GType type = json_node_get_value_type (node);
  return type == G_TYPE_DOUBLE || type == G_TYPE_INT64 ? json_node_get_double (node) : NAN;
}

/* One number, or a list of `count`. A missing key leaves them as they are. */
static bool
read_numbers (const Reader *reader, const char *key, guint count, double least, double most,
              double *numbers)
{
  JsonNode *node = json_object_get_member (reader->object, key);
  if (!node)
    return true;
  JsonArray *list = JSON_NODE_HOLDS_ARRAY (node) ? json_node_get_array (node) : NULL;
  if (count > 1 && (!list || json_array_get_length (list) != count))
    return EG_FAIL (reader->error, EG_ERROR_INPUT, _ ("%s: “%s” must be a list of %u numbers"),
                    reader->place, key, count);
  for (guint i = 0; i < count; i++) {
    numbers[i] = number_of (count > 1 ? json_array_get_element (list, i) : node);
    if (!(numbers[i] >= least && numbers[i] <= most)) {
      g_autofree char *given = json_to_string (node, FALSE);
      return EG_FAIL (reader->error, EG_ERROR_INPUT,
                      _ ("%s: “%s” takes numbers from %s to %s, not %.60s"), reader->place, key,
                      eg_number (least).text, eg_number (most).text, given);
    }
  }
  return true;
}

static bool
read_flag (const Reader *reader, const char *key, bool *flag)
{
  JsonNode *node = json_object_get_member (reader->object, key);
  if (node && json_node_get_value_type (node) != G_TYPE_BOOLEAN)
    return EG_FAIL (reader->error, EG_ERROR_INPUT, _ ("%s: “%s” must be true or false"),
                    reader->place, key);
  *flag = node && json_node_get_boolean (node);
  return true;
}

static bool
read_model (const Reader *reader, EgRigModel *model)
{
  const char *word = eg_json_get_text (reader->object, "model");
  for (*model = 0; word && MODELS[*model]; (*model)++)
    if (g_ascii_strcasecmp (word, MODELS[*model]) == 0)
      return true;
  g_autofree char *list = g_strjoinv (", ", (char **) MODELS);
  return EG_FAIL (reader->error, EG_ERROR_INPUT, _ ("%s needs a “model”, which is one of %s"),
                  reader->place, list);
}

static bool
read_lens (const Reader *reader, int index, EgRigLens *lens)
{
  if (!reader->object || !json_object_has_member (reader->object, "fov_deg"))
    return EG_FAIL (reader->error, EG_ERROR_INPUT, _ ("%s has no field of view, “fov_deg”"),
                    reader->place);
  double source = index + 1, area[] = { 0, 0, 1, 1 }, angles_deg[3] = { 0 }, place_m[3] = { 0 };
  if (!check_keys (reader, LENS_KEYS) || !read_model (reader, &lens->model) ||
      !read_numbers (reader, "fov_deg", 1, 1, 360, &lens->fov_deg) ||
      !read_numbers (reader, "fov_down_deg", 1, 1, 360, &lens->fov_down_deg) ||
      !read_numbers (reader, "rotation_deg", 3, -360, 360, angles_deg) ||
      !read_numbers (reader, "position_m", 3, -1000, 1000, place_m) ||
      !read_numbers (reader, "source", 1, 1, EG_MAX_LENSES, &source) ||
      !read_numbers (reader, "area", 4, -2, 4, area) ||
      !read_numbers (reader, "distortion", 3, -10, 10, lens->distortion) ||
      !read_flag (reader, "round", &lens->is_round))
    return false;
  if (source != floor (source))
    return EG_FAIL (reader->error, EG_ERROR_INPUT, _ ("%s: “source” takes a whole number, not %s"),
                    reader->place, eg_number (source).text);
  if (fmin (area[2], area[3]) < LEAST_AREA)
    return EG_FAIL (reader->error, EG_ERROR_INPUT,
                    _ ("%s: “area” is %s wide and %s high; give left, top, width and height as "
                       "shares of the picture"),
                    reader->place, eg_number (area[2]).text, eg_number (area[3]).text);
  lens->source = (int) source - 1;
  lens->crop = lens->area = (EgRigArea){ area[0], area[1], area[2], area[3] };
  lens->rotation = eg_rotation (angles_deg[0], angles_deg[1], angles_deg[2]);
  lens->position_m = (EgVector){ place_m[0], place_m[1], place_m[2] };
  return true;
}

static bool
is_opposed_pair (const EgRig *rig)
{
  const EgRigLens *front = &rig->lenses[0], *back = &rig->lenses[1];
  return rig->lens_count == 2 && front->is_round && back->is_round &&
         eg_angle_between_deg (front->rotation.forward, back->rotation.forward) > 170 &&
         front->model != EG_RIG_RECTILINEAR && back->model != EG_RIG_RECTILINEAR;
}

bool
eg_rig_read_json (EgRig *rig, const char *path, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (JsonObject) document = eg_json_document_read (path, FORMAT, VERSION, &cause);
  if (!document)
    return EG_FAIL (
        error, EG_ERROR_INPUT,
        _ ("%s (a rig is a .pto file, or JSON whose “format” is “%s” and whose “version” is %d)"),
        cause->message, FORMAT, VERSION);
  const Reader reader = { document, path, error };
  if (!check_keys (&reader, RIG_KEYS) ||
      !read_numbers (&reader, "feather_deg", 1, 0.1, 90, &rig->feather_deg) ||
      !read_flag (&reader, "refine", &rig->wants_fit))
    return false;
  JsonNode *node = json_object_get_member (document, "lenses");
  JsonArray *lenses = node && JSON_NODE_HOLDS_ARRAY (node) ? json_node_get_array (node) : NULL;
  const guint count = lenses ? json_array_get_length (lenses) : 0;
  if (count < 1 || count > EG_MAX_LENSES)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s: “lenses” must list 1 to %d lenses, not %u"),
                    path, EG_MAX_LENSES, count);
  rig->lens_count = (int) count;
  for (int i = 0; i < rig->lens_count; i++) {
    JsonNode *lens = json_array_get_element (lenses, i);
    g_autofree char *place = g_strdup_printf (_ ("%s, lens %d"), path, i + 1);
    JsonObject *object = JSON_NODE_HOLDS_OBJECT (lens) ? json_node_get_object (lens) : NULL;
    if (!read_lens (&(Reader){ object, place, error }, i, &rig->lenses[i]))
      return false;
  }
  return !rig->wants_fit || is_opposed_pair (rig) ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s: “refine” is only for two round fisheyes that stand back to back"), path);
}
