/* What sound files say about themselves in bext, iXML, LIST and info chunks, and in their names. */
#include "eg-file-time.h"
#include "eg-fuzz.h"
#include "eg-sound-header.h"
#include "eg-sound-tags.h"
#include "eg-test.h"

/* What is written of the tags reads back as the same. */
static bool
read_tags (const char *text)
{
  const EgSoundTags tags = eg_sound_tags_from_text (text, 4);
  g_assert_cmpint (tags.filter_inputs, <=, EG_MAX_CHANNELS);
  g_assert_cmpint (tags.usable_orders, <=, EG_MAX_ORDER);
  g_autofree char *line = eg_sound_tags_to_text (&tags);
  const EgSoundTags again = eg_sound_tags_from_text (line, 4);
  g_assert_cmpint (again.content, ==, tags.content);
  g_assert_cmpint (again.convention, ==, tags.convention);
  return tags.content != EG_CONTENT_UNKNOWN;
}

static bool
is_time (double time_s)
{
  g_assert_false (isinf (time_s));
  g_assert_cmpint (*eg_utc_text (time_s).text != 0, <=, !isnan (time_s));
  return !isnan (time_s);
}

bool
eg_fuzz_tags (const char *bytes, size_t size)
{
  g_autoptr (EgInputFile) input =
      eg_input_file_open (eg_test_write ("sound.wav", bytes, (gssize) size), NULL);
  g_autoptr (GString) text = g_string_new (NULL);
  EgSoundHeader header = { 0 };
  if (!input || !(eg_riff_scan (input, &header, text) || eg_caf_scan (input, &header, text)))
    g_string_append_len (text, bytes, (gssize) size);
  g_free (eg_file_time_stamp (text->str));
  bool is_taken = read_tags (text->str);
  is_taken |= is_time (eg_time_parse_s (header.origination));
  is_taken |= is_time (eg_time_parse_s (text->str));
  is_taken |= is_time (eg_file_name_time_s (text->str));
  return is_taken;
}
