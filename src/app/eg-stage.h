/* A map over its picture, as the whole panorama or in perspective. "shown" is emitted with each new
 * shot, and "turned" when the view has another size or direction. */
#pragma once

#include <gtk/gtk.h>

#include "eg-shot.h"

#define EG_TYPE_STAGE (eg_stage_get_type ())
G_DECLARE_FINAL_TYPE (EgStage, eg_stage, EG, STAGE, GtkWidget)

/* Paints kept content on another thread, and shows the old until then. NULL clears the stage. */
void eg_stage_show (EgStage *self, EgFigureContent *content);

/* For shots that are made elsewhere, best as wide as the second function says. */
void eg_stage_show_shot (EgStage *self, EgShot *shot);
int eg_stage_moving_width (EgStage *self);

/* What is on the screen, or NULL. */
const EgFigureContent *eg_stage_content (EgStage *self);

/* Angles are the camera's. */
typedef struct {
  bool is_perspective;
  double yaw_deg;
  double pitch_deg;
  double field_deg;
} EgOutlook;

EgOutlook eg_stage_outlook (EgStage *self);
void eg_stage_set_outlook (EgStage *self, EgOutlook outlook);

/* Straight ahead in the panorama. */
EgRotation eg_stage_facing (EgStage *self);

/* Places are in the widget. False beside the picture. */
bool eg_stage_ray_at (EgStage *self, EgSpot place, EgVector *ray);

/* The way back, as eg_lens_spot. */
EgSpot eg_stage_place_of (EgStage *self, EgVector ray);

/* NULL where there is none. */
const EgFigureLabel *eg_stage_label_at (EgStage *self, EgSpot place);

/* Crosshairs on rays of the camera. */
void eg_stage_set_pins (EgStage *self, const EgVector *rays, int count);
