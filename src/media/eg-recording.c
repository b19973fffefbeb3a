#include "eg-recording.h"

#include "eg-file-order.h"
#include "eg-filtered-reader.h"
#include "eg-number.h"
#include "eg-part-reader.h"

struct EgRecording {
  EgRecordingInfo info;
  GPtrArray *files; /* EgSoundFile */
  GPtrArray *parts; /* EgRecordingPart */
  GArray *stretches;
  gint64 position;
  EgPartReader *stored;
  EgFilteredReader *filtered; /* or NULL */
};

static void
free_file (gpointer file)
{
  eg_sound_file_free (file);
}

static void
describe (EgRecording *recording, EgTimeSource time_source)
{
  const EgRecordingPart *first = recording->parts->pdata[0];
  const EgSoundFileInfo *file = eg_sound_file_info (first->files->pdata[0]);
  g_autofree char *name = g_filename_display_basename (file->path);
  const guint others = recording->files->len - 1;
  recording->info = (EgRecordingInfo){
    .name = others > 0 ? g_strdup_printf (_ ("%s and %u more"), name, others) : g_strdup (name),
    .format = g_strdup (file->format),
    .channels = first->channels,
    .frames = eg_part_reader_frames (recording->stored),
    .rate_hz = file->rate_hz,
    .files_side_by_side = first->files->len,
    .parts_in_time = recording->parts->len,
    .tags = file->tags,
    .is_clip = file->is_clip,
    .time_source = time_source,
  };
}

static GArray *
list_stretches (const GPtrArray *parts)
{
  GArray *stretches = g_array_new (FALSE, FALSE, sizeof (EgStretch));
  for (guint i = 0; i < parts->len; i++) {
    const EgRecordingPart *part = parts->pdata[i];
    const EgStretch own = { part->first_frame, part->first_frame + part->frames };
    EgStretch *last = i > 0 ? &g_array_index (stretches, EgStretch, stretches->len - 1) : NULL;
    if (last && last->end_frame == own.first_frame)
      last->end_frame = own.end_frame;
    else
      g_array_append_val (stretches, own);
  }
  return stretches;
}

static GPtrArray *
open_files (const char *const *paths, bool skips_unreadable, GPtrArray *warnings, GError **error)
{
  const int count = g_strv_length ((char **) paths);
  g_autofree const char **ordered = g_memdup2 (paths, count * sizeof *paths);
  eg_file_order_mend (ordered, count, warnings);
  g_autoptr (GPtrArray) files = g_ptr_array_new_with_free_func (free_file);
  for (int i = 0; i < count; i++) {
    g_autoptr (GError) cause = NULL;
    EgSoundFile *file = eg_sound_file_open (ordered[i], warnings, &cause);
    if (file) {
      g_ptr_array_add (files, file);
    } else if (skips_unreadable && (files->len > 0 || i < count - 1)) {
      eg_warn (warnings,
               isnan (eg_file_name_time_s (ordered[i]))
                   ? _ ("%s. It is skipped; unless the files have times, those after it move up")
                   : _ ("%s. It is skipped"),
               cause->message);
    } else {
      g_propagate_error (error, g_steal_pointer (&cause));
      return NULL;
    }
  }
  return g_steal_pointer (&files);
}

EgRecording *
eg_recording_open (const char *const *paths, EgJoin join, int needed_channels, GPtrArray *warnings,
                   GError **error)
{
  g_return_val_if_fail (paths && paths[0], NULL);
  g_autoptr (GPtrArray) files = open_files (paths, join == EG_JOIN_CLOCK, warnings, error);
  EgTimeSource time_source = EG_TIME_UNKNOWN;
  GPtrArray *parts =
      files ? eg_parts_arrange (files, join, needed_channels, &time_source, warnings, error) : NULL;
  if (!parts)
    return NULL;
  EgRecording *recording = g_new0 (EgRecording, 1);
  recording->files = g_steal_pointer (&files);
  recording->parts = parts;
  recording->stretches = list_stretches (parts);
  recording->stored = eg_part_reader_new (parts);
  describe (recording, time_source);
  return recording;
}

void
eg_recording_free (EgRecording *recording)
{
  g_clear_pointer (&recording->filtered, eg_filtered_reader_free);
  eg_part_reader_free (recording->stored);
  g_array_unref (recording->stretches);
  g_ptr_array_unref (recording->parts);
  g_ptr_array_unref (recording->files);
  g_free (recording->info.name);
  g_free (recording->info.format);
  g_free (recording);
}

const EgRecordingInfo *
eg_recording_info (const EgRecording *recording)
{
  return &recording->info;
}

void
eg_recording_filter (EgRecording *recording, const EgFiltering *filtering, const EgSoundTags *tags)
{
  g_return_if_fail (!recording->filtered);
  recording->filtered = eg_filtered_reader_new (recording->stored, recording->info.name, filtering);
  recording->info.filtered_channels = filtering->filters->outputs;
  recording->info.channels += filtering->filters->outputs;
  recording->info.tags = *tags;
}

const GArray *
eg_recording_stretches (const EgRecording *recording)
{
  return recording->stretches;
}

guint
eg_recording_stretch_from (const EgRecording *recording, gint64 frame)
{
  guint low = 0;
  for (guint high = recording->stretches->len; low < high;) {
    const guint middle = (low + high) / 2;
    if (g_array_index (recording->stretches, EgStretch, middle).end_frame > frame)
      high = middle;
    else
      low = middle + 1;
  }
  return low;
}

gint64
eg_recording_sound_frames (const EgRecording *recording, EgStretch span)
{
  gint64 frames = 0;
  for (guint i = eg_recording_stretch_from (recording, span.first_frame);
       i < recording->stretches->len; i++) {
    const EgStretch own = g_array_index (recording->stretches, EgStretch, i);
    if (own.first_frame >= span.end_frame)
      break;
    frames += MIN (own.end_frame, span.end_frame) - MAX (own.first_frame, span.first_frame);
  }
  return frames;
}

EgFilePlace
eg_recording_place (const EgRecording *recording, gint64 frame)
{
  const EgRecordingPart *part = recording->parts->pdata[eg_parts_find (recording->parts, frame)];
  const double offset_s = (double) (frame - part->first_frame) / recording->info.rate_hz;
  return (EgFilePlace){ eg_sound_file_info (part->files->pdata[0])->path, offset_s,
                        part->time_s + offset_s };
}

void
eg_recording_sum_up (const EgRecording *recording, GChecksum *checksum)
{
  for (guint i = 0; i < recording->parts->len; i++) {
    const EgRecordingPart *part = recording->parts->pdata[i];
    for (guint k = 0; k < part->files->len; k++) {
      g_autofree char *name =
          g_path_get_basename (eg_sound_file_info (part->files->pdata[k])->path);
      g_autofree char *line =
          g_strdup_printf ("%s %" G_GINT64_FORMAT " %" G_GINT64_FORMAT " %s\n", name,
                           part->first_frame, part->frames, eg_utc_text (part->time_s).text);
      g_checksum_update (checksum, (const guchar *) line, -1);
    }
  }
}

bool
eg_recording_seek (EgRecording *recording, gint64 frame, GError **error)
{
  const EgRecordingInfo *info = &recording->info;
  if (frame < 0 || frame > info->frames)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s lasts %s s and has no sound at %s s"), info->name,
                    eg_number_fixed (info->frames / info->rate_hz, 3).text,
                    eg_number_fixed (frame / info->rate_hz, 3).text);
  recording->position = frame;
  return true;
}

int
eg_recording_read (EgRecording *recording, float *samples, int frames, GPtrArray *warnings,
                   GError **error)
{
  const gint64 from = recording->position;
  const int got =
      recording->filtered
          ? eg_filtered_reader_read (recording->filtered, from, samples, frames, warnings, error)
          : eg_part_reader_read (recording->stored, from, samples, frames, warnings, error);
  recording->position += MAX (got, 0);
  return got;
}
