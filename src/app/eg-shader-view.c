#include "eg-shader-view.h"

#include <epoxy/gl.h>

struct _EgShaderView {
  GtkGLArea parent;
  cairo_surface_t *panorama;
  bool is_uploaded;
  EgLens lens;
  GLuint program;
  GLuint vertices;
  GLuint texture;
};

G_DEFINE_FINAL_TYPE (EgShaderView, eg_shader_view, GTK_TYPE_GL_AREA)

void
eg_avoid_emulated_opengl (void)
{
  if (g_getenv ("GSK_RENDERER"))
    return;
  g_autoptr (GdkGLContext) context =
      gdk_display_create_gl_context (gdk_display_get_default (), NULL);
  if (!context || !gdk_gl_context_realize (context, NULL))
    return;
  gdk_gl_context_make_current (context);
  const char *renderer = (const char *) glGetString (GL_RENDERER);
  if (renderer && g_regex_match_simple ("llvmpipe|softpipe|swrast", renderer, 0, 0))
    g_setenv ("GSK_RENDERER", "cairo", TRUE);
  gdk_gl_context_clear_current ();
}

static void
attach_shader (GLuint program, GLenum kind, const char *resource, bool is_es)
{
  g_autoptr (GBytes) text = g_resources_lookup_data (resource, 0, NULL);
  const char *const sources[] = { is_es ? "#version 300 es\n" : "#version 150\n",
                                  g_bytes_get_data (text, NULL) };
  const GLuint shader = glCreateShader (kind);
  glShaderSource (shader, G_N_ELEMENTS (sources), sources, NULL);
  glCompileShader (shader);
  glAttachShader (program, shader);
  glDeleteShader (shader);
}

/* Vertex arrays came with version 3, of OpenGL and of OpenGL ES. */
static bool
build (EgShaderView *self)
{
  const bool is_es = gdk_gl_context_get_use_es (gtk_gl_area_get_context (GTK_GL_AREA (self)));
  if (epoxy_gl_version () < 30)
    return false;
  self->program = glCreateProgram ();
  attach_shader (self->program, GL_VERTEX_SHADER, "/app/earglobe/Earglobe/look-around.vert", is_es);
  attach_shader (self->program, GL_FRAGMENT_SHADER, "/app/earglobe/Earglobe/look-around.frag",
                 is_es);
  glLinkProgram (self->program);
  glGenVertexArrays (1, &self->vertices);
  glGenTextures (1, &self->texture);
  self->is_uploaded = false;
  GLint is_linked = GL_FALSE;
  glGetProgramiv (self->program, GL_LINK_STATUS, &is_linked);
  return is_linked;
}

static void
realize (GtkWidget *widget)
{
  GtkGLArea *area = GTK_GL_AREA (widget);
  GTK_WIDGET_CLASS (eg_shader_view_parent_class)->realize (widget);
  gtk_gl_area_make_current (area);
  if (gtk_gl_area_get_error (area) || build (EG_SHADER_VIEW (widget)))
    return;
  g_autoptr (GError) error = g_error_new_literal (GDK_GL_ERROR, GDK_GL_ERROR_LINK_FAILED, "");
  gtk_gl_area_set_error (area, error);
}

static void
unrealize (GtkWidget *widget)
{
  EgShaderView *self = EG_SHADER_VIEW (widget);
  if (self->program) {
    gtk_gl_area_make_current (GTK_GL_AREA (widget));
    glDeleteProgram (self->program);
    glDeleteVertexArrays (1, &self->vertices);
    glDeleteTextures (1, &self->texture);
    self->program = 0;
  }
  GTK_WIDGET_CLASS (eg_shader_view_parent_class)->unrealize (widget);
}

/* Cairo's bytes are blue, green, red, which the shader puts in order. */
static void
upload (EgShaderView *self)
{
  glTexParameteri (GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  glTexParameteri (GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
  glTexParameteri (GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_REPEAT);
  glTexParameteri (GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  glTexImage2D (GL_TEXTURE_2D, 0, GL_RGBA8, cairo_image_surface_get_width (self->panorama),
                cairo_image_surface_get_height (self->panorama), 0, GL_RGBA, GL_UNSIGNED_BYTE,
                cairo_image_surface_get_data (self->panorama));
  self->is_uploaded = true;
}

static gboolean
render (GtkGLArea *area, G_GNUC_UNUSED GdkGLContext *context)
{
  EgShaderView *self = EG_SHADER_VIEW (area);
  const EgLens *lens = &self->lens;
  if (!self->panorama)
    return TRUE;
  glActiveTexture (GL_TEXTURE0);
  glBindTexture (GL_TEXTURE_2D, self->texture);
  if (!self->is_uploaded)
    upload (self);
  const EgVector axes[] = { lens->facing.forward, lens->facing.left, lens->facing.up };
  GLfloat facing[3][3];
  for (int i = 0; i < 3; i++) {
    facing[i][0] = axes[i].x;
    facing[i][1] = axes[i].y;
    facing[i][2] = axes[i].z;
  }
  glUseProgram (self->program);
  glUniformMatrix3fv (glGetUniformLocation (self->program, "facing"), 1, GL_FALSE, facing[0]);
  glUniform2f (glGetUniformLocation (self->program, "reach"), lens->width / 2 / lens->focal_length,
               lens->height / 2 / lens->focal_length);
  glBindVertexArray (self->vertices);
  glDrawArrays (GL_TRIANGLES, 0, 3);
  return TRUE;
}

void
eg_shader_view_show (EgShaderView *self, cairo_surface_t *panorama, const EgLens *lens)
{
  cairo_surface_t *old = self->panorama;
  self->is_uploaded &= panorama == old;
  self->panorama = cairo_surface_reference (panorama);
  cairo_surface_destroy (old);
  self->lens = *lens;
  gtk_gl_area_queue_render (GTK_GL_AREA (self));
}

static void
finalize (GObject *object)
{
  cairo_surface_destroy (EG_SHADER_VIEW (object)->panorama);
  G_OBJECT_CLASS (eg_shader_view_parent_class)->finalize (object);
}

static void
eg_shader_view_class_init (EgShaderViewClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  GTK_WIDGET_CLASS (klass)->realize = realize;
  GTK_WIDGET_CLASS (klass)->unrealize = unrealize;
  GTK_GL_AREA_CLASS (klass)->render = render;
}

static void
eg_shader_view_init (EgShaderView *self)
{
  gtk_gl_area_set_auto_render (GTK_GL_AREA (self), FALSE);
}
