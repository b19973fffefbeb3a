/* Bytes from one thread to one other, with no lock, allocation or system call. */
#pragma once

#include <glib.h>

typedef struct EgRing EgRing;

/* Its memory is touched at once, so that the writer meets no page fault. */
EgRing *eg_ring_new (size_t size);
void eg_ring_free (EgRing *ring);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgRing, eg_ring_free)

/* For the writer, which puts no more than there is room for. */
size_t eg_ring_room (const EgRing *ring);
void eg_ring_put (EgRing *ring, const guint8 *bytes, size_t size);

/* For the reader: lends the oldest bytes that lie in one piece, until it drops them. */
size_t eg_ring_peek (const EgRing *ring, const guint8 **bytes);
void eg_ring_drop (EgRing *ring, size_t size);
