#include "eg-export.h"

#include "eg-annotate-job.h"
#include "eg-background.h"
#include "eg-calibrate-job.h"
#include "eg-compare-export.h"
#include "eg-compare-summary.h"
#include "eg-design-job.h"
#include "eg-kept-job.h"
#include "eg-moving-job.h"
#include "eg-number.h"
#include "eg-render-job.h"
#include "eg-spectrum-export.h"
#include "eg-stitch-job.h"
#include "eg-text.h"
#include "eg-video-job.h"

static bool
is_table (const EgExport *export)
{
  return eg_has_extension (export->path, ".csv");
}

static bool
write_map (EgExport *export, G_GNUC_UNUSED const EgProgress *progress, GError **error)
{
  if (is_table (export))
    return eg_map_save_grid (export->shown->result, export->settings, export->path, error);
  g_autoptr (EgFigure) figure = eg_figure_new (export->shown->content);
  if (eg_figure_crowding_note (figure))
    eg_warn (export->warnings, "%s", eg_figure_crowding_note (figure));
  return eg_map_save_figure (figure, export->settings, export->path, error);
}

static bool
write_video (EgExport *export, const EgProgress *progress, GError **error)
{
  EgVideoResult result;
  return eg_video_job (export->settings, export->path, &result, progress, export->warnings, error);
}

static bool
write_sound (EgExport *export, const EgProgress *progress, GError **error)
{
  g_autoptr (EgRenderResult) result =
      eg_render_job (export->settings, export->path, progress, export->warnings, error);
  return result != NULL;
}

static bool
check_figure (const EgExport *export, GError **error)
{
  EgFigureFormat format = EG_FIGURE_PNG;
  return is_table (export) || eg_figure_format_of (export->path, &format, error);
}

static bool
write_spectrum (EgExport *export, const EgProgress *progress, GError **error)
{
  g_autoptr (EgSpectrumResult) result =
      check_figure (export, error) ? eg_spectrum_job (export->settings, progress, error) : NULL;
  if (!result)
    return false;
  eg_warn_all (export->warnings, result->warnings);
  return is_table (export) ? eg_spectrum_save_table (result, export->path, error)
                           : eg_spectrum_save_chart (result, export->settings, export->path, error);
}

static bool
write_comparison (EgExport *export, const EgProgress *progress, GError **error)
{
  if (!check_figure (export, error) ||
      !eg_settings_check_output (export->second, export->path, error))
    return false;
  const EgProgress comparing = eg_progress_part (progress, 0, 0.8);
  const EgProgress drawing = eg_progress_part (progress, 0.8, 1);
  g_autoptr (EgComparison) comparison =
      eg_compare_job (export->settings, export->second, &comparing, error);
  if (!comparison ||
      !(is_table (export) ? eg_comparison_save_table (comparison, export->path, error)
                          : eg_comparison_save (comparison, export->path, &drawing, error)))
    return false;
  export->summary = eg_comparison_headline (comparison);
  eg_warn_all (export->warnings, comparison->warnings);
  return true;
}

static bool
write_track (EgExport *export, const EgProgress *progress, GError **error)
{
  const EgProgress still = eg_progress_part (progress, 0, 0.2);
  const EgProgress moving = eg_progress_part (progress, 0.2, 1);
  g_autoptr (EgMovingJob) job =
      eg_moving_job_new (export->settings, &still, export->warnings, error);
  return job && eg_moving_job_save_track (job, eg_settings_number (export->settings, EG_SET_FPS),
                                          export->path, &moving, error);
}

static bool
write_annotations (EgExport *export, const EgProgress *progress, GError **error)
{
  g_autoptr (EgAnnotations) annotations =
      eg_annotate_job_in_trim (export->settings, progress, export->warnings, error);
  return annotations && eg_annotations_write (annotations, export->path, error);
}

static bool
write_panorama (EgExport *export, const EgProgress *progress, GError **error)
{
  EgStitchResult result;
  return eg_stitch_job (export->settings, export->path, &result, progress, export->warnings, error);
}

static bool
write_kept_clips (EgExport *export, const EgProgress *progress, GError **error)
{
  g_autoptr (GPtrArray) paths =
      eg_kept_clips_job (export->settings, export->path, progress, export->warnings, error);
  export->clips = paths ? (int) paths->len : 0;
  return paths != NULL;
}

static bool
write_kept_table (EgExport *export, const EgProgress *progress, GError **error)
{
  g_autoptr (EgAnnotations) kept =
      eg_kept_table_job (export->settings, progress, export->warnings, error);
  return kept && eg_annotations_write (kept, export->path, error);
}

static bool
write_calibration (EgExport *export, const EgProgress *progress, GError **error)
{
  EgCalibrateResult result;
  if (!eg_calibrate_job (export->settings, export->path, &result, progress, export->warnings,
                         error))
    return false;
  export->summary = g_strdup_printf (_ ("Full scale is %s %s."),
                                     eg_number_fixed (result.levels.full_scale_db, 1).text,
                                     eg_levels_unit (&result.levels));
  return true;
}

static bool
write_design (EgExport *export, const EgProgress *progress, GError **error)
{
  const bool is_report = export->kind == EG_EXPORT_FILTER_REPORT;
  const EgDesignOutputs outputs = { is_report ? NULL : export->path,
                                    is_report ? export->path : NULL };
  EgDesignResult result;
  return eg_design_job (export->settings, &outputs, &result, progress, export->warnings, error);
}

static const struct {
  bool (*write) (EgExport *export, const EgProgress *progress, GError **error);
  const char *command;
  EgSettingGroup groups;
  const char *ending;
  const char *suffixes;
} KINDS[] = {
  [EG_EXPORT_MAP] = { write_map, "map", EG_TAKEN_BY_MAP, "-map.png", "png pdf svg csv" },
  [EG_EXPORT_VIDEO] = { write_video, "video", EG_TAKEN_BY_VIDEO, "-video.mp4", "mp4 mov" },
  [EG_EXPORT_SOUND] = { write_sound, "render", EG_TAKEN_BY_RENDER, "-sound.wav", "wav w64 caf" },
  [EG_EXPORT_SPECTRUM] = { write_spectrum, "spectrum", EG_TAKEN_BY_SPECTRUM, "-spectrum.png",
                           "png pdf svg csv" },
  [EG_EXPORT_COMPARISON] = { write_comparison, "compare", EG_TAKEN_BY_COMPARE, "-report.pdf",
                             "pdf png svg csv" },
  [EG_EXPORT_TRACK] = { write_track, "map", EG_TAKEN_BY_MAP, "-track.csv", "csv" },
  [EG_EXPORT_ANNOTATIONS] = { write_annotations, "annotate", EG_TAKEN_TO_LOCATE, "-annotations.txt",
                              "txt csv" },
  [EG_EXPORT_PANORAMA] = { write_panorama, "stitch", EG_GROUP_STITCHING, "-panorama.jpg",
                           "png jpg jpeg mp4 mov" },
  [EG_EXPORT_KEPT_CLIPS] = { write_kept_clips, "video", EG_TAKEN_BY_VIDEO, "-clips", NULL },
  [EG_EXPORT_KEPT_TABLE] = { write_kept_table, "annotate", EG_TAKEN_TO_LOCATE, "-kept.csv",
                             "csv txt" },
  [EG_EXPORT_CALIBRATION] = { write_calibration, "calibrate", EG_TAKEN_BY_CALIBRATE,
                              "-calibration.json", "json" },
  [EG_EXPORT_FILTERS] = { write_design, "design", EG_TAKEN_BY_DESIGN, "-filters.wav", "wav" },
  [EG_EXPORT_FILTER_REPORT] = { write_design, "design", EG_TAKEN_BY_DESIGN, "-report.pdf", "pdf" },
};

/* A job gets only what its command takes, so that both write the same. */
static EgSettings *
settings_for (EgExportKind kind, const EgSettings *all)
{
  EgSettings *settings = eg_settings_copy (all);
  if (!eg_background_has_rig (all)) /* only the first is shown */
    eg_settings_set (settings, EG_SET_BACKGROUND, eg_settings_text (all, EG_SET_BACKGROUND), NULL);
  if (kind == EG_EXPORT_PANORAMA)
    eg_settings_set_recording (settings, eg_background_files (all));
  eg_settings_keep (settings, KINDS[kind].groups);
  if (kind == EG_EXPORT_ANNOTATIONS) /* all of them get their direction */
    eg_settings_set (settings, EG_SET_TRIM, NULL, NULL);
  if (kind == EG_EXPORT_KEPT_CLIPS || kind == EG_EXPORT_KEPT_TABLE) {
    eg_settings_set (settings, EG_SET_KEPT, "true", NULL);
    /* They are those of whichever event was reviewed last. */
    eg_settings_set (settings, EG_SET_TRIM, NULL, NULL);
    eg_settings_set (settings, EG_SET_BAND, NULL, NULL);
  }
  if (kind != EG_EXPORT_SOUND)
    return settings;
  if (eg_listening_kind (settings) == EG_LISTEN_UNSAID)
    eg_settings_set (settings, EG_SET_BINAURAL, "true", NULL);
  /* The dialog hides the options of the other ways to listen, so it must not warn of them. */
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (eg_listening_need (settings, id))
      eg_settings_set (settings, id, NULL, NULL);
  return settings;
}

EgExport *
eg_export_new (EgExportKind kind, const EgSettings *settings, const char *other, const char *path)
{
  EgExport *export = g_new (EgExport, 1);
  *export = (EgExport){ kind, settings_for (kind, settings), .path = g_strdup (path),
                        .warnings = eg_warnings_new () };
  if (kind == EG_EXPORT_COMPARISON)
    export->second = eg_settings_copy (export->settings);
  if (other)
    eg_settings_set_recording (export->second ? export->second : export->settings,
                               (const char *const[]){ other, NULL });
  if (other && kind == EG_EXPORT_CALIBRATION)
    eg_settings_set (export->settings, EG_SET_TRIM, NULL, NULL);
  return export;
}

void
eg_export_free (EgExport *export)
{
  eg_settings_free (export->settings);
  g_clear_pointer (&export->second, eg_settings_free);
  g_clear_pointer (&export->shown, eg_view_job_unref);
  g_free (export->path);
  g_free (export->summary);
  g_ptr_array_unref (export->warnings);
  g_free (export);
}

bool
eg_export_run (EgExport *export, GCancellable *cancellable, GError **error)
{
  const EgProgress progress = eg_progress_watched (cancellable, &export->permille);
  return (export->kind == EG_EXPORT_KEPT_CLIPS ||
          eg_settings_check_output (export->settings, export->path, error)) &&
         KINDS[export->kind].write (export, &progress, error);
}

const char *
eg_export_ending (EgExportKind kind, const EgSettings *settings)
{
  const char *first = kind == EG_EXPORT_PANORAMA ? eg_background_files (settings)[0] : NULL;
  return first && eg_is_clip (first) ? "-panorama.mp4" : KINDS[kind].ending;
}

const char *
eg_export_suffixes (EgExportKind kind)
{
  return KINDS[kind].suffixes;
}

char *
eg_export_command (const EgExport *export)
{
  g_autoptr (EgSettings) settings = eg_settings_copy (export->settings);
  if (export->second) {
    g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
    g_strv_builder_addv (builder, (const char **) eg_settings_recording (settings));
    g_strv_builder_addv (builder, (const char **) eg_settings_recording (export->second));
    g_auto (GStrv) both = g_strv_builder_end (builder);
    eg_settings_set_recording (settings, (const char *const *) both);
  }
  if (KINDS[export->kind].write == write_design)
    eg_settings_set_recording (settings, (const char *const[]){ NULL });
  g_autofree char *arguments = eg_settings_to_arguments (settings);
  g_autofree char *path = g_shell_quote (export->path);
  return g_strdup_printf ("earglobe-cli %s %s %s %s", KINDS[export->kind].command, arguments,
                          export->kind == EG_EXPORT_TRACK           ? "--track"
                          : export->kind == EG_EXPORT_FILTER_REPORT ? "--report"
                                                                    : "-o",
                          path);
}
