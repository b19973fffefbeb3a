/* The processor time of an em32's live map at 30 maps a second, on one thread: as a share of a
 * core, and as a ratio to bench-floor's bare FFTs and cross-spectra just before. Arguments such as
 * "method=mvdr octave=500" take the place of the usual cases. */
#include <stdio.h>
#include <sys/resource.h>
#include <time.h>

#include "eg-live-map.h"
#include "eg-number.h"
#include "eg-parallel.h"
#include "eg-takes.h"

enum {
  MAPS_PER_SECOND = 30,
  BLOCK_FRAMES = TAKE_RATE_HZ / MAPS_PER_SECOND,
  TAKE_BLOCKS = TAKE_FRAMES / BLOCK_FRAMES,
  REPEATS = 5,
  FLOOR_S = 20,
  STEP_FRAMES = TAKE_RATE_HZ / 500,
  ONSETS = 6,
};

static const EgWave WAVES[] = { { 40, 10, 90, { 20, 20000 }, 1 },
                                { -100, -20, 88, { 20, 20000 }, 2 },
                                { 160, 35, 86, { 20, 20000 }, 3 } };

static const EgWave NEWCOMER = { -20, 60, 100, { 20, 20000 }, 4 };

static double
processor_s (void)
{
  struct timespec now;
  clock_gettime (CLOCK_PROCESS_CPUTIME_ID, &now);
  return (double) now.tv_sec + 1e-9 * (double) now.tv_nsec;
}

static double
children_s (void)
{
  struct rusage usage;
  getrusage (RUSAGE_CHILDREN, &usage);
  return (double) (usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         1e-6 * (double) (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

static double
floor_share (char *program)
{
  EgNumberText seconds = eg_number (FLOOR_S);
  g_auto (GStrv) variables = g_environ_setenv (g_get_environ (), "OPENBLAS_NUM_THREADS", "1", TRUE);
  const double start_s = children_s ();
  g_autoptr (GError) error = NULL;
  g_spawn_sync (NULL, (char *[]){ program, seconds.text, NULL }, variables,
                G_SPAWN_STDOUT_TO_DEV_NULL, NULL, NULL, NULL, NULL, NULL, &error);
  g_assert_no_error (error);
  return (children_s () - start_s) / FLOOR_S;
}

/* Once through the take, whose end runs into its start. Returns the share of a core. */
static double
play (EgLiveMap *live, const EgTake *take, double *longest_s)
{
  const double start_s = processor_s ();
  for (size_t block = 0; block < TAKE_BLOCKS; block++) {
    const double before_s = processor_s ();
    eg_live_map_hear (live, take->samples + block * BLOCK_FRAMES * take->channels, BLOCK_FRAMES);
    eg_content_unref (eg_live_map_content (live, NULL));
    *longest_s = fmax (*longest_s, processor_s () - before_s);
  }
  return (processor_s () - start_s) * TAKE_RATE_HZ / TAKE_FRAMES;
}

static bool
shows_newcomer (EgLiveMap *live)
{
  g_autoptr (EgFigureContent) content = eg_live_map_content (live, NULL);
  return content->level_db &&
         eg_angle_between_deg (eg_sphere_map_top (content->level_db).direction,
                               eg_direction (NEWCOMER.azimuth_deg, NEWCOMER.elevation_deg)) < 15;
}

/* How much of a source 10 dB over the loudest is heard before the map's top is there, at worst. */
static double
delay_s (EgLiveMap *live, const EgTake *take, const EgTake *joined)
{
  int longest = 0;
  for (int i = 0; i < ONSETS; i++) {
    const int onset = TAKE_FRAMES / 4 + 1777 * i;
    int frames = 0;
    eg_live_map_hear (live, take->samples, onset);
    for (; frames < TAKE_FRAMES / 4 && !shows_newcomer (live); frames += STEP_FRAMES)
      eg_live_map_hear (live, joined->samples + (onset + frames) * take->channels, STEP_FRAMES);
    longest = MAX (longest, frames);
  }
  return (double) longest / TAKE_RATE_HZ;
}

static void
report (const char *pairs, const EgTake *take, const EgTake *joined, char *floor_program)
{
  g_autofree char *all = g_strconcat ("array=em32 ", pairs, NULL);
  g_autoptr (EgSettings) settings = eg_take_settings (NULL, all);
  g_autoptr (GError) error = NULL;
  g_autoptr (EgLiveMap) live =
      eg_live_map_new (settings, "em32", take->channels, TAKE_RATE_HZ, NULL, &error);
  g_assert_no_error (error);
  double steering_s = 0, longest_s = 0, shares[REPEATS], ratios[REPEATS];
  play (live, take, &steering_s);
  for (int i = 0; i < REPEATS; i++) {
    const double floor = floor_share (floor_program);
    shares[i] = play (live, take, &longest_s);
    ratios[i] = shares[i] / floor;
  }
  const double share = eg_median (shares, REPEATS), ratio = eg_median (ratios, REPEATS);
  printf (
      "%-26s %5.1f%% of a core (%.1f to %.1f)  ratio %4.1f  longest map %2.0f ms  first %3.0f ms  "
      "delay %2.0f ms\n",
      pairs, 100 * share, 100 * shares[0], 100 * shares[REPEATS - 1], ratio, 1000 * longest_s,
      1000 * steering_s, 1000 * delay_s (live, take, joined));
}

int
main (int argc, char **argv)
{
  eg_parallel_set_threads (1);
  g_autofree char *folder = g_path_get_dirname (argv[0]);
  g_autofree char *floor_program = g_build_filename (folder, "bench-floor", NULL);
  g_autofree EgTake *take = eg_take_capsules ("array=em32", WAVES, G_N_ELEMENTS (WAVES));
  eg_take_add_hiss (take, 50);
  g_autofree EgTake *joined = eg_take_capsules ("array=em32", &NEWCOMER, 1);
  for (int i = 0; i < TAKE_FRAMES * take->channels; i++)
    joined->samples[i] += take->samples[i];
  for (int i = 1; i < argc; i++)
    report (argv[i], take, joined, floor_program);
  static const char *const bands[] = { "", " band=20:8000", " octave=1000" };
  for (size_t i = 0; argc == 1 && i < G_N_ELEMENTS (bands) * EG_METHODS; i++) {
    g_autofree char *pairs =
        g_strconcat ("method=", eg_method (i % EG_METHODS)->name, bands[i / EG_METHODS], NULL);
    report (pairs, take, joined, floor_program);
  }
  return 0;
}
