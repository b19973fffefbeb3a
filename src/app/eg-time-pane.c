#include "eg-time-pane.h"

#include "eg-annotation-lane.h"
#include "eg-playhead.h"
#include "eg-setting-rows.h"
#include "eg-spectrogram-view.h"
#include "eg-spectrum-view.h"

struct _EgTimePane {
  GtkBox parent;
  EgDocument *document;
  EgPlayer *player;
  GtkButton *play;
  GtkLabel *clock;
  GtkMenuButton *speed;
  EgPlayhead *playhead;
  EgSpectrogramView *spectrogram;
  EgAnnotationLane *lane;
  EgSpectrumView *spectrum;
};

G_DEFINE_FINAL_TYPE (EgTimePane, eg_time_pane, GTK_TYPE_BOX)

static guint pointed_signal;

static void
append_clock (GString *text, double time_s, bool has_hours)
{
  const gint64 milliseconds = llround (1000 * time_s), seconds = milliseconds / 1000;
  if (has_hours)
    g_string_append_printf (text, "%d:%02d", (int) (seconds / 3600), (int) (seconds / 60 % 60));
  else
    g_string_append_printf (text, "%d", (int) (seconds / 60));
  g_string_append_printf (text, ":%02d.%03d", (int) (seconds % 60), (int) (milliseconds % 1000));
}

/* The time is that of the picture on the screen. */
static void
show_moment (EgTimePane *self)
{
  double from_s = NAN, to_s = NAN, duration_s = NAN;
  const double time_s = eg_player_shot (self->player) ? eg_player_time_s (self->player) : NAN;
  if (eg_player_is_playing (self->player) && !isnan (time_s))
    eg_spectrogram_view_turn_to (self->spectrogram, time_s);
  eg_spectrogram_view_span (self->spectrogram, &from_s, &to_s, &duration_s);
  eg_playhead_set_place (self->playhead, (time_s - from_s) / (to_s - from_s));
  g_autoptr (GString) text = g_string_new (NULL);
  if (!isnan (time_s))
    append_clock (text, time_s, duration_s >= 3600);
  if (!isnan (time_s) && !isnan (duration_s))
    g_string_append (text, " / ");
  if (!isnan (duration_s))
    append_clock (text, duration_s, duration_s >= 3600);
  if (duration_s >= 1)
    g_string_truncate (text, text->len - strlen (".000"));
  gtk_label_set_text (self->clock, text->str);
}

static void
show_span (EgTimePane *self)
{
  double from_s = 0, to_s = 0, duration_s = 0;
  eg_spectrogram_view_span (self->spectrogram, &from_s, &to_s, &duration_s);
  eg_annotation_lane_set_span (self->lane, from_s, to_s);
  if (!eg_player_is_playing (self->player))
    show_moment (self);
}

static void
show_player (EgTimePane *self)
{
  const bool is_playing = eg_player_is_playing (self->player);
  const char *name = is_playing ? _ ("Pause") : _ ("Play");
  gtk_button_set_icon_name (self->play, is_playing ? "media-playback-pause-symbolic"
                                                   : "media-playback-start-symbolic");
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->play), name);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self->play), GTK_ACCESSIBLE_PROPERTY_LABEL, name,
                                  -1);
  double speed = 1;
  g_object_get (self->player, "speed", &speed, NULL);
  g_autofree char *label = g_strconcat (eg_number (speed).text, "×", NULL);
  gtk_label_set_text (GTK_LABEL (gtk_menu_button_get_child (self->speed)), label);
}

/* Only the chosen seconds play, so a click beside them gives them up; in a long recording, for the
 * minute of sound that begins there or next. */
static void
on_sought (EgTimePane *self, double time_s)
{
  double from_s = 0, to_s = INFINITY;
  eg_settings_span (eg_document_settings (self->document), EG_SET_TRIM, &from_s, &to_s);
  if (time_s < from_s || time_s > to_s) {
    double duration_s = 0;
    eg_spectrogram_view_span (self->spectrogram, &from_s, &to_s, &duration_s);
    EgSettings *settings = eg_settings_copy (eg_document_settings (self->document));
    eg_settings_set (settings, EG_SET_TRIM, NULL, NULL);
    if (duration_s > EG_LONG_RECORDING_S) {
      const EgSpectrogramColumn *near = eg_spectrogram_view_column_at (self->spectrogram, time_s);
      time_s =
          time_s > near->sound_from_s && time_s < near->sound_to_s ? time_s : near->sound_from_s;
      eg_settings_set_numbers (
          settings, EG_SET_TRIM,
          (EgVector){ time_s, fmin (time_s + EG_GLANCE_S, near->sound_to_s), 0 }, 6);
    }
    eg_document_edit (self->document, settings);
  }
  eg_player_seek (self->player, time_s);
}

static void
on_pointed (EgTimePane *self, const char *text)
{
  g_signal_emit (self, pointed_signal, 0, text);
}

static void
show_document (EgTimePane *self)
{
  eg_setting_rows_show (GTK_WIDGET (self), self->document);
}

void
eg_time_pane_zoom (EgTimePane *self, double factor)
{
  eg_spectrogram_view_zoom (self->spectrogram, factor);
}

void
eg_time_pane_bring_into_sight (EgTimePane *self, double from_s, double to_s)
{
  eg_spectrogram_view_bring_into_sight (self->spectrogram, from_s, to_s);
}

void
eg_time_pane_set_parts (EgTimePane *self, EgDocument *document, EgPlayer *player)
{
  self->document = document;
  self->player = player;
  eg_spectrogram_view_set_document (self->spectrogram, document);
  eg_annotation_lane_set_document (self->lane, document);
  eg_spectrum_view_set_document (self->spectrum, document);
  eg_setting_rows_bind (GTK_WIDGET (self), document);
  g_signal_connect_object (document, "changed", G_CALLBACK (show_document), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (player, "changed", G_CALLBACK (show_player), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (player, "moved", G_CALLBACK (show_moment), self, G_CONNECT_SWAPPED);
  show_player (self);
}

static void
eg_time_pane_class_init (EgTimePaneClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  pointed_signal = g_signal_new ("pointed", EG_TYPE_TIME_PANE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
  g_type_ensure (EG_TYPE_ANNOTATION_LANE);
  g_type_ensure (EG_TYPE_PLAYHEAD);
  g_type_ensure (EG_TYPE_SPECTROGRAM_VIEW);
  g_type_ensure (EG_TYPE_SPECTRUM_VIEW);
  gtk_widget_class_set_template_from_resource (widget_class, "/app/earglobe/Earglobe/time-pane.ui");
  gtk_widget_class_bind_template_child (widget_class, EgTimePane, play);
  gtk_widget_class_bind_template_child (widget_class, EgTimePane, clock);
  gtk_widget_class_bind_template_child (widget_class, EgTimePane, speed);
  gtk_widget_class_bind_template_child (widget_class, EgTimePane, playhead);
  gtk_widget_class_bind_template_child (widget_class, EgTimePane, spectrogram);
  gtk_widget_class_bind_template_child (widget_class, EgTimePane, lane);
  gtk_widget_class_bind_template_child (widget_class, EgTimePane, spectrum);
  gtk_widget_class_bind_template_callback (widget_class, on_pointed);
  gtk_widget_class_bind_template_callback (widget_class, on_sought);
  gtk_widget_class_bind_template_callback (widget_class, show_span);
}

static void
eg_time_pane_init (EgTimePane *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
