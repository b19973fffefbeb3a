#include "eg-json.h"
#include "eg-test.h"

static JsonObject *
read_document (const char *text, GError **error)
{
  return eg_json_document_read (eg_test_write ("a.json", text, -1), "sample", 2, error);
}

static void
test_text (void)
{
  g_autoptr (JsonObject) object = eg_json_document_new ("sample", 2);
  eg_json_set_rounded (object, "level_db", -78.104, 2);
  eg_json_set_rounded (object, "silence_db", -INFINITY, 2);
  eg_json_set_rounded (object, "unknown", NAN, 2);
  eg_json_set_text (object, "file", "\"007 : 1.50\xff\\");
  eg_json_set_rounded (object, "zero", -0.001, 2);
  g_autofree char *text = eg_json_to_text (object);
  g_assert_cmpstr (text, ==,
                   "{\n"
                   "  \"format\": \"sample\",\n"
                   "  \"version\": 2,\n"
                   "  \"level_db\": -78.1,\n"
                   "  \"silence_db\": null,\n"
                   "  \"unknown\": null,\n"
                   "  \"file\": \"\\\"007 : 1.50\xef\xbf\xbd\\\\\",\n"
                   "  \"zero\": 0\n"
                   "}\n");
}

static void
test_members (void)
{
  g_autoptr (JsonObject) document = read_document (
      "\xef\xbb\xbf{\"format\": \"sample\",\r\n\"version\": 1, \"a\": 1.5, \"b\": null}", NULL);
  g_assert_cmpfloat (eg_json_get_number (document, "a"), ==, 1.5);
  g_assert_true (isnan (eg_json_get_number (document, "b")));
  g_assert_true (isnan (eg_json_get_number (document, "format")));
  g_assert_true (isnan (eg_json_get_number (document, "missing")));
  g_assert_null (eg_json_get_text (document, "a"));
}

static void
test_newer_version (void)
{
  GError *error = NULL;
  g_assert_null (read_document ("{\"format\": \"sample\", \"version\": 3}", &error));
  assert_refusal (error, "a.json", "version 3", "up to 2");
  g_assert_null (read_document ("{\"format\": \"sample\", \"version\": \"2\"}", &error));
  assert_refusal (error, "“version”", "without quotes");
}

static void
test_damaged (void)
{
  g_autofree char *brackets = g_strnfill (1000000, '[');
  g_autofree char *after_quote = g_strconcat ("{'\"': ", brackets, NULL);
  g_autofree char *after_comment = g_strconcat ("{/* \" */ \"a\": ", brackets, NULL);
  const char *const texts[] = {
    "",
    "[1]",
    "{\"format\": \"sample\", \"vers",
    "{\"format\": \"other\", \"version\": 1}",
    "{\"format\": \"sample\", \"version\": \"1\"}",
    brackets,
    after_quote,
    after_comment,
  };
  for (size_t i = 0; i < G_N_ELEMENTS (texts); i++) {
    GError *error = NULL;
    g_assert_null (read_document (texts[i], &error));
    assert_refusal (error, "a.json", "no sample file");
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/json/text", test_text);
  g_test_add_func ("/json/members", test_members);
  g_test_add_func ("/json/newer-version", test_newer_version);
  g_test_add_func ("/json/damaged", test_damaged);
  return g_test_run ();
}
