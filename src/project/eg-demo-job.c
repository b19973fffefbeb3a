#include "eg-demo-job.h"

#include <errno.h>
#include <string.h>

#include "eg-annotate-job.h"
#include "eg-cairo.h"
#include "eg-demo-clip.h"
#include "eg-demo-scenes.h"
#include "eg-illustrations.h"
#include "eg-input.h"
#include "eg-output.h"
#include "eg-project.h"
#include "eg-sound-writer.h"

enum {
  PANORAMA_WIDTH = 2048
};

typedef struct {
  const char *name;
  const char *title;
  cairo_surface_t *(*draw) (int width);
  void (*simulate) (const EgDemoTake *take);
  void (*annotate) (EgAnnotations *annotations);
  int references;
  const char *const *settings; /* names and values in turn, ended by NULL */
} Demo;

static const char *const CABIN[] = {
  "array",      "head-sphere", "references",      "33-36",
  "full-scale", "110",         "method",          "mvdr",
  "band",       "50:2500",     "scale",           "66:78",
  "tacho",      "36",          "reference-names", "engine,rear hub,front hub,tacho",
  NULL
};
static const char *const DIVE[] = {
  "array",      "hydrophone-tetra", "radius", "0.3",  "medium",   "water", "full-scale",
  "155",        "method",           "iv",     "band", "50:10000", "range", "14",
  "event-band", "80:400",           NULL
};

static const Demo DEMOS[EG_DEMOS] = {
  [EG_DEMO_CABIN] = { "cabin-anc-off", N_ ("Car cabin, ANC off (simulated)"), eg_draw_cabin,
                      eg_simulate_cabin_anc_off, eg_annotate_cabin, EG_CABIN_REFERENCES, CABIN },
  [EG_DEMO_CABIN_ANC] = { "cabin-anc-on", N_ ("Car cabin, ANC on (simulated)"), eg_draw_cabin,
                          eg_simulate_cabin_anc_on, eg_annotate_cabin, EG_CABIN_REFERENCES, CABIN },
  [EG_DEMO_DIVE] = { "dive", N_ ("Reef dive (simulated)"), eg_draw_reef, eg_simulate_dive,
                     eg_annotate_dive, 0, DIVE },
};

static char *
file_in (const char *folder, const char *name, const char *suffix)
{
  g_autofree char *file = g_strconcat (name, suffix, NULL);
  return g_build_filename (folder, file, NULL);
}

static bool
exists (const char *path)
{
  return g_file_test (path, G_FILE_TEST_EXISTS);
}

static bool
write_clip (const Demo *demo, const EgSettings *settings, const char *path, GError **error)
{
  g_autoptr (cairo_surface_t) drawing = demo->draw (PANORAMA_WIDTH);
  return eg_demo_clip_write (settings, drawing, path, error);
}

static bool
write_annotations (const Demo *demo, const char *path, GError **error)
{
  g_autoptr (EgAnnotations) annotations = eg_annotations_new ();
  demo->annotate (annotations);
  return eg_annotations_write (annotations, path, error);
}

static bool
write_sound (const Demo *demo, const EgSettings *settings, const char *truth_path, GError **error)
{
  g_autoptr (EgArray) array =
      eg_input_load_array (settings, eg_settings_text (settings, EG_SET_ARRAY), NULL, error);
  const int channels = array->count + demo->references;
  g_autofree float *samples = g_new0 (float, (size_t) EG_DEMO_FRAMES *channels);
  g_autoptr (JsonObject) truth = json_object_new ();
  eg_json_set_text (truth, "title", _ (demo->title));
  demo->simulate (&(EgDemoTake){ array, eg_settings_number (settings, EG_SET_FULL_SCALE), channels,
                                 samples, eg_json_add_array (truth, "sources") });

  g_autofree char *json = eg_json_to_text (truth);
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open (eg_settings_recording (settings)[0], channels, EG_DEMO_RATE_HZ,
                            EG_SAMPLES_24_BIT, &(EgSoundTags){ .simulated = true }, error);
  return writer && eg_sound_writer_write (writer, samples, EG_DEMO_FRAMES, error) &&
         (exists (truth_path) || eg_output_write (truth_path, json, strlen (json), error)) &&
         eg_sound_writer_commit (writer, error);
}

/* Somebody's own dive.wav must not end up in a project that calls it simulated. */
static bool
is_ours (const EgSettings *settings, GError **error)
{
  g_autoptr (EgRecording) recording = eg_input_open_files (settings, NULL, NULL);
  if (recording && eg_recording_info (recording)->tags.simulated)
    return true;
  return EG_FAIL (error, EG_ERROR_OUTPUT,
                  _ ("%s is there already and is no demo; choose another folder"),
                  eg_settings_recording (settings)[0]);
}

char *
eg_demo_job (EgDemoId id, const char *folder, const EgProgress *progress, GError **error)
{
  const Demo *demo = &DEMOS[id];
  if (g_mkdir_with_parents (folder, 0777) != 0) {
    eg_set_error (error, EG_ERROR_OUTPUT, _ ("Cannot create the folder %s: %s"), folder,
                  g_strerror (errno));
    return NULL;
  }
  g_autofree char *sound = file_in (folder, demo->name, ".wav");
  g_autofree char *truth = file_in (folder, demo->name, "-truth.json");
  g_autofree char *clip = file_in (folder, demo->name, "-camera.mp4");
  g_autofree char *table = file_in (folder, demo->name, "-annotations.txt");
  g_autofree char *project = file_in (folder, demo->name, ".earglobe");
  g_autoptr (EgSettings) settings = eg_settings_new ();
  eg_settings_set_recording (settings, (const char *const[]){ sound, NULL });
  eg_settings_set (settings, EG_SET_BACKGROUND, clip, NULL);
  eg_settings_set (settings, EG_SET_ANNOTATIONS, table, NULL);
  eg_settings_set (settings, EG_SET_TITLE, _ (demo->title), NULL);
  for (const char *const *pair = demo->settings; *pair; pair += 2)
    eg_settings_set (settings, eg_setting_find (pair[0]), pair[1], NULL);

  const bool done =
      eg_progress_update (progress, 0.1, error) &&
      (exists (sound) ? is_ours (settings, error) : write_sound (demo, settings, truth, error)) &&
      eg_progress_update (progress, 0.6, error) &&
      (exists (clip) || write_clip (demo, settings, clip, error)) &&
      (exists (table) || write_annotations (demo, table, error)) &&
      (exists (project) || eg_project_save (settings, project, error));
  return done ? g_steal_pointer (&project) : NULL;
}
