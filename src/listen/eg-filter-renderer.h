/* Renderers that are a fixed matrix of filters. */
#pragma once

#include "eg-aperture.h"
#include "eg-renderer.h"

/* The filters delay by half their length. */
EgRenderer *eg_filter_renderer_new (const EgFilters *filters);

/* With the response's [outputs][channels] weights. `is_uniform` says that they are real and the
 * same at every frequency wherever the aperture is. */
EgRenderer *eg_filter_renderer_design (const EgAperture *aperture, int outputs, bool is_uniform,
                                       EgResponseFunc response, gconstpointer user_data);
