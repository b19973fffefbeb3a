#include "eg-content.h"

typedef struct {
  EgFigureContent content;
  GPtrArray *parts; /* all that it points to but the panorama */
} Kept;

static gpointer
own (Kept *kept, gpointer part)
{
  g_ptr_array_add (kept->parts, part);
  return part;
}

EgFigureContent *
eg_content_keep (const EgFigureContent *content)
{
  Kept *kept = g_atomic_rc_box_new (Kept);
  *kept = (Kept){ *content, g_ptr_array_new_with_free_func (g_free) };
  EgFigureContent *copy = &kept->content;
  cairo_surface_reference (content->panorama);
  copy->level_db = own (kept, g_memdup2 (content->level_db, sizeof (EgSphereMap)));
  copy->mask_db = own (kept, g_memdup2 (content->mask_db, sizeof (EgSphereMap)));
  copy->markers =
      own (kept, g_memdup2 (content->markers, content->marker_count * sizeof (EgMarker)));

  EgFigureLabel *labels =
      own (kept, g_memdup2 (content->labels, content->label_count * sizeof (EgFigureLabel)));
  for (int i = 0; i < content->label_count; i++)
    labels[i].text = own (kept, g_strdup (labels[i].text));
  copy->labels = labels;

  char **notes = own (kept, g_strdupv ((char **) content->notes));
  for (char **note = notes; note && *note; note++)
    own (kept, *note);
  copy->notes = (const char *const *) notes;

  const char **const texts[] = { &copy->quantity, &copy->unit, &copy->title, &copy->subtitle,
                                 &copy->settings };
  for (size_t i = 0; i < G_N_ELEMENTS (texts); i++)
    *texts[i] = own (kept, g_strdup (*texts[i]));
  return copy;
}

EgFigureContent *
eg_content_ref (EgFigureContent *content)
{
  return g_atomic_rc_box_acquire (content);
}

static void
clear_kept (gpointer data)
{
  const Kept *kept = data;
  cairo_surface_destroy (kept->content.panorama);
  g_ptr_array_unref (kept->parts);
}

void
eg_content_unref (EgFigureContent *content)
{
  g_atomic_rc_box_release_full (content, clear_kept);
}

EgMarker
eg_content_probe (const EgFigureContent *content, EgVector ray)
{
  const EgVector direction = eg_camera_to_array (&content->camera, ray);
  const bool is_blank = !content->level_db ||
                        (content->mask_db && eg_sphere_map_at (content->mask_db, direction) < 0);
  return (EgMarker){ direction, is_blank ? NAN : eg_sphere_map_at (content->level_db, direction) };
}
