/* A survey's steps, joined into at most so many columns as a plot has room for. */
#pragma once

#include <glib.h>

enum {
  EG_LONG_TERM_COLUMNS = 2048,
  EG_LONG_TERM_SECTORS = 120,
};

typedef struct {
  double sound_s;
  double energy;
  double loudest; /* the mean square of a step */
  double quietest;
  float directionality[EG_LONG_TERM_SECTORS]; /* the highest of a step, by its angle from 0° */
  int events[EG_LONG_TERM_SECTORS + 1];       /* the last are those without direction */
} EgLongTermColumn;

typedef struct {
  int bands;
  double *centres_hz; /* [bands], ascending */
  double from_s;
  double to_s;
  double step_s; /* NAN before the second step */
  gint64 steps;
  gint64 steps_per_column;
  EgLongTermColumn columns[EG_LONG_TERM_COLUMNS];
  float *energies; /* [EG_LONG_TERM_COLUMNS][bands] */
} EgLongTerm;

EgLongTerm *eg_long_term_new (const double *centres_hz, int bands);
void eg_long_term_free (EgLongTerm *long_term);

/* What is unknown is NAN. */
typedef struct {
  double time_s;
  double sound_s;
  double rms_db;
  double angle_deg;
  double directionality;
  const double *bands_db; /* [bands] */
} EgLongTermStep;

/* Steps come in order and evenly spaced, and each event after the step in which it begins. */
void eg_long_term_add_step (EgLongTerm *long_term, const EgLongTermStep *step);
void eg_long_term_add_event (EgLongTerm *long_term, double time_s, double angle_deg);

/* How many are in use. */
int eg_long_term_columns (const EgLongTerm *long_term);
