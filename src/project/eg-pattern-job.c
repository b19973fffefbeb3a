#include "eg-pattern-job.h"

#include "eg-output.h"

EgPattern
eg_pattern_of (const EgSettings *settings, EgPanningLaw law, int channels)
{
  const int degree = eg_settings_has (settings, EG_SET_DEGREE)
                         ? (int) eg_settings_number (settings, EG_SET_DEGREE)
                         : 0;
  return eg_pattern_design (law, channels, eg_settings_number (settings, EG_SET_RING_RADIUS),
                            degree);
}

bool
eg_pattern_job (const EgSettings *settings, const char *path, EgPatternPlot *result, GError **error)
{
  const int channels = (int) eg_settings_number (settings, EG_SET_RING_CHANNELS);
  for (EgPanningLaw law = 0; law < EG_LAWS; law++)
    result->patterns[law] = eg_pattern_of (settings, law, channels);
  result->frequency_hz = eg_settings_number (settings, EG_SET_FREQUENCY);
  result->source_deg = eg_settings_has (settings, EG_SET_SOURCE_AZIMUTH)
                           ? eg_settings_number (settings, EG_SET_SOURCE_AZIMUTH)
                           : 90.0 / channels;
  if (!path)
    return true;
  EgFigureFormat format = EG_FIGURE_PNG;
  g_autofree char *options = eg_settings_to_options (settings);
  g_autoptr (GBytes) bytes = eg_figure_format_of (path, &format, error)
                                 ? eg_pattern_plot_export (result, options, format, error)
                                 : NULL;
  return bytes &&
         eg_output_write (path, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), error);
}
