#include "eg-long-term.h"

#include "eg-number.h"

EgLongTerm *
eg_long_term_new (const double *centres_hz, int bands)
{
  EgLongTerm *long_term = g_new0 (EgLongTerm, 1);
  long_term->bands = bands;
  long_term->centres_hz = g_memdup2 (centres_hz, bands * sizeof *centres_hz);
  long_term->step_s = NAN;
  long_term->steps_per_column = 1;
  long_term->energies = g_new0 (float, (size_t) EG_LONG_TERM_COLUMNS *bands + 1);
  return long_term;
}

void
eg_long_term_free (EgLongTerm *long_term)
{
  g_free (long_term->centres_hz);
  g_free (long_term->energies);
  g_free (long_term);
}

static void
join (EgLongTermColumn *into, const EgLongTermColumn *other)
{
  if (other->sound_s > 0)
    into->quietest = into->sound_s > 0 ? fmin (into->quietest, other->quietest) : other->quietest;
  into->loudest = fmax (into->loudest, other->loudest);
  into->sound_s += other->sound_s;
  into->energy += other->energy;
  for (int i = 0; i < EG_LONG_TERM_SECTORS; i++)
    into->directionality[i] = fmaxf (into->directionality[i], other->directionality[i]);
  for (int i = 0; i <= EG_LONG_TERM_SECTORS; i++)
    into->events[i] += other->events[i];
}

static void
halve (EgLongTerm *long_term)
{
  const size_t bands = long_term->bands;
  for (size_t i = 0; i < EG_LONG_TERM_COLUMNS; i++) {
    const bool is_kept = 2 * i < EG_LONG_TERM_COLUMNS;
    long_term->columns[i] =
        is_kept ? long_term->columns[2 * i] : (EgLongTermColumn){ .sound_s = 0 };
    if (is_kept)
      join (&long_term->columns[i], &long_term->columns[2 * i + 1]);
    for (size_t band = 0; band < bands; band++)
      long_term->energies[i * bands + band] =
          is_kept ? long_term->energies[2 * i * bands + band] +
                        long_term->energies[(2 * i + 1) * bands + band]
                  : 0;
  }
  long_term->steps_per_column *= 2;
}

static int
sector_of (double angle_deg)
{
  const double turns = angle_deg / 360;
  return isfinite (turns)
             ? (int) ((turns - floor (turns)) * EG_LONG_TERM_SECTORS) % EG_LONG_TERM_SECTORS
             : EG_LONG_TERM_SECTORS;
}

void
eg_long_term_add_step (EgLongTerm *long_term, const EgLongTermStep *step)
{
  if (long_term->steps == 0)
    long_term->from_s = step->time_s;
  else
    long_term->step_s = (step->time_s - long_term->from_s) / (double) long_term->steps;
  long_term->to_s = step->time_s + fmax (step->sound_s, 0.001);
  if (long_term->steps == long_term->steps_per_column * EG_LONG_TERM_COLUMNS)
    halve (long_term);
  const size_t column = long_term->steps++ / long_term->steps_per_column;
  if (!isfinite (step->rms_db))
    return;
  const double power = eg_power_from_db (step->rms_db);
  EgLongTermColumn own = { step->sound_s, power * step->sound_s, power, power, { 0 }, { 0 } };
  if (sector_of (step->angle_deg) < EG_LONG_TERM_SECTORS)
    own.directionality[sector_of (step->angle_deg)] = (float) fmax (step->directionality, 0.01);
  join (&long_term->columns[column], &own);
  for (int band = 0; band < long_term->bands; band++)
    if (isfinite (step->bands_db[band]))
      long_term->energies[column * long_term->bands + band] +=
          (float) (eg_power_from_db (step->bands_db[band]) * step->sound_s);
}

int
eg_long_term_columns (const EgLongTerm *long_term)
{
  return (int) ((long_term->steps + long_term->steps_per_column - 1) / long_term->steps_per_column);
}

void
eg_long_term_add_event (EgLongTerm *long_term, double time_s, double angle_deg)
{
  const double column =
      (time_s - long_term->from_s) / long_term->step_s / (double) long_term->steps_per_column;
  long_term->columns[(int) fmin (fmax (column, 0), eg_long_term_columns (long_term) - 1)]
      .events[sector_of (angle_deg)]++;
}
