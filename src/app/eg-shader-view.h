/* A panorama in perspective, by OpenGL. Where that fails, gtk_gl_area_get_error says so. */
#pragma once

#include <gtk/gtk.h>

#include "eg-lens.h"

#define EG_TYPE_SHADER_VIEW (eg_shader_view_get_type ())
G_DECLARE_FINAL_TYPE (EgShaderView, eg_shader_view, EG, SHADER_VIEW, GtkGLArea)

/* Before the first window. Where OpenGL is only emulated, GTK's own software renderer is several
 * times quicker, and is chosen unless GSK_RENDERER says otherwise. */
void eg_avoid_emulated_opengl (void);

/* References the RGB24 panorama, which is at most 4096 pixels wide. */
void eg_shader_view_show (EgShaderView *self, cairo_surface_t *panorama, const EgLens *lens);
