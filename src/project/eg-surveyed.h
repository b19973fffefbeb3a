/* A recording as a survey reads it: what its steps and its events share. Each thread opens its own.
 */
#pragma once

#include "eg-calibration.h"
#include "eg-heading.h"
#include "eg-survey-ear.h"

typedef struct {
  EgSettings *settings;
  EgInput *input;   /* all of the recording */
  EgStretch chosen; /* by the trim */
  EgLevels levels;
  char *unit; /* with the weighting */
  EgBand band;
  EgWeighting weighting;
  EgHeading *heading; /* or NULL */
} EgSurveyed;

/* Channels that are neither an array's nor Ambisonics give levels and no direction. */
EgSurveyed *eg_surveyed_open (const EgSettings *settings, GPtrArray *warnings, GError **error);
void eg_surveyed_free (EgSurveyed *surveyed);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSurveyed, eg_surveyed_free)

/* Listens to its first seconds for what a map would warn of, such as N3D that is taken for AmbiX.
 */
void eg_surveyed_check (const EgSurveyed *surveyed, GPtrArray *warnings);

EgMomentSpan eg_surveyed_span (const EgSurveyed *surveyed, EgStretch span);

/* Each of these follows a separator, and what is unknown is an empty cell. */
void eg_cell_append (GString *row, char separator, double value, int decimals);

/* The level of an amplitude, where one holds for all frequencies; else NAN. */
double eg_surveyed_peak_db (const EgSurveyed *surveyed, double peak);

/* Azimuth, elevation, directionality, and with a heading the bearing. */
void eg_surveyed_append_bearing (const EgSurveyed *surveyed, GString *row, char separator,
                                 EgStretch span, const EgBearing *bearing);

/* One cell of words between spaces: "clipped", "invalid", "without-3", "ambiguous". */
void eg_surveyed_append_flags (const EgSurveyed *surveyed, GString *row, char separator,
                               const EgChannelReport *report, const EgBearing *bearing);
