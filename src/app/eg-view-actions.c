#include "eg-view-actions.h"

#include "eg-annotation-dialog.h"
#include "eg-notices.h"
#include "eg-wording.h"

static const char KEY[] = "eg-view-actions";

typedef struct {
  EgViewParts parts;
  GActionMap *map;
  GSimpleAction *mode;
} Actions;

static const char *
mode_of (const Actions *self)
{
  g_autoptr (GVariant) state = g_action_get_state (G_ACTION (self->mode));
  return g_intern_string (g_variant_get_string (state, NULL));
}

static bool
hides_map (const Actions *self)
{
  return g_str_equal (mode_of (self), "compare") || g_str_equal (mode_of (self), "array");
}

static void
enable (const Actions *self, const char *name, bool is_enabled)
{
  g_simple_action_set_enabled (G_SIMPLE_ACTION (g_action_map_lookup_action (self->map, name)),
                               is_enabled);
}

/* A comparison cannot ask for the array, or say what went wrong. */
static void
show_state (GtkWidget *window)
{
  const Actions *self = g_object_get_data (G_OBJECT (window), KEY);
  const EgDocumentState state = eg_document_state (self->parts.document);
  const EgViewJob *view = eg_document_view (self->parts.document);
  const bool compares = view && g_str_equal (mode_of (self), "compare");
  const bool shows_array = g_str_equal (mode_of (self), "array");
  const bool shows_map = !compares && !shows_array;
  gtk_stack_set_visible_child_name (self->parts.modes, shows_map ? "map" : mode_of (self));
  enable (self, "play", view && shows_map);
  enable (self, "step", view && shows_map);
  enable (self, "rest", !isnan (eg_player_time_s (self->parts.player)));
  enable (self, "annotate", state == EG_DOCUMENT_READY && shows_map);
  enable (self, "align", view != NULL);
}

static void
do_mode (const Actions *self, GVariant *mode)
{
  g_simple_action_set_state (self->mode, mode);
  EgStage *stage = eg_map_view_stage (self->parts.map_view);
  EgOutlook outlook = eg_stage_outlook (stage);
  outlook.is_perspective = g_str_equal (mode_of (self), "perspective");
  eg_stage_set_outlook (stage, outlook);
  eg_map_view_set_read_out (self->parts.map_view, NULL);
  if (hides_map (self))
    eg_player_rest (self->parts.player);
  show_state (self->parts.window);
  if (gtk_widget_get_mapped (GTK_WIDGET (stage)))
    gtk_widget_grab_focus (GTK_WIDGET (stage));
}

static void
do_play (const Actions *self)
{
  eg_player_set_playing (self->parts.player, !eg_player_is_playing (self->parts.player));
}

static void
do_step (const Actions *self, GVariant *pictures)
{
  eg_player_step (self->parts.player, g_variant_get_int32 (pictures));
}

static void
do_rest (const Actions *self)
{
  eg_player_rest (self->parts.player);
}

static void
do_cancel (const Actions *self)
{
  eg_player_rest (self->parts.player);
  eg_document_cancel (self->parts.document);
}

static void
do_zoom (const Actions *self, GVariant *factor)
{
  eg_time_pane_zoom (self->parts.time_pane, g_variant_get_double (factor));
}

static void
do_choose_all (const Actions *self)
{
  EgSettings *settings = eg_settings_copy (eg_document_settings (self->parts.document));
  eg_settings_set (settings, EG_SET_TRIM, NULL, NULL);
  for (EgSettingId id = EG_SET_BAND; id <= EG_SET_THIRD; id++)
    eg_settings_set (settings, id, NULL, NULL);
  eg_document_edit (self->parts.document, settings);
  eg_time_pane_zoom (self->parts.time_pane, INFINITY);
}

static void
do_annotate (const Actions *self)
{
  eg_ask_for_annotation (self->parts.window, self->parts.document, self->parts.player, NULL);
}

static void
do_edit_annotation (const Actions *self, GVariant *index)
{
  eg_ask_to_change_annotation (self->parts.window, self->parts.document,
                               g_variant_get_int32 (index));
}

static void
do_examine (const Actions *self, GVariant *source)
{
  eg_map_view_examine (self->parts.map_view, g_variant_get_int32 (source));
}

static void
do_align (const Actions *self)
{
  if (!eg_document_view (self->parts.document)->panorama) {
    eg_tell (self->parts.window, _ ("Open a panorama or a clip first"));
    return;
  }
  if (hides_map (self))
    g_action_activate (G_ACTION (self->mode), g_variant_new_string ("panorama"));
  eg_map_view_align (self->parts.map_view);
}

static void
show_side (const Actions *self, const char *page)
{
  gtk_widget_set_visible (self->parts.sidebar, TRUE);
  gtk_stack_set_visible_child_name (self->parts.side_pages, page);
}

static void
do_side (const Actions *self, GVariant *page)
{
  show_side (self, g_variant_get_string (page, NULL));
}

static void
do_other_side (const Actions *self)
{
  const bool reviews =
      gtk_widget_get_visible (self->parts.sidebar) &&
      g_str_equal (gtk_stack_get_visible_child_name (self->parts.side_pages), "review");
  show_side (self, reviews ? "settings" : "review");
}

static void
do_reveal (const Actions *self, GVariant *id)
{
  show_side (self, "settings");
  eg_reveal_control (self->parts.window, g_variant_get_int32 (id));
}

static void
add_keys (GtkShortcutController *controller, const char *keys, const char *action,
          GVariant *argument)
{
  GtkShortcut *shortcut =
      gtk_shortcut_new (gtk_shortcut_trigger_parse_string (keys), gtk_named_action_new (action));
  gtk_shortcut_set_arguments (shortcut, argument);
  gtk_shortcut_controller_add_shortcut (controller, shortcut);
}

/* After the focus has had its turn, since an entry needs its spaces and digits. */
static void
install_keys (GtkWidget *window)
{
  static const char *const table[][3] = {
    { "space", "view.play", NULL },
    { "Escape", "view.rest", NULL },
    { "comma", "view.step", "-1" },
    { "period", "view.step", "1" },
    { "<Control>l", "view.loops", NULL },
    { "<Control>m", "view.annotate", NULL },
    { "<Control>1", "view.mode", "'panorama'" },
    { "<Control>2", "view.mode", "'perspective'" },
    { "<Control>3", "view.mode", "'compare'" },
    { "<Control>5", "view.mode", "'array'" },
    { "<Control>plus|<Control>equal", "view.zoom", "0.5" },
    { "<Control>minus", "view.zoom", "2.0" },
    { "<Control>0", "view.choose-all", NULL },
    { "<Control>4", "view.other-side", NULL },
    { "F9", "view.sidebar", NULL },
  };
  GtkShortcutController *keys = GTK_SHORTCUT_CONTROLLER (gtk_shortcut_controller_new ());
  for (size_t i = 0; i < G_N_ELEMENTS (table); i++)
    add_keys (keys, table[i][0], table[i][1],
              table[i][2] ? g_variant_new_parsed (table[i][2]) : NULL);
  for (int source = 0; source < 9; source++)
    add_keys (keys, eg_number (source + 1).text, "view.examine", g_variant_new_int32 (source));
  gtk_widget_add_controller (window, GTK_EVENT_CONTROLLER (keys));
}

static void
add_property (const Actions *self, const char *name, GObject *object, const char *property)
{
  g_autoptr (GPropertyAction) action = g_property_action_new (name, object, property);
  g_action_map_add_action (self->map, G_ACTION (action));
}

void
eg_view_actions_install (const EgViewParts *parts)
{
  static const struct {
    const char *name;
    const char *parameter;
    GCallback activate;
  } actions[] = {
    { "play", NULL, G_CALLBACK (do_play) },
    { "step", "i", G_CALLBACK (do_step) },
    { "rest", NULL, G_CALLBACK (do_rest) },
    { "cancel", NULL, G_CALLBACK (do_cancel) },
    { "zoom", "d", G_CALLBACK (do_zoom) },
    { "choose-all", NULL, G_CALLBACK (do_choose_all) },
    { "annotate", NULL, G_CALLBACK (do_annotate) },
    { "edit-annotation", "i", G_CALLBACK (do_edit_annotation) },
    { "examine", "i", G_CALLBACK (do_examine) },
    { "align", NULL, G_CALLBACK (do_align) },
    { "side", "s", G_CALLBACK (do_side) },
    { "other-side", NULL, G_CALLBACK (do_other_side) },
    { "reveal", "i", G_CALLBACK (do_reveal) },
  };
  g_autoptr (GSimpleActionGroup) group = g_simple_action_group_new ();
  g_autoptr (GSimpleAction) mode = g_simple_action_new_stateful ("mode", G_VARIANT_TYPE_STRING,
                                                                 g_variant_new_string ("panorama"));
  Actions *self = g_new (Actions, 1);
  *self = (Actions){ *parts, G_ACTION_MAP (group), mode };
  g_object_set_data_full (G_OBJECT (parts->window), KEY, self, g_free);
  g_signal_connect_swapped (mode, "activate", G_CALLBACK (do_mode), self);
  g_action_map_add_action (self->map, G_ACTION (mode));
  for (size_t i = 0; i < G_N_ELEMENTS (actions); i++) {
    g_autoptr (GSimpleAction) action =
        g_simple_action_new (actions[i].name, (const GVariantType *) actions[i].parameter);
    g_signal_connect_swapped (action, "activate", actions[i].activate, self);
    g_action_map_add_action (self->map, G_ACTION (action));
  }
  add_property (self, "speed", G_OBJECT (parts->player), "speed");
  add_property (self, "loops", G_OBJECT (parts->player), "loops");
  add_property (self, "hearing", G_OBJECT (parts->player), "hearing");
  add_property (self, "sidebar", G_OBJECT (parts->sidebar), "visible");
  gtk_widget_insert_action_group (parts->window, "view", G_ACTION_GROUP (group));
  install_keys (parts->window);
  g_signal_connect_swapped (parts->document, "changed", G_CALLBACK (show_state), parts->window);
  g_signal_connect_swapped (parts->player, "changed", G_CALLBACK (show_state), parts->window);
  show_state (parts->window);
}
