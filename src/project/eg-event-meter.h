/* The band, levels and direction of an event, apart from the background around it. */
#pragma once

#include "eg-surveyed.h"

typedef struct {
  EgStretch sound; /* that it lies in */
  EgStretch span;
  EgStretch surroundings; /* the span, with the background before and after it */
  EgBand band;            /* in which it was detected */
} EgEventPlace;

typedef struct EgEventMeter EgEventMeter;

/* `surveyed` must outlive the result. */
EgEventMeter *eg_event_meter_new (const EgSurveyed *surveyed, int detector_frame_size);
void eg_event_meter_free (EgEventMeter *meter);

/* As eg-event-finder.h has them. */
char *eg_event_meter_header (const EgEventMeter *meter);
bool eg_event_meter_add_row (EgEventMeter *meter, const EgEventPlace *place, GPtrArray *rows,
                             GPtrArray *warnings, GError **error);
