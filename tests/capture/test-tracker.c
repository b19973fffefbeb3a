/* liblo sends to the test's own tracker, on loopback. */
#include <lo/lo.h>

#include "eg-test.h"
#include "eg-tracker.h"

static lo_address
address_of (const EgTracker *tracker)
{
  g_assert_true (g_str_has_prefix (eg_tracker_address (tracker), "127.0.0.1:"));
  return lo_address_new ("127.0.0.1", strchr (eg_tracker_address (tracker), ':') + 1);
}

static void
expect (EgTracker *tracker, int moves, EgRotation head)
{
  int taken = 0;
  for (int wait = 0; taken < moves && wait < 1000; wait++)
    taken += eg_tracker_listen (tracker, g_get_monotonic_time () + 10000);
  g_assert_cmpint (taken, ==, moves);
  assert_direction (eg_tracker_head (tracker).forward, head.forward, 1e-3);
  assert_direction (eg_tracker_head (tracker).left, head.left, 1e-3);
  assert_direction (eg_tracker_head (tracker).up, head.up, 1e-3);
}

static void
test_messages (void)
{
  g_autoptr (EgTracker) tracker = eg_tracker_open ("0", NULL);
  lo_address to = address_of (tracker);
  lo_send (to, "/SceneRotator/ypr", "fff", 30.0, -10.0, 5.0);
  expect (tracker, 1, eg_rotation (30, -10, 5));
  lo_send (to, "/yaw", "i", -100);
  lo_send (to, "/head/Roll", "d", 12.5);
  expect (tracker, 2, eg_rotation (-100, -10, 12.5));

  /* 60° about the vertical, and then about the left, which tilts down. Neither has length 1. */
  lo_send (to, "/quaternion", "ffff", sqrt (3), 0.0, 0.0, 1.0);
  expect (tracker, 1, eg_rotation (60, 0, 0));
  lo_send (to, "/SceneRotator/quaternions", "ffff", sqrt (3), 0.0, 1.0, 0.0);
  expect (tracker, 1, eg_rotation (0, -60, 0));

  lo_bundle outer = lo_bundle_new (LO_TT_IMMEDIATE), inner = lo_bundle_new (LO_TT_IMMEDIATE);
  static const char *const paths[] = { "/yaw", "/pitch", "/roll" };
  for (int i = 0; i < 3; i++) {
    lo_message message = lo_message_new ();
    lo_message_add_float (message, 10.0F * (i + 1));
    lo_bundle_add_message (i == 1 ? inner : outer, paths[i], message);
  }
  lo_bundle_add_bundle (outer, inner);
  lo_send_bundle (to, outer);
  expect (tracker, 3, eg_rotation (10, 20, 30));
  lo_bundle_free_recursive (outer);
  lo_address_free (to);
}

static void
test_other_packets_change_nothing (void)
{
  g_autoptr (EgTracker) tracker = eg_tracker_open ("localhost:0", NULL);
  lo_address to = address_of (tracker);
  lo_send (to, "/ypr", "ff", 30.0, 30.0);
  lo_send (to, "/ypr", "fff", 30.0, NAN, 30.0);
  lo_send (to, "/yaw", "s", "left");
  lo_send (to, "/gain", "f", 30.0);
  lo_send (to, "/quaternion", "ffff", 0.0, 0.0, 0.0, 0.0);
  lo_send (to, "/quaternion", "fffff", 1.0, 1.0, 0.0, 0.0, 1.0);

  static const char cut[] = "#bundle\0\0\0\0\0\0\0\0\1\0\0\0\20/yaw\0\0\0\0,f\0\0\x42\0\0";
  g_autoptr (GSocket) socket = g_socket_new (G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_DATAGRAM, 0, NULL);
  g_autoptr (GSocketAddress) own = g_inet_socket_address_new_from_string (
      "127.0.0.1", g_ascii_strtoull (lo_address_get_port (to), NULL, 10));
  for (size_t size = 0; size < sizeof cut; size++)
    g_assert_cmpint (g_socket_send_to (socket, own, cut, size, NULL, NULL), ==, size);
  lo_send (to, "/pitch", "f", 7.0);
  expect (tracker, 1, eg_rotation (0, 7, 0));
  g_socket_send_to (socket, own, cut, sizeof cut, NULL, NULL);
  expect (tracker, 1, eg_rotation (32, 7, 0));
  lo_address_free (to);
}

static void
test_refusals (void)
{
  GError *error = NULL;
  static const char *const wrong[] = { "70000", "tracker:9000", "127.0.0.1", "-1" };
  for (size_t i = 0; i < G_N_ELEMENTS (wrong); i++) {
    g_assert_null (eg_tracker_open (wrong[i], &error));
    assert_refusal (error, "--osc", wrong[i]);
  }
  g_autoptr (EgTracker) first = eg_tracker_open ("0", NULL);
  g_assert_null (eg_tracker_open (eg_tracker_address (first), &error));
  assert_refusal (error, eg_tracker_address (first), "--osc");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/tracker/messages", test_messages);
  g_test_add_func ("/tracker/other-packets-change-nothing", test_other_packets_change_nothing);
  g_test_add_func ("/tracker/refusals", test_refusals);
  return g_test_run ();
}
