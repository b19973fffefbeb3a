#include "eg-ring.h"

#include <stdatomic.h>
#include <string.h>

struct EgRing {
  size_t size;
  _Atomic guint64 put; /* bytes since the start, as is the next */
  _Atomic guint64 dropped;
  guint8 bytes[];
};

EgRing *
eg_ring_new (size_t size)
{
  EgRing *ring = g_malloc (sizeof *ring + size);
  ring->size = size;
  atomic_init (&ring->put, 0);
  atomic_init (&ring->dropped, 0);
  memset (ring->bytes, 1, size); /* zeros would let the compiler ask for untouched pages */
  return ring;
}

void
eg_ring_free (EgRing *ring)
{
  g_free (ring);
}

size_t
eg_ring_room (const EgRing *ring)
{
  return ring->size - (size_t) (ring->put - ring->dropped);
}

void
eg_ring_put (EgRing *ring, const guint8 *bytes, size_t size)
{
  const size_t start = ring->put % ring->size, first = MIN (size, ring->size - start);
  memcpy (ring->bytes + start, bytes, first);
  memcpy (ring->bytes, bytes + first, size - first);
  ring->put += size;
}

size_t
eg_ring_peek (const EgRing *ring, const guint8 **bytes)
{
  const size_t start = ring->dropped % ring->size, held = (size_t) (ring->put - ring->dropped);
  *bytes = ring->bytes + start;
  return MIN (held, ring->size - start);
}

void
eg_ring_drop (EgRing *ring, size_t size)
{
  ring->dropped += size;
}
