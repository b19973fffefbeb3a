#include "eg-tracker.h"

#include <lo/lo.h>
#include <string.h>

#include "eg-input-file.h"

enum {
  MOST_PACKET_BYTES = 65536,
  MOST_LATE_PACKETS = 1000, /* so that a flood cannot hold up the sound */
  BUNDLE_HEADER_BYTES = 16,
  SIZE_BYTES = 4,
  MOST_NUMBERS = 4,
};

static const char BUNDLE[] = "#bundle";

/* liblo's own servers listen on every interface, so it only decodes here. */
struct EgTracker {
  GSocket *socket;
  char *address;
  double angles_deg[3]; /* yaw, pitch and roll, for messages that set one */
  EgRotation head;
  guint8 packet[MOST_PACKET_BYTES];
};

static GSocketAddress *
parse_address (const char *text)
{
  const char *colon = strrchr (text, ':');
  g_autofree char *host = colon ? g_strndup (text, colon - text) : g_strdup ("127.0.0.1");
  guint64 port = 0;
  if (!g_ascii_string_to_unsigned (colon ? colon + 1 : text, 10, 0, G_MAXUINT16, &port, NULL))
    return NULL;
  g_strstrip (g_strdelimit (host, "[]", ' '));
  return g_inet_socket_address_new_from_string (
      g_str_equal (host, "localhost") ? "127.0.0.1" : host, port);
}

EgTracker *
eg_tracker_open (const char *address, GError **error)
{
  g_autoptr (GSocketAddress) wanted = parse_address (address);
  if (!wanted) {
    eg_set_error (error, EG_ERROR_USAGE,
                  _ ("--osc takes a port such as 9000, or an IP address of this computer and a "
                     "port, not “%s”"),
                  address);
    return NULL;
  }
  g_autoptr (GError) cause = NULL;
  g_autoptr (GSocketAddress) bound = NULL;
  g_autoptr (GSocket) socket = g_socket_new (g_socket_address_get_family (wanted),
                                             G_SOCKET_TYPE_DATAGRAM, G_SOCKET_PROTOCOL_UDP, &cause);
  if (!socket || !g_socket_bind (socket, wanted, FALSE, &cause) ||
      !(bound = g_socket_get_local_address (socket, &cause))) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("Cannot listen for a tracker on %s (%s); choose another --osc"), address,
                  cause->message);
    return NULL;
  }
  g_socket_set_blocking (socket, FALSE);
  EgTracker *tracker = g_new0 (EgTracker, 1);
  tracker->socket = g_steal_pointer (&socket);
  tracker->address = g_socket_connectable_to_string (G_SOCKET_CONNECTABLE (bound));
  tracker->head = eg_rotation (0, 0, 0);
  return tracker;
}

void
eg_tracker_free (EgTracker *tracker)
{
  g_object_unref (tracker->socket);
  g_free (tracker->address);
  g_free (tracker);
}

const char *
eg_tracker_address (const EgTracker *tracker)
{
  return tracker->address;
}

EgRotation
eg_tracker_head (const EgTracker *tracker)
{
  return tracker->head;
}

static bool
take_quaternion (EgTracker *tracker, const double *numbers)
{
  const double w = numbers[0];
  const EgVector v = { numbers[1], numbers[2], numbers[3] };
  const double norm = w * w + eg_vector_dot (v, v);
  if (!isnormal (norm))
    return false;
  EgVector axes[] = { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } };
  for (size_t i = 0; i < G_N_ELEMENTS (axes); i++) {
    const EgVector lever = eg_vector_add (eg_vector_cross (v, axes[i]), w, axes[i]);
    axes[i] = eg_vector_add (axes[i], 2 / norm, eg_vector_cross (v, lever));
  }
  tracker->head = (EgRotation){ axes[0], axes[1], axes[2] };
  return true;
}

static bool
take_numbers (EgTracker *tracker, const char *name, const double *numbers, int count)
{
  static const struct {
    const char *name;
    int first;
    int count;
  } angles[] = { { "ypr", 0, 3 }, { "yaw", 0, 1 }, { "pitch", 1, 1 }, { "roll", 2, 1 } };
  if (g_ascii_strncasecmp (name, "quat", strlen ("quat")) == 0)
    return count == 4 && take_quaternion (tracker, numbers);
  for (size_t i = 0; i < G_N_ELEMENTS (angles); i++)
    if (g_ascii_strcasecmp (name, angles[i].name) == 0 && count == angles[i].count) {
      double *own_deg = tracker->angles_deg;
      memcpy (own_deg + angles[i].first, numbers, count * sizeof *numbers);
      tracker->head = eg_rotation (own_deg[0], own_deg[1], own_deg[2]);
      return true;
    }
  return false;
}

static bool
take_message (EgTracker *tracker, guint8 *bytes, size_t size)
{
  lo_message message = lo_message_deserialise (bytes, size, NULL);
  if (!message)
    return false;
  const int count = lo_message_get_argc (message);
  const char *types = lo_message_get_types (message), *slash = strrchr ((const char *) bytes, '/');
  double numbers[MOST_NUMBERS] = { 0 };
  bool is_usable = slash && count <= MOST_NUMBERS;
  for (int i = 0; is_usable && i < count; i++) {
    is_usable = lo_is_numerical_type (types[i]);
    numbers[i] = is_usable ? (double) lo_hires_val (types[i], lo_message_get_argv (message)[i]) : 0;
    is_usable = is_usable && isfinite (numbers[i]);
  }
  lo_message_free (message);
  return is_usable && take_numbers (tracker, slash + 1, numbers, count);
}

static bool
is_bundle (const guint8 *bytes, size_t size)
{
  return size >= BUNDLE_HEADER_BYTES && memcmp (bytes, BUNDLE, sizeof BUNDLE) == 0;
}

/* A bundle within a bundle is only a header before more elements. */
static int
take_packet (EgTracker *tracker, size_t size)
{
  guint8 *bytes = tracker->packet;
  if (!is_bundle (bytes, size))
    return take_message (tracker, bytes, size);
  int taken = 0;
  for (size_t at = BUNDLE_HEADER_BYTES, length = 0; at + SIZE_BYTES < size; at += length) {
    length = eg_big_endian (bytes + at, SIZE_BYTES);
    at += SIZE_BYTES;
    if (length > size - at || length % SIZE_BYTES != 0)
      break;
    if (is_bundle (bytes + at, length))
      length = BUNDLE_HEADER_BYTES;
    else
      taken += take_message (tracker, bytes + at, length);
  }
  return taken;
}

int
eg_tracker_listen (EgTracker *tracker, gint64 until_us)
{
  int taken = 0;
  for (int late = 0; late < MOST_LATE_PACKETS;) {
    const gssize size = g_socket_receive (tracker->socket, (char *) tracker->packet,
                                          sizeof tracker->packet, NULL, NULL);
    const gint64 left_us = until_us - g_get_monotonic_time ();
    if (size > 0)
      taken += take_packet (tracker, size);
    else if (left_us > 0)
      g_socket_condition_timed_wait (tracker->socket, G_IO_IN, left_us, NULL, NULL);
    else
      break;
    late += left_us <= 0;
  }
  return taken;
}
