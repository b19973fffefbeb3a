/* A panorama in perspective, by OpenGL. Where that fails, gtk_gl_area_get_error says so. */
#pragma once

#include <gtk/gtk.h>

#include "eg-lens.h"

#define EG_TYPE_SHADER_VIEW (eg_shader_view_get_type ())
G_DECLARE_FINAL_TYPE (EgShaderView, eg_shader_view, EG, SHADER_VIEW, GtkGLArea)

/* References the RGB24 panorama, which is at most 4096 pixels wide. */
void eg_shader_view_show (EgShaderView *self, cairo_surface_t *panorama, const EgLens *lens);
