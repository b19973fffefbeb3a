/* What we read of a still picture ourselves: its header and its GPano tags. Decoding is libav's. */
#include "eg-fuzz.h"
#include "eg-gpano.h"
#include "eg-still-header.h"
#include "eg-test.h"

bool
eg_fuzz_pictures (const char *bytes, size_t size)
{
  const EgGpano gpano = eg_gpano_find ((const guint8 *) bytes, size);
  g_assert_true (isfinite (gpano.full_width + gpano.full_height + gpano.left + gpano.top +
                           gpano.width + gpano.height));
  g_autoptr (EgInputFile) file =
      eg_input_file_open (eg_test_write ("picture", bytes, (gssize) size), NULL);
  if (!file)
    return false;
  const EgStillHeader header = eg_still_header_read (file);
  g_assert_true (header.width >= 0 && header.height >= 0);
  g_assert_true (header.orientation >= 1 && header.orientation <= 8);
  g_assert_true (header.scan_offset >= 0 && header.scan_offset <= (gint64) size);
  return !eg_still_is_cut_short (&header, (const guint8 *) bytes, (gint64) size) &&
         header.codec != AV_CODEC_ID_NONE;
}
