/* Fields of one plan that wait for their brief maps, since many are mapped sooner at once. */
#pragma once

#include "eg-map.h"

typedef struct EgMapQueue EgMapQueue;

/* The field lends its bands and their steering, and must outlive the result. */
EgMapQueue *eg_map_queue_new (const EgField *field, const EgMethodParams *params);

/* It must be empty. */
void eg_map_queue_free (EgMapQueue *queue);

/* How many may wait: from 1 to EG_MOST_MAPS_AT_ONCE, and fewer of large fields. */
int eg_map_queue_capacity (const EgMapQueue *queue);

/* One more, with all its bands. The caller writes their cross-spectra and the powers, and may drop
 * bands. It lasts until another is added to the empty queue. */
EgField *eg_map_queue_add (EgMapQueue *queue);

/* Asks for that one's map; without this it gets none.
 *
 * placed: as for eg_map_new
 */
void eg_map_queue_confirm (EgMapQueue *queue, EgSphereMap *placed);

/* Empties the queue.
 *
 * maps: [those that waited], written with what eg_map_new_brief makes, or NULL
 */
void eg_map_queue_take (EgMapQueue *queue, bool is_painted, EgMap **maps);
