#include "eg-completion.h"

#include "eg-arguments.h"
#include "eg-command-table.h"
#include "eg-geometry.h"
#include "eg-rig.h"

/* Bash makes a word of the "=" in --option=value. */
static const char HEAD[] =
    "# Completion for earglobe-cli, written by its build. Where no word fits, Bash offers files.\n"
    "_earglobe_cli() {\n"
    "  local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD-1]} words=\n"
    "  if [[ $word == = ]]; then\n"
    "    word=\n"
    "  elif [[ $option == = ]]; then\n"
    "    option=${COMP_WORDS[COMP_CWORD-2]}\n"
    "  fi\n"
    "  case $COMP_CWORD:${COMP_WORDS[1]} in\n";

static const char TAIL[] = "  esac\n"
                           "  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
                           "}\n"
                           "complete -o default -F _earglobe_cli earglobe-cli\n";

/* Returns whether a path may stand in their place. */
static bool
append_values (GString *script, const EgSetting *setting)
{
  switch (setting->type) {
  case EG_VALUE_PRESET_OR_PATH:
    for (const EgPreset *preset = eg_presets (); preset->name; preset++)
      g_string_append_printf (script, " %s", preset->name);
    return true;
  case EG_VALUE_RIG_OR_PATH:
    for (const EgRigPreset *preset = eg_rig_presets (); preset->name; preset++)
      g_string_append_printf (script, " %s", preset->name);
    g_string_append (script, " " EG_NO_RIG_WORD);
    return true;
  case EG_VALUE_LAYOUT_OR_PATH:
  case EG_VALUE_PATH:
  case EG_VALUE_PATHS:
    return true;
  case EG_VALUE_NUMBER_OR_AUTO:
    g_string_append (script, " auto");
    return false;
  default:
    for (const char *const *word = setting->words; word && *word;
         word += setting->type == EG_VALUE_CHOICE ? 1 : 2)
      g_string_append_printf (script, " %s", *word);
    return false;
  }
}

static void
append_value_case (const GOptionEntry *entry, const EgSetting *setting, GString *script)
{
  if (entry->arg == G_OPTION_ARG_NONE)
    return;
  g_string_append_printf (script, "      --%s", entry->long_name);
  if (entry->short_name)
    g_string_append_printf (script, " | -%c", entry->short_name);
  g_string_append (script, ") words='");
  const bool takes_path =
      setting ? append_values (script, setting) : entry->arg != G_OPTION_ARG_INT;
  g_string_append (script, takes_path ? "' ;;\n" : "'; compopt +o default ;;\n");
}

static void
append_name (const GOptionEntry *entry, G_GNUC_UNUSED const EgSetting *setting, GString *script)
{
  g_string_append_printf (script, " --%s", entry->long_name);
}

void
eg_completion_append (GString *script)
{
  g_string_append (script, HEAD);
  g_string_append (script, "    1:*) words='--help --version");
  for (const EgCommand *command = eg_commands (); command->name; command++)
    g_string_append_printf (script, " %s", command->name);
  g_string_append (script, "'; compopt +o default ;;\n");
  for (const EgCommand *command = eg_commands (); command->name; command++) {
    g_string_append_printf (script, "    *:%s) case $option in\n", command->name);
    eg_arguments_each_option (command, append_value_case, script);
    g_string_append (script, "      *) [[ $word == -* ]] && words='--help");
    eg_arguments_each_option (command, append_name, script);
    g_string_append (script, "' ;;\n    esac ;;\n");
  }
  g_string_append (script, TAIL);
}
