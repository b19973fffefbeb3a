#include <string.h>

#include "eg-command.h"
#include "eg-demo-job.h"
#include "eg-project.h"

static bool
map_demo (const char *project, const EgProgress *progress, const EgReply *reply, GError **error)
{
  g_autoptr (EgSettings) settings = eg_project_open ((const char *const[]){ project, NULL }, error);
  g_autofree char *stem = g_strndup (project, strrchr (project, '.') - project);
  g_autofree char *figure = g_strconcat (stem, "-map.png", NULL);
  g_autofree char *video = g_strconcat (stem, "-video.mp4", NULL);
  const EgProgress mapping = eg_progress_part (progress, 0, 0.1);
  const EgProgress filming = eg_progress_part (progress, 0.1, 1);
  const EgRequest still = { .settings = settings, .output = figure, .progress = &mapping };
  const EgRequest moving = { .settings = settings, .output = video, .progress = &filming };
  const EgReply film = { reply->text, eg_json_add_object (reply->json, "export"), reply->warnings };
  if (!settings || !eg_command_map (&still, reply, error) ||
      !eg_command_video (&moving, &film, error))
    return false;
  eg_json_set_text (reply->json, "project", project);
  eg_json_set_text (reply->json, "figure", figure);
  eg_json_set_text (reply->json, "video", video);
  g_string_append_printf (reply->text, _ ("Project %s\nFigure  %s\n\n"), project, figure);
  return true;
}

static bool
compare_cabins (const char *folder, const GPtrArray *projects, const EgProgress *progress,
                const EgReply *reply, GError **error)
{
  g_autoptr (EgSettings) off =
      eg_project_open ((const char *const[]){ projects->pdata[EG_DEMO_CABIN], NULL }, error);
  g_autoptr (EgSettings) on =
      off ? eg_project_open ((const char *const[]){ projects->pdata[EG_DEMO_CABIN_ANC], NULL },
                             error)
          : NULL;
  if (!on)
    return false;
  eg_settings_set (off, EG_SET_TITLE, _ ("Car cabin: ANC off and on"), NULL);
  eg_settings_set (on, EG_SET_TITLE, eg_settings_text (off, EG_SET_TITLE), NULL);
  g_autofree char *report = g_build_filename (folder, "cabin-report.pdf", NULL);
  const EgRequest request = {
    .settings = off, .second = on, .output = report, .progress = progress
  };
  const EgReply part = { reply->text, eg_json_add_object (reply->json, "comparison"),
                         reply->warnings };
  if (!eg_command_compare (&request, &part, error))
    return false;
  eg_json_set_text (part.json, "report", report);
  g_string_append_printf (reply->text, _ ("Report  %s\n"), report);
  return true;
}

bool
eg_command_demo (const EgRequest *request, const EgReply *reply, GError **error)
{
  const char *folder = request->arguments ? request->arguments[0] : "earglobe-demo";
  JsonArray *demos = eg_json_add_array (reply->json, "demos");
  g_autoptr (GPtrArray) projects = g_ptr_array_new_with_free_func (g_free);
  const EgProgress filming = eg_progress_part (request->progress, 0, 0.9);
  const EgProgress comparing = eg_progress_part (request->progress, 0.9, 1);
  for (EgDemoId id = 0; id < EG_DEMOS; id++) {
    const EgProgress own =
        eg_progress_part (&filming, (double) id / EG_DEMOS, (id + 1.0) / EG_DEMOS);
    const EgProgress writing = eg_progress_part (&own, 0, 0.2);
    const EgProgress mapping = eg_progress_part (&own, 0.2, 1);
    g_ptr_array_add (projects, eg_demo_job (id, folder, &writing, error));
    const EgReply part = { reply->text, eg_json_append_object (demos), reply->warnings };
    if (!projects->pdata[id] || !map_demo (projects->pdata[id], &mapping, &part, error))
      return false;
  }
  return compare_cabins (folder, projects, &comparing, reply, error);
}
