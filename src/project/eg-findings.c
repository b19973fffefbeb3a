#include "eg-findings.h"

#include "eg-number.h"

static const double DEEPEST_TRUSTED_DB = 30;
static const double NOTABLE_LATE = 0.1; /* of the residual */
static const double NOTABLE_FLOOR = 0.15;
static const double NOTABLE_CHANCE = 0.1; /* of the coherent power */

EgFindings *
eg_findings_new (const EgAttribution *attribution, const EgReferences *references,
                 EgReferenceSet set, const EgLevels *levels)
{
  EgFindings *findings = g_atomic_rc_box_new0 (EgFindings);
  findings->ranking = eg_ranking_new (attribution, set);
  findings->sensors = g_array_ref (eg_references_sensors (references));
  for (guint i = 0; i < findings->sensors->len; i++)
    findings->leads_s[i] = eg_references_lead_s (references, (int) i);
  findings->averages = attribution->averages;
  findings->floor = eg_explained_floor (findings->ranking->all);
  findings->levels = *levels;
  return findings;
}

EgFindings *
eg_findings_ref (EgFindings *findings)
{
  return g_atomic_rc_box_acquire (findings);
}

static void
clear (gpointer data)
{
  const EgFindings *findings = data;
  g_free (findings->ranking);
  g_array_unref (findings->sensors);
}

void
eg_findings_unref (EgFindings *findings)
{
  g_atomic_rc_box_release_full (findings, clear);
}

const EgSensor *
eg_findings_sensor (const EgFindings *findings, int rank)
{
  return &g_array_index (findings->sensors, EgSensor, findings->ranking->ranks[rank].reference);
}

double
eg_findings_alone_db (const EgFindings *findings, int rank)
{
  const EgExplained alone = findings->ranking->ranks[rank].alone;
  return eg_explained_is_clear (alone) ? eg_level_db (&findings->levels, eg_explained_power (alone))
                                       : NAN;
}

double
eg_findings_added_db (const EgFindings *findings, int rank)
{
  const EgRank *ranks = findings->ranking->ranks;
  const double added_db = eg_attainable_db (ranks[rank].so_far) -
                          (rank > 0 ? eg_attainable_db (ranks[rank - 1].so_far) : 0);
  return added_db < 0 ? 0 : added_db;
}

double
eg_findings_attainable_db (const EgFindings *findings, double frequency_hz)
{
  const EgRanking *ranking = findings->ranking;
  for (const EgExplainedBand *third = ranking->bands; third < ranking->bands + ranking->band_count;
       third++)
    if (frequency_hz >= third->band.low_hz && frequency_hz < third->band.high_hz)
      return eg_attainable_db (third->explained);
  return NAN;
}

static EgNumberText
floor_level (const EgFindings *findings, EgExplained explained)
{
  return eg_number_fixed (eg_level_db (&findings->levels, explained.floor), 1);
}

void
eg_findings_warn_of_rest (const EgFindings *findings, GPtrArray *warnings)
{
  const EgExplained all = findings->ranking->all;
  if (eg_attainable_db (all) > DEEPEST_TRUSTED_DB)
    eg_warn (warnings,
             _ ("The references explain all but a thousandth of the sound; what is left may be "
                "their own noise or the limit of this analysis"));
  else if (eg_explained_is_clear (all) && findings->ranking->late > NOTABLE_LATE * all.residual)
    eg_warn (
        warnings,
        _ ("Part of what the references leave is late reverberation of their own sources, so more "
           "is attainable than stated; try a longer --reference-frame"));
}

void
eg_findings_warn (const EgFindings *findings, GPtrArray *warnings)
{
  const EgExplained all = findings->ranking->all;
  if (all.total > 0 && !eg_explained_is_clear (all))
    eg_warn (warnings,
             _ ("The references explain hardly more than unrelated sensors would by chance, which "
                "is %s %s (the coherence floor); more seconds or a narrower --band may show more"),
             floor_level (findings, all).text, eg_levels_unit (&findings->levels));
  else if (findings->floor > NOTABLE_FLOOR)
    eg_warn (
        warnings,
        _ ("The coherence floor is %s, since the sound is short or its loud moments are few, so "
           "levels are less certain; use more seconds or fewer references"),
        eg_number_fixed (findings->floor, 2).text);
}

void
eg_findings_warn_of_chance (const EgFindings *findings, EgExplained explained, GPtrArray *warnings)
{
  if (explained.floor > NOTABLE_CHANCE * eg_explained_power (explained))
    eg_warn (warnings,
             _ ("This also shows up to %s %s of other sound, which the references match by chance "
                "(the coherence floor); more seconds lower it"),
             floor_level (findings, explained).text, eg_levels_unit (&findings->levels));
}
