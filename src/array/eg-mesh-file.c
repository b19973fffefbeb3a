#include "eg-mesh-file.h"

#include <string.h>

#include "eg-number.h"
#include "eg-text.h"

enum {
  STL_HEADER_BYTES = 84,
  STL_FACET_BYTES = 50,
  STL_VECTOR_BYTES = 12,
};

static const double LARGEST_COORDINATE = 1e9;
/* Cutting a face into triangles takes time in the square of its corners; this many, 15 s. */
static const double MOST_SQUARED_CORNERS = 1e9;
static const char BLANKS[] = " \t\v\f";

typedef struct {
  int end; /* among the corners */
  int line;
} Face;

/* Faces wait for the end of the text, since they may come before their vertices. */
typedef struct {
  const char *name;
  int line;
  EgMesh *mesh;
  GArray *corners; /* int */
  GArray *faces;
  double squared_corners; /* summed over them */
} Reader;

static void
reader_clear (Reader *reader)
{
  g_clear_pointer (&reader->mesh, eg_mesh_free);
  g_array_unref (reader->corners);
  g_array_unref (reader->faces);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Reader, reader_clear)

static bool
read_vertex (Reader *reader, char **rest, GError **error)
{
  double values[3];
  for (int i = 0; i < 3; i++) {
    char *word = strtok_r (NULL, BLANKS, rest);
    /* Some exporters write the decimal comma of their locale. */
    if (!word || !eg_number_parse (g_strdelimit (word, ",", '.'), &values[i]) ||
        fabs (values[i]) > LARGEST_COORDINATE)
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s, line %d: a vertex needs three coordinates"),
                      reader->name, reader->line);
  }
  eg_mesh_add_vertex (reader->mesh, (EgVector){ values[0], values[1], values[2] });
  return true;
}

static int
open_corners (const Reader *reader)
{
  const guint faces = reader->faces->len;
  return (int) reader->corners->len -
         (faces > 0 ? g_array_index (reader->faces, Face, faces - 1).end : 0);
}

static bool
add_corner (Reader *reader, int vertex, GError **error)
{
  reader->squared_corners += 2 * open_corners (reader) + 1;
  g_array_append_val (reader->corners, vertex);
  return reader->squared_corners <= MOST_SQUARED_CORNERS ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s, line %d: the faces have too many corners; export the body as triangles"),
                  reader->name, reader->line);
}

static bool
end_face (Reader *reader)
{
  const Face face = { (int) reader->corners->len, reader->line };
  g_array_append_val (reader->faces, face);
  return true;
}

/* A corner is v, v/vt, v//vn or v/vt/vn. A negative v counts back from the latest vertex. */
static bool
read_face (Reader *reader, char **rest, GError **error)
{
  for (char *word; (word = strtok_r (NULL, BLANKS, rest));) {
    word[strcspn (word, "/")] = 0;
    double number = 0;
    if (!eg_number_parse (word, &number) || number != round (number) || number == 0 ||
        number > G_MAXINT || number < -reader->mesh->vertex_count)
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s, line %d: there is no vertex %s"), reader->name,
                      reader->line, word);
    const int corner = (int) number + (number < 0 ? reader->mesh->vertex_count : -1);
    if (!add_corner (reader, corner, error))
      return false;
  }
  return end_face (reader);
}

/* OBJ and STL share no keyword, so one reader takes both. */
static bool
read_line (Reader *reader, char *line, GError **error)
{
  line[strcspn (line, "#")] = 0;
  char *rest = NULL;
  const char *keyword = strtok_r (line, BLANKS, &rest);
  if (!keyword)
    return true;
  if (g_ascii_strcasecmp (keyword, "v") == 0)
    return read_vertex (reader, &rest, error);
  if (g_ascii_strcasecmp (keyword, "f") == 0)
    return read_face (reader, &rest, error);
  if (g_ascii_strcasecmp (keyword, "vertex") == 0)
    return add_corner (reader, reader->mesh->vertex_count, error) &&
           read_vertex (reader, &rest, error);
  return g_ascii_strcasecmp (keyword, "endloop") != 0 || end_face (reader);
}

static bool
add_faces (const Reader *reader, GError **error)
{
  int first = 0;
  for (guint i = 0; i < reader->faces->len; i++) {
    const Face face = g_array_index (reader->faces, Face, i);
    const int count = face.end - first;
    if (count == 0)
      continue;
    const int *corners = &g_array_index (reader->corners, int, first);
    for (int corner = 0; corner < count; corner++)
      if (corners[corner] >= reader->mesh->vertex_count)
        return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s, line %d: there is no vertex %s"),
                        reader->name, face.line, eg_number (corners[corner] + 1).text);
    eg_mesh_add_polygon (reader->mesh, corners, count);
    first = face.end;
  }
  return true;
}

/* Ends the line at `line` and returns the next. A backslash joins two, except in comments and
 * names, which may end in a Windows folder. */
static char *
cut_line (char *line, int *lines)
{
  const char *start = line + strspn (line, BLANKS);
  const bool may_go_on = *start == 'v' || *start == 'f';
  for (char *end = line; (end = strchr (end, '\n'));) {
    ++*lines;
    char *last = end;
    while (last > line && strchr (BLANKS, last[-1]))
      last--;
    if (!may_go_on || last == line || last[-1] != '\\') {
      *end = 0;
      return end + 1;
    }
    last[-1] = *end = ' ';
  }
  return NULL;
}

static EgMesh *
parse_text (char *text, const char *name, GError **error)
{
  g_auto (Reader) reader = { name,
                             1,
                             eg_mesh_new (),
                             g_array_new (FALSE, FALSE, sizeof (int)),
                             g_array_new (FALSE, FALSE, sizeof (Face)),
                             0 };
  int next_line = 1;
  for (char *line = text, *next; line; line = next, reader.line = next_line) {
    next = cut_line (line, &next_line);
    if (!read_line (&reader, line, error))
      return NULL;
  }
  return add_faces (&reader, error) ? g_steal_pointer (&reader.mesh) : NULL;
}

static guint32
word_at (const char *bytes)
{
  guint32 word;
  memcpy (&word, bytes, sizeof word);
  return GUINT32_FROM_LE (word);
}

static double
float_at (const char *bytes)
{
  const guint32 word = word_at (bytes);
  float value;
  memcpy (&value, &word, sizeof value);
  return value;
}

static EgMesh *
parse_binary (const char *bytes, size_t size, const char *name, GError **error)
{
  const size_t held = (size - STL_HEADER_BYTES) / STL_FACET_BYTES;
  const size_t stated = word_at (bytes + STL_HEADER_BYTES - 4);
  if (stated > held) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s is cut short, with %s of its %s triangles; export it again"), name,
                  eg_number ((double) held).text, eg_number ((double) stated).text);
    return NULL;
  }
  g_autoptr (EgMesh) mesh = eg_mesh_new ();
  /* Writers that stream leave the count at 0. */
  for (int t = 0; t < (int) (stated ? stated : held); t++) {
    for (int i = 1; i <= 3; i++) {
      const char *at = bytes + STL_HEADER_BYTES + t * STL_FACET_BYTES + i * STL_VECTOR_BYTES;
      const EgVector vertex = { float_at (at), float_at (at + 4), float_at (at + 8) };
      if (!(eg_vector_length (vertex) <= LARGEST_COORDINATE)) {
        eg_set_error (error, EG_ERROR_INPUT,
                      _ ("%s: triangle %d has a coordinate that is no number; export it again"),
                      name, t + 1);
        return NULL;
      }
      eg_mesh_add_vertex (mesh, vertex);
    }
    eg_mesh_add_triangle (mesh, 3 * t, 3 * t + 1, 3 * t + 2);
  }
  return g_steal_pointer (&mesh);
}

/* Binary STL may begin with "solid" too, so it is known by its length, or by not being text. */
static EgMesh *
parse_any (const char *bytes, size_t size, const char *name, GError **error)
{
  const bool has_header = size >= STL_HEADER_BYTES;
  if (has_header &&
      size - STL_HEADER_BYTES == (guint64) word_at (bytes + STL_HEADER_BYTES - 4) * STL_FACET_BYTES)
    return parse_binary (bytes, size, name, error);
  g_autofree char *text = eg_text_decode (bytes, size, name, NULL);
  if (text)
    return parse_text (text, name, error);
  return has_header && eg_has_extension (name, ".stl") ? parse_binary (bytes, size, name, error)
                                                       : eg_mesh_new ();
}

EgMesh *
eg_mesh_parse (const char *bytes, size_t size, const char *name, GError **error)
{
  g_autoptr (EgMesh) mesh = parse_any (bytes, size, name, error);
  if (mesh && mesh->triangle_count == 0) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s holds no faces; export the body as an OBJ or STL mesh"), name);
    return NULL;
  }
  return g_steal_pointer (&mesh);
}
