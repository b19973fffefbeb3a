#include "eg-align-bar.h"

#include "eg-background.h"
#include "eg-camera-fit.h"
#include "eg-notices.h"

enum {
  MOST_SIGHTINGS = 32
};

static const double SAME_SOURCE_DEG = 3;

struct _EgAlignBar {
  AdwBin parent;
  EgDocument *document;
  EgStage *stage;
  EgSettings *heard_with; /* the settings of the sightings, or NULL */
  char *first_rotation;   /* the setting before the first click, or NULL */
  int count;
  EgSighting sightings[MOST_SIGHTINGS];
  GtkLabel *advice;
  GtkDropDown *source;
  GtkStringList *sources;
};

G_DEFINE_FINAL_TYPE (EgAlignBar, eg_align_bar, ADW_TYPE_BIN)

static int
find_sighting (const EgAlignBar *self, EgVector heard)
{
  int place = 0;
  while (place < self->count &&
         eg_angle_between_deg (self->sightings[place].heard, heard) > SAME_SOURCE_DEG)
    place++;
  return place;
}

/* Offers the loudest source that has no click yet. */
static void
show_sources (EgAlignBar *self)
{
  const EgFigureContent *content = eg_stage_content (self->stage);
  const guint count = content ? content->marker_count : 0;
  guint listed = g_list_model_get_n_items (G_LIST_MODEL (self->sources)), next = 0;
  if (!gtk_widget_get_visible (GTK_WIDGET (self)))
    return;
  if (listed > count)
    gtk_string_list_splice (self->sources, count, listed - count, NULL);
  for (; listed < count; listed++)
    gtk_string_list_take (self->sources, g_strdup_printf (_ ("Source %u"), listed + 1));
  while (next < count && find_sighting (self, content->markers[next].direction) < self->count)
    next++;
  gtk_drop_down_set_selected (self->source, next < count ? next : 0);
  gtk_widget_set_visible (GTK_WIDGET (self->source), count > 1);
}

static void
show_pins (EgAlignBar *self)
{
  EgVector rays[MOST_SIGHTINGS];
  for (int i = 0; i < self->count; i++)
    rays[i] = self->sightings[i].seen;
  eg_stage_set_pins (self->stage, rays, self->count);
}

void
eg_align_bar_begin (EgAlignBar *self)
{
  eg_document_pick (self->document, NULL);
  self->count = 0;
  gtk_widget_set_visible (GTK_WIDGET (self), TRUE);
  gtk_label_set_text (self->advice, _ ("Choose the seconds of a clap or a known source, and click "
                                       "where you see it in the picture."));
  show_sources (self);
  show_pins (self);
}

static void
start_over (EgAlignBar *self)
{
  if (self->count > 0)
    eg_document_set (self->document, EG_SET_CAMERA_ROTATION, self->first_rotation, NULL);
  eg_align_bar_begin (self);
}

void
eg_align_bar_end (EgAlignBar *self)
{
  self->count = 0;
  gtk_widget_set_visible (GTK_WIDGET (self), FALSE);
  show_pins (self);
}

static void
show_fit (EgAlignBar *self, const EgCameraFit *fit)
{
  const EgVector angles_deg = eg_rotation_angles_deg (&fit->rotation);
  const EgNumberText yaw = eg_lettering_number (angles_deg.x, 1),
                     error = eg_lettering_number (fit->error_deg, 1);
  const EgFigureContent *content = eg_stage_content (self->stage);
  const guint next = gtk_drop_down_get_selected (self->source);
  g_autoptr (GString) text = g_string_new (NULL);
  if (fit->is_whole)
    g_string_printf (text, _ ("Yaw %s°, pitch %s°, roll %s° from %d clicks. Remaining error: %s°."),
                     yaw.text, eg_lettering_number (angles_deg.y, 1).text,
                     eg_lettering_number (angles_deg.z, 1).text, self->count, error.text);
  else if (find_sighting (self, content->markers[next].direction) == self->count)
    g_string_printf (
        text,
        _ ("Yaw %s°. Remaining error: %s°. For pitch and roll, click where you see source %u."),
        yaw.text, error.text, next + 1);
  else
    g_string_printf (text,
                     _ ("Yaw %s°. Remaining error: %s°. For pitch and roll, first choose the "
                        "seconds of a sound from another direction."),
                     yaw.text, error.text);
  gtk_label_set_text (self->advice, text->str);
}

/* A second click for one source corrects the first. */
static void
keep_sighting (EgAlignBar *self, EgSighting sighting)
{
  const int place = MIN (find_sighting (self, sighting.heard), MOST_SIGHTINGS - 1);
  self->sightings[place] = sighting;
  self->count = MAX (self->count, place + 1);
}

void
eg_align_bar_add (EgAlignBar *self, EgVector ray)
{
  const EgFigureContent *content = eg_stage_content (self->stage);
  const guint source = gtk_drop_down_get_selected (self->source);
  if (source >= (guint) content->marker_count ||
      eg_document_state (self->document) != EG_DOCUMENT_READY) {
    eg_tell (GTK_WIDGET (self), _ ("The map has no source yet to go with that click"));
    return;
  }
  EgSettings *settings = eg_settings_copy (eg_document_settings (self->document));
  if (self->count == 0) {
    g_free (self->first_rotation);
    self->first_rotation = g_strdup (eg_settings_has (settings, EG_SET_CAMERA_ROTATION)
                                         ? eg_settings_text (settings, EG_SET_CAMERA_ROTATION)
                                         : NULL);
  }
  keep_sighting (self, (EgSighting){ content->markers[source].direction, ray });
  const EgCamera camera = eg_background_camera (settings);
  const EgCameraFit fit = eg_camera_fit (&camera, self->sightings, self->count);
  eg_settings_set_numbers (settings, EG_SET_CAMERA_ROTATION, eg_rotation_angles_deg (&fit.rotation),
                           1);
  g_clear_pointer (&self->heard_with, eg_settings_free);
  self->heard_with = eg_settings_copy (settings);
  eg_document_edit (self->document, settings);
  show_sources (self);
  show_fit (self, &fit);
  show_pins (self);
}

/* After an undo, or with another array or picture, the clicks so far no longer hold. */
static void
show_document (EgAlignBar *self)
{
  if (self->count == 0)
    return;
  const EgSettings *settings = eg_document_settings (self->document);
  eg_settings_set (self->heard_with, EG_SET_TRIM, eg_settings_text (settings, EG_SET_TRIM), NULL);
  if (!eg_settings_agree_in (settings, self->heard_with, EG_GROUP_READING) ||
      !eg_settings_agree (settings, self->heard_with, EG_SET_BACKGROUND) ||
      !eg_settings_agree (settings, self->heard_with, EG_SET_RIG) ||
      !eg_settings_agree (settings, self->heard_with, EG_SET_CAMERA_ROTATION))
    eg_align_bar_begin (self);
}

void
eg_align_bar_set_parts (EgAlignBar *self, EgDocument *document, EgStage *stage)
{
  self->document = document;
  self->stage = stage;
  g_signal_connect_object (document, "changed", G_CALLBACK (show_document), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (stage, "shown", G_CALLBACK (show_sources), self, G_CONNECT_SWAPPED);
}

static void
finalize (GObject *object)
{
  g_free (EG_ALIGN_BAR (object)->first_rotation);
  g_clear_pointer (&EG_ALIGN_BAR (object)->heard_with, eg_settings_free);
  G_OBJECT_CLASS (eg_align_bar_parent_class)->finalize (object);
}

static void
eg_align_bar_class_init (EgAlignBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->finalize = finalize;
  gtk_widget_class_set_template_from_resource (widget_class, "/app/earglobe/Earglobe/align-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, EgAlignBar, advice);
  gtk_widget_class_bind_template_child (widget_class, EgAlignBar, source);
  gtk_widget_class_bind_template_child (widget_class, EgAlignBar, sources);
  gtk_widget_class_bind_template_callback (widget_class, start_over);
  gtk_widget_class_bind_template_callback (widget_class, eg_align_bar_end);
}

static void
eg_align_bar_init (EgAlignBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
