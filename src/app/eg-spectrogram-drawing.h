/* A spectrogram with its axes and a box on it, in a widget's pixels. */
#pragma once

#include <cairo.h>

#include "eg-spectrogram-job.h"

enum {
  EG_TIME_AXIS_HEIGHT = 18 /* under the picture */
};

/* Seconds and hertz. */
typedef struct {
  double from_s;
  double to_s;
  EgBand band;
} EgSoundBox;

typedef struct {
  const EgSpectrogram
      *spectrogram; /* may be of other seconds than the view, until a new one is made */
  cairo_surface_t *image;
  double from_s;
  double to_s;
  double width;
  double height;        /* of the picture */
  double clock_ahead_s; /* of UTC; NAN if nobody has said */
} EgSpectrogramScene;

/* The colours of its loudest 70 dB. */
cairo_surface_t *eg_spectrogram_image (const EgSpectrogram *spectrogram);

void eg_spectrogram_draw (const EgSpectrogramScene *scene, EgSoundBox box, cairo_t *cr);

/* Those of the nearest place within the picture. */
double eg_scene_time_s (const EgSpectrogramScene *scene, double x);
double eg_scene_frequency_hz (const EgSpectrogramScene *scene, double y);

/* Its date and time, or NULL where the files tell none. Free with g_free. */
char *eg_scene_describe_clock (const EgSpectrogramScene *scene, double x);

/* As many as tell one pixel's time from the next. */
int eg_scene_time_decimals (const EgSpectrogramScene *scene);
