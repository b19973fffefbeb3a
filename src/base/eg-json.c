#include "eg-json.h"

#include "eg-number.h"
#include "eg-text.h"

enum {
  MOST_DEPTH = 64
};

void
eg_json_set_rounded (JsonObject *object, const char *key, double value, int decimals)
{
  if (isfinite (value))
    json_object_set_double_member (object, key, eg_round_to (value, decimals));
  else
    json_object_set_null_member (object, key);
}

void
eg_json_set_pair (JsonObject *object, const char *key, double first, double second, int decimals)
{
  JsonArray *pair = eg_json_add_array (object, key);
  json_array_add_double_element (pair, eg_round_to (first, decimals));
  json_array_add_double_element (pair, eg_round_to (second, decimals));
}

void
eg_json_set_text (JsonObject *object, const char *key, const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  json_object_set_string_member (object, key, valid);
}

void
eg_json_set_texts (JsonObject *object, const char *key, const char *const *texts, int count)
{
  JsonArray *array = eg_json_add_array (object, key);
  for (int i = 0; i < count; i++) {
    g_autofree char *valid = g_utf8_make_valid (texts[i], -1);
    json_array_add_string_element (array, valid);
  }
}

JsonArray *
eg_json_add_array (JsonObject *object, const char *key)
{
  JsonArray *array = json_array_new ();
  json_object_set_array_member (object, key, array);
  return array;
}

JsonObject *
eg_json_add_object (JsonObject *object, const char *key)
{
  JsonObject *member = json_object_new ();
  json_object_set_object_member (object, key, member);
  return member;
}

JsonObject *
eg_json_append_object (JsonArray *array)
{
  JsonObject *element = json_object_new ();
  json_array_add_object_element (array, element);
  return element;
}

/* JSON-GLib prints 78.1 as 78.099999999999994, and offers no choice. */
static char *
shorten_numbers (const char *json)
{
  GString *text = g_string_new (NULL);
  bool quoted = false;
  for (const char *c = json; *c;) {
    if (!quoted && g_ascii_isdigit (*c)) {
      char *end = NULL;
      g_string_append (text, eg_number (g_ascii_strtod (c, &end)).text);
      c = end;
      continue;
    }
    if (quoted && *c == '\\')
      g_string_append_c (text, *c++);
    else if (*c == '"')
      quoted = !quoted;
    else if (!quoted && g_str_has_prefix (c, " : "))
      c++;
    g_string_append_c (text, *c++);
  }
  return g_string_free (g_string_append_c (text, '\n'), FALSE);
}

char *
eg_json_to_text (JsonObject *object)
{
  g_autoptr (JsonNode) root = json_node_init_object (json_node_alloc (), object);
  g_autofree char *json = json_to_string (root, TRUE);
  return shorten_numbers (json);
}

JsonObject *
eg_json_document_new (const char *format, int version)
{
  JsonObject *document = json_object_new ();
  json_object_set_string_member (document, "format", format);
  json_object_set_int_member (document, "version", version);
  return document;
}

/* The end of the text or comment that starts here, or else the next byte. JSON-GLib also takes
 * C's comments, and single quotes without escapes. */
static const char *
skip_token (const char *c)
{
  if (g_str_has_prefix (c, "/*")) {
    const char *close = strstr (c + 2, "*/");
    return close ? close + 2 : c + strlen (c);
  }
  const char quote = *c++;
  if (quote != '"' && quote != '\'')
    return c;
  while (*c && *c != quote)
    c += quote == '"' && *c == '\\' && c[1] ? 2 : 1;
  return *c ? c + 1 : c;
}

/* The parser recurses, so a damaged file of nothing but brackets would overflow the stack. Of
 * several objects in a row it would silently keep the first. */
static bool
check_outline (const char *text, GError **error)
{
  int depth = 0;
  bool has_begun = false;
  for (const char *c = text; *c; c = skip_token (c)) {
    if (g_ascii_isspace (*c) || g_str_has_prefix (c, "/*"))
      continue;
    if (depth == 0 && (has_begun || *c != '{'))
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("“%.20s” stands outside the outer braces"), c);
    has_begun = true;
    depth += (*c == '[' || *c == '{') - (*c == ']' || *c == '}');
    if (depth > MOST_DEPTH)
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("its brackets are more than %d deep"), MOST_DEPTH);
  }
  return true;
}

/* Escapes such as \377 give any bytes. */
static bool
check_escapes (JsonNode *root, GError **error)
{
  g_autofree char *text = root ? json_to_string (root, FALSE) : NULL;
  return !text || g_utf8_validate (text, -1, NULL) ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("a backslash in it gives no character; write paths with forward slashes"));
}

JsonObject *
eg_json_document_read (const char *path, const char *format, int version, GError **error)
{
  g_autofree char *text = eg_text_read (path, error);
  if (!text)
    return NULL;
  g_autoptr (GError) damage = NULL;
  g_autoptr (JsonParser) parser = json_parser_new ();
  if (check_outline (text, &damage) && json_parser_load_from_data (parser, text, -1, &damage))
    check_escapes (json_parser_get_root (parser), &damage);
  if (damage) {
    eg_set_error (error, EG_ERROR_INPUT, _ ("%s is damaged, or is no %s file: %s"), path, format,
                  damage->message);
    return NULL;
  }
  JsonNode *root = json_parser_get_root (parser);
  JsonObject *document = root && JSON_NODE_HOLDS_OBJECT (root) ? json_node_get_object (root) : NULL;
  const double stored_version = document ? eg_json_get_number (document, "version") : NAN;
  if (!document || g_strcmp0 (eg_json_get_text (document, "format"), format) != 0) {
    eg_set_error (error, EG_ERROR_INPUT, _ ("%s is no %s file"), path, format);
    return NULL;
  }
  if (!(stored_version >= 1)) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s is no %s file: its “version” must be a number such as 1, without quotes"),
                  path, format);
    return NULL;
  }
  if (stored_version > version) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s has format version %s and this Earglobe reads up to %d; update Earglobe"),
                  path, eg_number (stored_version).text, version);
    return NULL;
  }
  return json_object_ref (document);
}

static GType
value_type (JsonObject *object, const char *key)
{
  JsonNode *node = json_object_get_member (object, key);
  return node && JSON_NODE_HOLDS_VALUE (node) ? json_node_get_value_type (node) : G_TYPE_INVALID;
}

double
eg_json_get_number (JsonObject *object, const char *key)
{
  const GType type = value_type (object, key);
  const bool is_number = type == G_TYPE_DOUBLE || type == G_TYPE_INT64;
  return is_number ? json_object_get_double_member (object, key) : NAN;
}

const char *
eg_json_get_text (JsonObject *object, const char *key)
{
  const bool is_text = value_type (object, key) == G_TYPE_STRING;
  return is_text ? json_object_get_string_member (object, key) : NULL;
}

void
eg_json_set_text_or_null (JsonObject *object, const char *key, const char *text)
{
  if (text)
    eg_json_set_text (object, key, text);
  else
    json_object_set_null_member (object, key);
}
