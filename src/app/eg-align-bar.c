#include "eg-align-bar.h"

#include "eg-background.h"
#include "eg-camera-fit.h"
#include "eg-notices.h"

enum {
  MOST_SIGHTINGS = 32
};

static const double SAME_SOURCE_DEG = 1;

struct _EgAlignBar {
  AdwBin parent;
  EgDocument *document;
  EgStage *stage;
  EgSettings *heard_with; /* the settings of the sightings, or NULL */
  int count;
  EgSighting sightings[MOST_SIGHTINGS];
  GtkLabel *advice;
  GtkDropDown *source;
  GtkStringList *sources;
};

G_DEFINE_FINAL_TYPE (EgAlignBar, eg_align_bar, ADW_TYPE_BIN)

static void
show_sources (EgAlignBar *self)
{
  const EgFigureContent *content = eg_stage_content (self->stage);
  const guint count = content ? content->marker_count : 0;
  guint listed = g_list_model_get_n_items (G_LIST_MODEL (self->sources));
  if (!gtk_widget_get_visible (GTK_WIDGET (self)) || listed == count)
    return;
  gtk_string_list_splice (self->sources, 0, listed, NULL);
  for (listed = 0; listed < count; listed++)
    gtk_string_list_take (self->sources, g_strdup_printf (_ ("Source %u"), listed + 1));
  gtk_widget_set_sensitive (GTK_WIDGET (self->source), count > 1);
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
  gtk_drop_down_set_selected (self->source, 0);
  show_pins (self);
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
  g_autofree char *text =
      fit->is_whole ? g_strdup_printf (
                          _ ("Yaw %s°, pitch %s°, roll %s° from %d clicks. Remaining error: %s°."),
                          yaw.text, eg_lettering_number (angles_deg.y, 1).text,
                          eg_lettering_number (angles_deg.z, 1).text, self->count, error.text)
                    : g_strdup_printf (_ ("Yaw %s°. Remaining error: %s°. For pitch and roll, "
                                          "click a source in another direction."),
                                       yaw.text, error.text);
  gtk_label_set_text (self->advice, text);
}

/* A second click for one source corrects the first. */
static void
keep_sighting (EgAlignBar *self, EgSighting sighting)
{
  int place = 0;
  while (place < MIN (self->count, MOST_SIGHTINGS - 1) &&
         eg_angle_between_deg (self->sightings[place].heard, sighting.heard) > SAME_SOURCE_DEG)
    place++;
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
  keep_sighting (self, (EgSighting){ content->markers[source].direction, ray });
  EgSettings *settings = eg_settings_copy (eg_document_settings (self->document));
  const EgCamera camera = eg_background_camera (settings);
  const EgCameraFit fit = eg_camera_fit (&camera, self->sightings, self->count);
  eg_settings_set_numbers (settings, EG_SET_CAMERA_ROTATION, eg_rotation_angles_deg (&fit.rotation),
                           1);
  g_clear_pointer (&self->heard_with, eg_settings_free);
  self->heard_with = eg_settings_copy (settings);
  eg_document_edit (self->document, settings);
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
  gtk_widget_class_bind_template_callback (widget_class, eg_align_bar_begin);
  gtk_widget_class_bind_template_callback (widget_class, eg_align_bar_end);
}

static void
eg_align_bar_init (EgAlignBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
