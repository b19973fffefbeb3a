#include "eg-ranking.h"

#include "eg-number.h"
#include "eg-parallel.h"
#include "eg-pickup.h"

static const double LEAST_RESIDUAL = 1e-6; /* of the total; single precision leaves about that */

static const double HIGHEST_FLOOR = 0.9;
static const double ROUGHNESS_OF_CHANCE = 1.5; /* 2 for independent bins, 1.1 for Hann's */

/* What is left of the references in one bin, after those that were chosen. */
typedef struct {
  EgMatrix *among; /* G_rr */
  EgMatrix *heard; /* G_rx Mᴴ M G_xr, for the pickup's mixes M */
  double least[EG_MAX_REFERENCES];
} Bin;

typedef struct {
  double total;
  double explained;    /* with chance's share */
  double rank;         /* a mean over its bins */
  double bunched_rank; /* each reference times its bunching */
} Line;

typedef struct {
  const EgAttribution *attribution;
  const EgLines *grid;
  EgPickup *pickup;
  Bin *bins;   /* [grid->bins]; empty in silent lines */
  Line *lines; /* [grid->count] */
  int chosen;
} Search;

static Bin *
bins_of (const Search *search, int line)
{
  return search->bins + (search->grid->lines[line].first_bin - search->grid->first_bin);
}

static void
prepare_line (int line, gpointer user_data)
{
  const Search *search = user_data;
  const EgMatrix *mixes = search->pickup->mixes[line];
  if (!mixes)
    return;
  const EgCoherence *coherence = search->attribution->coherence;
  g_autoptr (EgMatrix) cross = eg_cross_spectra_matrix (search->attribution->cross, line);
  g_autoptr (EgMatrix) mixed = eg_matrix_transform (mixes, cross);
  search->lines[line].total = eg_matrix_trace (mixed);
  const EgLine span = search->grid->lines[line];
  for (int i = 0; i < span.bins; i++) {
    Bin *bin = bins_of (search, line) + i;
    g_autoptr (EgMatrix) with = eg_coherence_with_references (coherence, span.first_bin + i);
    g_autoptr (EgMatrix) picked = eg_matrix_product (mixes, EG_AS_IS, with, EG_AS_IS);
    bin->heard = eg_matrix_product (picked, EG_ADJOINT, picked, EG_AS_IS);
    bin->among = eg_coherence_among_references (coherence, span.first_bin + i);
    for (int k = 0; k < bin->among->rows; k++)
      bin->least[k] = EG_LEAST_OWN_SHARE * creal (EG_AT (bin->among, k, k));
  }
}

static bool
has_its_own (const Bin *bin, int reference)
{
  return bin->among && creal (EG_AT (bin->among, reference, reference)) > bin->least[reference];
}

static Line
line_with (const Search *search, int index, int reference)
{
  Line line = search->lines[index];
  const int count = search->grid->lines[index].bins;
  const double bunching = eg_coherence_bunching (search->attribution->coherence, index, reference);
  for (const Bin *bin = bins_of (search, index); bin < bins_of (search, index) + count; bin++)
    if (has_its_own (bin, reference)) {
      line.explained += creal (EG_AT (bin->heard, reference, reference)) /
                        creal (EG_AT (bin->among, reference, reference));
      line.rank += 1.0 / count;
      line.bunched_rank += bunching / count;
    }
  return line;
}

static void
add_line (EgExplained *sum, Line line, double averages)
{
  const double left = line.total - line.explained, share = line.rank / averages;
  const double floor = fmin (line.bunched_rank / averages, HIGHEST_FLOOR);
  sum->total += line.total;
  sum->residual += left / (1 - share);
  sum->taken += left * share / (1 - share);
  sum->floor += left * floor / (1 - floor);
}

static EgExplained
explained_with (const Search *search, int reference)
{
  EgExplained sum = { 0 };
  for (int line = 0; line < search->grid->count; line++)
    add_line (&sum, line_with (search, line, reference), search->attribution->averages);
  return sum;
}

/* M becomes Tᴴ M T, where T takes `shares` of the chosen reference out of each. */
static void
condition (EgMatrix *matrix, int chosen, const double complex *shares)
{
  for (int row = 0; row < matrix->rows; row++) {
    const double complex own = EG_AT (matrix, row, chosen);
    for (int column = 0; column < matrix->rows; column++)
      EG_AT (matrix, row, column) -= own * shares[column];
  }
  for (int column = 0; column < matrix->rows; column++) {
    const double complex own = EG_AT (matrix, chosen, column);
    for (int row = 0; row < matrix->rows; row++)
      EG_AT (matrix, row, column) -= conj (shares[row]) * own;
  }
}

/* Bendat and Piersol's conditioned spectra. */
static void
take_chosen (int line, gpointer user_data)
{
  const Search *search = user_data;
  const int chosen = search->chosen;
  search->lines[line] = line_with (search, line, chosen);
  for (int i = 0; i < search->grid->lines[line].bins; i++) {
    const Bin *bin = bins_of (search, line) + i;
    if (!has_its_own (bin, chosen))
      continue;
    double complex shares[EG_MAX_REFERENCES] = { 0 };
    for (int k = 0; k < bin->among->rows; k++)
      shares[k] = EG_AT (bin->among, chosen, k) / creal (EG_AT (bin->among, chosen, chosen));
    condition (bin->among, chosen, shares);
    condition (bin->heard, chosen, shares);
  }
}

static void
rank_references (Search *search, EgReferenceSet set, EgRanking *ranking)
{
  EgExplained alone[EG_MAX_REFERENCES] = { 0 };
  for (; set; set &= ~eg_reference_bit (search->chosen)) {
    EgExplained best = { .residual = INFINITY };
    search->chosen = __builtin_ctz (set);
    for (int reference = 0; reference < EG_MAX_REFERENCES; reference++) {
      if (!(set & eg_reference_bit (reference)))
        continue;
      const EgExplained explained = explained_with (search, reference);
      if (ranking->count == 0)
        alone[reference] = explained;
      if (explained.residual < best.residual) {
        best = explained;
        search->chosen = reference;
      }
    }
    ranking->ranks[ranking->count++] = (EgRank){ search->chosen, alone[search->chosen], best };
    ranking->all = best;
    eg_parallel_for (search->grid->count, take_chosen, search);
  }
}

/* The power by which neighbouring bins' transfer functions differ, in the middle of a line. */
static double
roughness (const Search *search, EgReferenceSet set, int line)
{
  const EgCoherence *coherence = search->attribution->coherence;
  const EgLine span = search->grid->lines[line];
  const int bin = span.first_bin + (span.bins - 1) / 2;
  if (!search->pickup->mixes[line] || bin + 1 == search->grid->first_bin + search->grid->bins)
    return 0;
  g_autoptr (EgMatrix) step = eg_coherence_transfer (coherence, set, bin + 1);
  g_autoptr (EgMatrix) transfer = eg_coherence_transfer (coherence, set, bin);
  eg_matrix_add (step, -1, transfer);
  g_autoptr (EgMatrix) picked =
      eg_matrix_product (search->pickup->mixes[line], EG_AS_IS, step, EG_AS_IS);
  /* Beside a tone, the weaker bin's transfer function is only noise. */
  double least = INFINITY;
  for (int i = 0; i < 2; i++) {
    g_autoptr (EgMatrix) among = eg_coherence_among_references (coherence, bin + i);
    g_autoptr (EgMatrix) power = eg_matrix_transform (picked, among);
    least = fmin (least, eg_matrix_trace (power));
  }
  return least * span.bins;
}

/* Sound that is d late turns the transfer function by 2π d / N a bin, and a Hann frame of N loses a
 * third of that angle's square. The estimates' own noise is rough too. */
static double
late_power (const Search *search, EgReferenceSet set, EgExplained all)
{
  double sum = 0;
  for (int line = 0; line < search->grid->count; line++)
    sum += roughness (search, set, line);
  return fmax (0, sum - ROUGHNESS_OF_CHANCE * all.floor) / 3;
}

static void
sum_thirds (const Search *search, EgRanking *ranking)
{
  for (int line = 0; line < search->grid->count; line++) {
    if (search->lines[line].total <= 0)
      continue;
    const EgBand third = eg_band_around (eg_lines_centre_hz (search->grid, line), 3);
    if (ranking->band_count == 0 ||
        ranking->bands[ranking->band_count - 1].band.low_hz < third.low_hz)
      ranking->bands[ranking->band_count++].band = third;
    add_line (&ranking->bands[ranking->band_count - 1].explained, search->lines[line],
              search->attribution->averages);
  }
}

EgRanking *
eg_ranking_new (const EgAttribution *attribution, EgReferenceSet set)
{
  const EgLines *grid = attribution->plan->grid;
  g_autoptr (EgPickup) pickup = eg_pickup_new (attribution->plan, NULL);
  g_autofree Bin *bins = g_new0 (Bin, grid->bins);
  g_autofree Line *lines = g_new0 (Line, grid->count);
  Search search = { attribution, grid, pickup, bins, lines, 0 };
  eg_parallel_for (grid->count, prepare_line, &search);

  EgRanking *ranking = g_malloc0 (sizeof (EgRanking) + grid->count * sizeof (EgExplainedBand));
  rank_references (&search, set, ranking);
  sum_thirds (&search, ranking);
  ranking->late = late_power (&search, set, ranking->all);
  for (int i = 0; i < grid->bins; i++) {
    eg_matrix_free (bins[i].among);
    eg_matrix_free (bins[i].heard);
  }
  return ranking;
}

double
eg_explained_power (EgExplained explained)
{
  return fmax (0, explained.total - explained.residual);
}

double
eg_explained_floor (EgExplained explained)
{
  const double left = explained.residual - explained.taken;
  return left > 0 && explained.floor > 0 ? explained.floor / (explained.floor + left) : 0;
}

bool
eg_explained_is_clear (EgExplained explained)
{
  return eg_explained_power (explained) > 2 * fmax (explained.floor, 0);
}

double
eg_attainable_db (EgExplained explained)
{
  if (explained.total <= 0)
    return NAN;
  if (!eg_explained_is_clear (explained))
    return 0;
  return -eg_db_from_power (CLAMP (explained.residual / explained.total, LEAST_RESIDUAL, 1));
}
