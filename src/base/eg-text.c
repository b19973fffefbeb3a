#include "eg-text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "eg-limits.h"

static const char *
detect_encoding (const char *bytes, size_t size)
{
  static const struct {
    const char *mark;
    size_t size;
    const char *encoding;
  } marks[] = {
    { "\xff\xfe\0\0", 4, "UTF-32LE" },
    { "\0\0\xfe\xff", 4, "UTF-32BE" },
    { "\xff\xfe", 2, "UTF-16LE" },
    { "\xfe\xff", 2, "UTF-16BE" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (marks); i++)
    if (size >= marks[i].size && memcmp (bytes, marks[i].mark, marks[i].size) == 0)
      return marks[i].encoding;

  /* Without a mark, UTF-16 shows by the zero half of its digits and separators. */
  size_t zeros[2] = { 0, 0 };
  for (size_t i = 0; i < size; i++)
    zeros[i % 2] += bytes[i] == 0;
  if (zeros[1] > size / 4 && zeros[0] < size / 16 + 1)
    return "UTF-16LE";
  if (zeros[0] > size / 4 && zeros[1] < size / 16 + 1)
    return "UTF-16BE";
  if (zeros[0] + zeros[1] > 0 || g_utf8_validate_len (bytes, size, NULL))
    return "UTF-8";
  return "WINDOWS-1252";
}

/* Also drops byte-order marks, and the end-of-file character of DOS. */
static void
unify_line_ends (char *text)
{
  char *out = text;
  for (const char *in = text; *in; in++) {
    if (strncmp (in, "\xef\xbb\xbf", 3) == 0)
      in += 2;
    else if (*in == '\r' && in[1] != '\n' && !(in[1] == '\r' && in[2] == '\n'))
      *out++ = '\n';
    else if (*in != '\r' && *in != '\x1a')
      *out++ = *in;
  }
  *out = 0;
}

char *
eg_text_decode (const char *bytes, size_t size, const char *name, GError **error)
{
  if (size == 0)
    return g_strdup ("");
  const char *encoding = detect_encoding (bytes, size);
  gsize length = 0;
  g_autofree char *text = g_convert (bytes, (gssize) size, "UTF-8", encoding, NULL, &length, NULL);
  /* Windows-1252 leaves five bytes undefined, which other code pages use in titles and notes. */
  if (!text && g_str_equal (encoding, "WINDOWS-1252"))
    text = g_convert (bytes, (gssize) size, "UTF-8", "ISO-8859-1", NULL, &length, NULL);
  if (!text || strlen (text) != length) {
    if (size >= 4 &&
        (memcmp (bytes, "PK\3\4", 4) == 0 || memcmp (bytes, "\xd0\xcf\x11\xe0", 4) == 0))
      eg_set_error (error, EG_ERROR_INPUT, _ ("%s is a workbook or an archive; save it as CSV"),
                    name);
    else
      eg_set_error (error, EG_ERROR_INPUT, _ ("%s is not a text file"), name);
    return NULL;
  }
  unify_line_ends (text);
  return g_steal_pointer (&text);
}

GString *
eg_bytes_read (const char *path, GError **error)
{
  FILE *file = fopen (path, "rbe");
  if (!file) {
    eg_set_error (error, EG_ERROR_INPUT, "%s: %s", path, g_strerror (errno));
    return NULL;
  }
  g_autoptr (GString) bytes = g_string_new (NULL);
  char block[65536];
  struct stat status;
  bool is_too_large = fstat (fileno (file), &status) == 0 && status.st_size > EG_MAX_TEXT_BYTES;
  /* A pipe has no size. */
  for (size_t got; !is_too_large && (got = fread (block, 1, sizeof block, file));)
    is_too_large = g_string_append_len (bytes, block, (gssize) got)->len > EG_MAX_TEXT_BYTES;
  const int failure = ferror (file) ? errno : 0;
  fclose (file);

  if (failure)
    eg_set_error (error, EG_ERROR_INPUT, "%s: %s", path, g_strerror (failure));
  else if (is_too_large)
    eg_set_error (error, EG_ERROR_INPUT, _ ("%s is larger than %d MB, the limit for such a file"),
                  path, EG_MAX_TEXT_BYTES >> 20);
  else
    return g_steal_pointer (&bytes);
  return NULL;
}

char *
eg_text_read (const char *path, GError **error)
{
  g_autoptr (GString) bytes = eg_bytes_read (path, error);
  return bytes ? eg_text_decode (bytes->str, bytes->len, path, error) : NULL;
}

bool
eg_has_extension (const char *path, const char *extension)
{
  const size_t length = strlen (path), wanted = strlen (extension);
  return length >= wanted && g_ascii_strcasecmp (path + length - wanted, extension) == 0;
}
