#include "eg-recording.h"

#include <string.h>

#include "eg-file-order.h"
#include "eg-filtered-reader.h"
#include "eg-number.h"
#include "eg-parts.h"

enum {
  BLOCK_FRAMES = 2048 /* of files side by side, so that interleaving stays in the cache */
};

struct EgRecording {
  EgRecordingInfo info;
  GPtrArray *files; /* EgSoundFile */
  GPtrArray *parts; /* EgPart */
  GArray *stretches;
  guint open_part; /* only its files hold descriptors */
  gint64 position;
  float *block;               /* [BLOCK_FRAMES][channels of one file] */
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
  const EgPart *first = recording->parts->pdata[0];
  const EgSoundFileInfo *file = eg_sound_file_info (first->files->pdata[0]);
  const EgPart *last = recording->parts->pdata[recording->parts->len - 1];
  g_autofree char *name = g_filename_display_basename (file->path);
  const guint others = recording->files->len - 1;
  recording->info = (EgRecordingInfo){
    .name = others > 0 ? g_strdup_printf (_ ("%s and %u more"), name, others) : g_strdup (name),
    .format = g_strdup (file->format),
    .channels = first->channels,
    .frames = last->first_frame + last->frames,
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
    const EgPart *part = parts->pdata[i];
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
  describe (recording, time_source);
  recording->block = g_new (float, (gsize) BLOCK_FRAMES * recording->info.channels);
  return recording;
}

void
eg_recording_free (EgRecording *recording)
{
  g_clear_pointer (&recording->filtered, eg_filtered_reader_free);
  g_array_unref (recording->stretches);
  g_ptr_array_unref (recording->parts);
  g_ptr_array_unref (recording->files);
  g_free (recording->info.name);
  g_free (recording->info.format);
  g_free (recording->block);
  g_free (recording);
}

const EgRecordingInfo *
eg_recording_info (const EgRecording *recording)
{
  return &recording->info;
}

/* The reading of the files moves to a twin. */
void
eg_recording_filter (EgRecording *recording, const EgFiltering *filtering, const EgSoundTags *tags)
{
  EgRecording *stored = g_memdup2 (recording, sizeof *recording);
  stored->info.name = g_strdup (recording->info.name);
  stored->info.format = NULL;
  g_ptr_array_ref (stored->files);
  g_ptr_array_ref (stored->parts);
  g_array_ref (stored->stretches);
  recording->block = NULL;
  recording->filtered = eg_filtered_reader_new (stored, filtering);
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

/* The last that begins at or before the frame, or else the first. */
static guint
part_at (const EgRecording *recording, gint64 frame)
{
  guint low = 0;
  for (guint high = recording->parts->len - 1; low < high;) {
    const guint middle = (low + high + 1) / 2;
    if (((const EgPart *) recording->parts->pdata[middle])->first_frame > frame)
      high = middle - 1;
    else
      low = middle;
  }
  return low;
}

EgFilePlace
eg_recording_place (const EgRecording *recording, gint64 frame)
{
  const EgPart *part = recording->parts->pdata[part_at (recording, frame)];
  const double offset_s = (double) (frame - part->first_frame) / recording->info.rate_hz;
  return (EgFilePlace){ eg_sound_file_info (part->files->pdata[0])->path, offset_s,
                        part->time_s + offset_s };
}

void
eg_recording_sum_up (const EgRecording *recording, GChecksum *checksum)
{
  for (guint i = 0; i < recording->parts->len; i++) {
    const EgPart *part = recording->parts->pdata[i];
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

static const EgPart *
enter_part (EgRecording *recording)
{
  const guint index = part_at (recording, recording->position);
  const EgPart *open = recording->parts->pdata[recording->open_part],
               *part = recording->parts->pdata[index];
  if (part != open)
    for (guint i = 0; i < open->files->len; i++)
      eg_sound_file_rest (open->files->pdata[i]);
  recording->open_part = index;
  return part;
}

static int
read_side_by_side (const EgPart *part, gint64 first_frame, float *block, float *samples, int frames,
                   GPtrArray *warnings, GError **error)
{
  for (guint i = 0; i < part->files->len && frames > 0; i++) {
    EgSoundFile *file = part->files->pdata[i];
    const int channels = eg_sound_file_info (file)->channels;
    frames = eg_sound_file_read (file, first_frame, block, frames, warnings, error);
    for (int channel = 0; channel < channels; channel++)
      for (int frame = 0; frame < frames; frame++)
        samples[frame * part->channels + channel] = block[frame * channels + channel];
    samples += channels;
  }
  return frames;
}

int
eg_recording_read (EgRecording *recording, float *samples, int frames, GPtrArray *warnings,
                   GError **error)
{
  if (recording->filtered) {
    const int got = eg_filtered_reader_read (recording->filtered, recording->position, samples,
                                             frames, warnings, error);
    recording->position += MAX (got, 0);
    return got;
  }
  const gsize channels = recording->info.channels;
  int done = 0;
  while (done < frames && recording->position < recording->info.frames) {
    const EgPart *part = enter_part (recording);
    const gint64 from = recording->position - part->first_frame;
    float *target = samples + done * channels;
    int wanted = MIN (frames - done, part->frames - from), got;
    if (from >= part->frames) {
      const EgPart *next = recording->parts->pdata[recording->open_part + 1];
      wanted = (int) MIN (frames - done, next->first_frame - recording->position);
      got = 0;
    } else if (part->files->len == 1) {
      got = eg_sound_file_read (part->files->pdata[0], from, target, wanted, warnings, error);
    } else {
      wanted = MIN (wanted, BLOCK_FRAMES);
      got = read_side_by_side (part, from, recording->block, target, wanted, warnings, error);
    }
    if (got < 0)
      return -1;
    if (got < wanted && recording->open_part + 1 == recording->parts->len) {
      recording->position += got;
      return done + got;
    }
    /* Silence stands in for a gap and for what is lost, so that the later parts keep their time. */
    memset (target + got * channels, 0, (wanted - got) * channels * sizeof *target);
    recording->position += wanted;
    done += wanted;
  }
  return done;
}
