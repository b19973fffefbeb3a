#include "eg-camera-source.h"

#include <math.h>

#include "eg-number.h"

enum {
  WISHED_WIDTH = 3840, /* where a device takes any size */
  WISHED_FPS = 30,
  SMOOTH_FPS = 24,
  RTSP_LATENCY_MS = 200,
};

static const char *const CODECS[][2] = {
  { "video/x-h264", "H.264" }, { "video/x-h265", "HEVC" }, { "image/jpeg", "JPEG" },
  { "video/x-vp8", "VP8" },    { "video/x-vp9", "VP9" },   { "video/x-av1", "AV1" },
};

static const char *
codec_of (const GstStructure *mode)
{
  for (size_t i = 0; i < G_N_ELEMENTS (CODECS); i++)
    if (gst_structure_has_name (mode, CODECS[i][0]))
      return CODECS[i][1];
  return NULL;
}

typedef struct {
  int width;
  int height;
  double fps; /* 0 if it varies */
} Shape;

static Shape
shape_of (const GstStructure *mode)
{
  Shape shape = { 0 };
  int frames = 0, seconds = 1;
  gst_structure_get_int (mode, "width", &shape.width);
  gst_structure_get_int (mode, "height", &shape.height);
  gst_structure_get_fraction (mode, "framerate", &frames, &seconds);
  shape.fps = (double) frames / seconds;
  return shape;
}

char *
eg_camera_describe_mode (const GstCaps *mode)
{
  const GstStructure *structure = gst_caps_get_structure (mode, 0);
  const Shape shape = shape_of (structure);
  GString *text = g_string_new (NULL);
  g_string_append_printf (text, "%d × %d", shape.width, shape.height);
  if (shape.fps > 0)
    g_string_append_printf (text, _ (", %s a second"), eg_number (eg_round_to (shape.fps, 2)).text);
  if (codec_of (structure))
    g_string_append_printf (text, ", %s", codec_of (structure));
  return g_string_free (text, FALSE);
}

static double
merit (const GstStructure *mode)
{
  if (!codec_of (mode) && !gst_structure_has_name (mode, "video/x-raw"))
    return 0;
  const Shape shape = shape_of (mode);
  const double pixels = (double) shape.width * shape.height;
  return 1e10 * fmin (ceil (shape.fps), SMOOTH_FPS) + pixels + (codec_of (mode) ? 0.5 : 0);
}

/* GStreamer complains of a field that is missing. */
static void
fixate (GstStructure *mode)
{
  if (gst_structure_has_field (mode, "width"))
    gst_structure_fixate_field_nearest_int (mode, "width", WISHED_WIDTH);
  if (gst_structure_has_field (mode, "height"))
    gst_structure_fixate_field_nearest_int (mode, "height", WISHED_WIDTH / 2);
  if (gst_structure_has_field (mode, "framerate"))
    gst_structure_fixate_field_nearest_fraction (mode, "framerate", WISHED_FPS, 1);
}

GstCaps *
eg_camera_best_mode (const GstCaps *modes)
{
  GstStructure *best = NULL;
  for (guint i = 0; i < gst_caps_get_size (modes); i++) {
    /* The encoder and the preview cannot read a graphics card's memory. */
    if (!gst_caps_features_is_equal (gst_caps_get_features (modes, i),
                                     GST_CAPS_FEATURES_MEMORY_SYSTEM_MEMORY))
      continue;
    g_autoptr (GstStructure) mode = gst_structure_copy (gst_caps_get_structure (modes, i));
    fixate (mode);
    if (merit (mode) > (best ? merit (best) : 0)) {
      g_clear_pointer (&best, gst_structure_free);
      best = g_steal_pointer (&mode);
    }
  }
  return best ? gst_caps_new_full (best, NULL) : NULL;
}

static GstCaps *
mode_of (GstDevice *device)
{
  g_autoptr (GstCaps) modes = gst_device_get_caps (device);
  return modes ? eg_camera_best_mode (modes) : NULL;
}

/* Of GstDevice. */
static GList *
find_devices (void)
{
  g_autoptr (GstDeviceMonitor) monitor = gst_device_monitor_new ();
  gst_device_monitor_add_filter (monitor, "Video/Source", NULL);
  return gst_device_monitor_get_devices (monitor);
}

static char *
word_of (GstDevice *device)
{
  static const char *const keys[] = { "device.path", "api.v4l2.path" };
  g_autoptr (GstStructure) properties = gst_device_get_properties (device);
  for (size_t i = 0; properties && i < G_N_ELEMENTS (keys); i++)
    if (gst_structure_get_string (properties, keys[i]))
      return g_strdup (gst_structure_get_string (properties, keys[i]));
  return gst_device_get_display_name (device);
}

static void
device_free (gpointer data)
{
  EgCameraDevice *device = data;
  g_free (device->name);
  g_free (device->source);
  g_free (device->mode);
  g_free (device);
}

GPtrArray *
eg_camera_devices_list (GError **error)
{
  if (!gst_init_check (NULL, NULL, error))
    return NULL;
  GPtrArray *list = g_ptr_array_new_with_free_func (device_free);
  g_autolist (GstDevice) devices = find_devices ();
  for (const GList *link = devices; link; link = link->next) {
    g_autoptr (GstCaps) mode = mode_of (link->data);
    EgCameraDevice *device = g_new (EgCameraDevice, 1);
    *device = (EgCameraDevice){ gst_device_get_display_name (link->data), word_of (link->data),
                                mode ? eg_camera_describe_mode (mode) : g_strdup ("") };
    g_ptr_array_add (list, device);
  }
  return list;
}

char *
eg_camera_source_label (const char *source)
{
  /* Before an address's host; a property; and within an address's path or query. */
  static const char SECRETS[] =
      "(?<=://)[^/\\s]*@"
      "|\\s(?:[\\w-]*-pw|pass(?:word|phrase))\\s*=\\s*(?:\"[^\"]*\"|'[^']*'|(?:\\\\.|\\S)*)"
      "|(?<=password=|passphrase=|passwd=|pwd=)[^&\\s]*";
  g_autoptr (GRegex) secret = g_regex_new (SECRETS, G_REGEX_CASELESS, 0, NULL);
  g_autofree char *valid = g_utf8_make_valid (source, -1);
  return g_regex_replace_literal (secret, valid, -1, 0, "", 0, NULL);
}

/* Takes over the element. */
static GstElement *
bin_of (GstElement *element, GstCaps *mode)
{
  GstElement *bin = gst_bin_new (NULL);
  gst_bin_add (GST_BIN (bin), element);
  if (!mode)
    return bin;
  GstElement *filter = gst_element_factory_make ("capsfilter", NULL);
  g_object_set (filter, "caps", mode, NULL);
  gst_bin_add (GST_BIN (bin), filter);
  gst_element_link (element, filter);
  return bin;
}

static GstElement *
rtsp_source (const char *address, GError **error)
{
  GstElement *element = gst_element_factory_make ("rtspsrc", NULL);
  if (!element) {
    eg_set_error (error, EG_ERROR_INPUT, _ ("GStreamer has no element “%s” here"), "rtspsrc");
    return NULL;
  }
  g_object_set (element, "location", address, "latency", RTSP_LATENCY_MS, NULL);
  return bin_of (element, NULL);
}

static GstElement *
described_source (const char *description, GError **error)
{
  g_autoptr (GError) cause = NULL;
  /* GStreamer reads caps only between two elements. */
  const bool ends_in_caps =
      g_regex_match_simple ("!\\s*['\"]?(video|image|audio|application)/[^!]*$", description, 0, 0);
  g_autofree char *whole = g_strconcat (description, ends_in_caps ? " ! identity" : "", NULL);
  GstElement *bin =
      gst_parse_bin_from_description_full (whole, FALSE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &cause);
  g_autofree char *label = eg_camera_source_label (description);
  if (!bin)
    eg_set_error (error, EG_ERROR_INPUT, _ ("GStreamer cannot make the camera “%s”: %s%s"), label,
                  cause->message,
                  strstr (cause->message, "thetauvcsrc")
                      ? _ (". A Ricoh Theta needs the plug-in gstthetauvc, which Debian lacks")
                      : "");
  return bin;
}

static bool
is_description (const char *source)
{
  g_autofree char *first = g_strndup (source, strcspn (source, " "));
  return !g_path_is_absolute (source) &&
         (strpbrk (source, "!=") || g_str_has_suffix (first, "src") || eg_gst_has_element (first));
}

static GstElement *
device_source (const char *source, GError **error)
{
  g_autolist (GstDevice) devices = find_devices ();
  g_autofree char *path = g_path_is_absolute (source) ? realpath (source, NULL) : NULL;
  g_autoptr (GString) others = g_string_new (NULL);
  for (const GList *link = devices; link; link = link->next) {
    g_autofree char *name = gst_device_get_display_name (link->data);
    g_autofree char *word = word_of (link->data);
    const bool is_meant = g_str_equal (source, name) || g_str_equal (path ? path : source, word);
    GstElement *element = is_meant ? gst_device_create_element (link->data, NULL) : NULL;
    g_autoptr (GstCaps) mode = element ? mode_of (link->data) : NULL;
    if (element)
      return bin_of (element, mode);
    g_string_append_printf (others, "%s“%s”", others->len ? ", " : "", word);
  }
  g_autofree char *label = eg_camera_source_label (source);
  eg_set_error (error, EG_ERROR_INPUT,
                _ ("There is no camera “%s”. Give an rtsp:// address, a GStreamer source or one of "
                   "this computer’s cameras: %s"),
                label, others->len ? others->str : _ ("none was found"));
  return NULL;
}

GstElement *
eg_camera_source_new (const char *source, GError **error)
{
  if (!gst_init_check (NULL, NULL, error))
    return NULL;
  const char *scheme = g_uri_peek_scheme (source);
  GstElement *bin = scheme && g_str_has_prefix (scheme, "rtsp") ? rtsp_source (source, error)
                    : is_description (source)                   ? described_source (source, error)
                                                                : device_source (source, error);
  return bin ? gst_object_ref_sink (bin) : NULL;
}
