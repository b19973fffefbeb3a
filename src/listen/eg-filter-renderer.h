/* Renderers that are a fixed matrix of filters. */
#pragma once

#include "eg-aperture.h"
#include "eg-filters.h"
#include "eg-renderer.h"

/* The filters delay by half their length. */
EgRenderer *eg_filter_renderer_new (const EgFilters *filters, double rate_hz);

typedef struct {
  int outputs;
  EgResponseFunc response; /* [outputs][channels] */
  gconstpointer user_data;
  bool is_uniform; /* real and the same at every frequency, wherever the aperture is */
  bool is_short;   /* 21 ms instead of 85: a large matrix then stays in the cache */
} EgFilterDesign;

EgRenderer *eg_filter_renderer_design (const EgAperture *aperture, EgFilterDesign design);
