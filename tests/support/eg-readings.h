/* What Earglobe makes of a user's file, as text that can be compared. */
#pragma once

#include "eg-recording.h"

/* Appends to `text`, or sets the error. */
typedef void EgReading (const char *path, GString *text, GError **error);

EgReading eg_reading_of_geometry, eg_reading_of_layout, eg_reading_of_sensitivities,
    eg_reading_of_annotations, eg_reading_of_rig, eg_reading_of_mesh, eg_reading_of_project;

/* For an Ambeo. */
EgReading eg_reading_of_calibration;

/* The bearings of the front in the first seconds of eg_dated_recording. */
EgReading eg_reading_of_headings;

/* The path is that of the table in the folder. */
EgReading eg_reading_of_impulses;

/* One frame from noon on 1 January 2026, in the working folder. It lives until exit. */
const EgRecording *eg_dated_recording (void);
