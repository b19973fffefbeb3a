#include "eg-trouble-page.h"

#include "eg-geometry.h"
#include "eg-moved-files.h"
#include "eg-wording.h"

struct _EgTroublePage {
  AdwBin parent;
  GtkStack *stack;
  AdwStatusPage *question;
  GtkListBox *answers;
  AdwStatusPage *failure;
  GtkButton *mend;
  GtkWidget *show_array;
  GtkButton *locate;
};

G_DEFINE_FINAL_TYPE (EgTroublePage, eg_trouble_page, ADW_TYPE_BIN)

static void
add_answer (EgTroublePage *self, const char *title, const char *subtitle, const char *action,
            const char *target)
{
  GtkWidget *row = g_object_new (ADW_TYPE_ACTION_ROW, "title", title, "subtitle", subtitle,
                                 "activatable", TRUE, NULL);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (row), "s", target);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (row), action);
  adw_action_row_add_suffix (ADW_ACTION_ROW (row),
                             gtk_image_new_from_icon_name ("go-next-symbolic"));
  gtk_list_box_append (self->answers, row);
}

static void
ask_for_array (EgTroublePage *self, int channels)
{
  const int order = eg_ambisonic_order (channels);
  g_autofree char *description = g_strdup_printf (
      g_dngettext (GETTEXT_PACKAGE, "The file does not say what its %d channel is.",
                   "The file does not say what its %d channels are.", channels),
      channels);
  adw_status_page_set_description (self->question, description);
  for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index (self->answers, 0));)
    gtk_list_box_remove (self->answers, GTK_WIDGET (row));
  if (order >= 1 && order <= EG_MAX_ORDER)
    add_answer (self, "AmbiX", _ ("Ambisonics as most recorders and tools write it"), "win.input",
                "ambix");
  if (order >= 1 && order <= EG_MAX_FUMA_ORDER)
    add_answer (self, "FuMa", _ ("The older B-format"), "win.input", "fuma");
  for (const EgPreset *preset = eg_presets (); preset->name; preset++)
    if (preset->capsules == channels)
      add_answer (self, _ (preset->label), _ ("Raw capsules, by nominal geometry"), "win.array",
                  preset->name);
  add_answer (self, _ ("Geometry File…"), _ ("A table of capsule positions"), "win.array", "");
  add_answer (self, _ ("Something Else…"), _ ("Measured responses or a filter matrix"), "view.mode",
              "array");
}

static void
show_failure (EgTroublePage *self, EgDocument *document)
{
  const char *missing = eg_settings_missing_file (eg_document_settings (document));
  g_autofree char *name = missing ? g_filename_display_basename (missing) : NULL;
  g_autofree char *title =
      missing ? g_strdup_printf (_ ("Where Is %s?"), name) : g_strdup (_ ("No Map"));
  EgSettingId mend = EG_SETTINGS;
  g_autofree char *text = eg_reword (GTK_WIDGET (self), eg_document_failure (document), &mend);
  g_autofree char *markup = g_markup_escape_text (text, -1);
  adw_status_page_set_title (self->failure, title);
  adw_status_page_set_description (self->failure, markup);
  eg_offer_mending (self->mend, missing ? EG_SETTINGS : mend);
  gtk_widget_set_visible (self->show_array,
                          !missing &&
                              eg_settings_has (eg_document_settings (document), EG_SET_ARRAY));
  gtk_button_set_label (self->locate, missing ? _ ("_Locate…") : _ ("_Try Again"));
}

void
eg_trouble_page_show (EgTroublePage *self, EgDocument *document)
{
  const bool asks = eg_document_state (document) == EG_DOCUMENT_ASKING;
  gtk_stack_set_visible_child_name (self->stack, asks ? "question" : "failure");
  if (!asks) {
    show_failure (self, document);
    return;
  }
  ask_for_array (self, eg_document_channels (document));
  gtk_widget_grab_focus (GTK_WIDGET (gtk_list_box_get_row_at_index (self->answers, 0)));
}

static void
eg_trouble_page_class_init (EgTroublePageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/trouble-page.ui");
  gtk_widget_class_bind_template_child (widget_class, EgTroublePage, stack);
  gtk_widget_class_bind_template_child (widget_class, EgTroublePage, question);
  gtk_widget_class_bind_template_child (widget_class, EgTroublePage, answers);
  gtk_widget_class_bind_template_child (widget_class, EgTroublePage, failure);
  gtk_widget_class_bind_template_child (widget_class, EgTroublePage, mend);
  gtk_widget_class_bind_template_child (widget_class, EgTroublePage, show_array);
  gtk_widget_class_bind_template_child (widget_class, EgTroublePage, locate);
}

static void
eg_trouble_page_init (EgTroublePage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
