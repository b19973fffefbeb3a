#include "eg-man-page.h"

#include "eg-arguments.h"
#include "eg-command-table.h"
#include "eg-number.h"

static const char HEAD[] =
    ".TH EARGLOBE\\-CLI 1 \"\" \"Earglobe " EG_VERSION "\" \"User Commands\"\n"
    ".nh\n"
    ".ad l\n"
    ".SH NAME\n"
    "earglobe\\-cli \\- an acoustic camera without a display\n"
    ".SH SYNOPSIS\n"
    "\\fBearglobe\\-cli\\fR \\fICOMMAND\\fR [\\fIOPTION\\fR…]\n"
    ".br\n"
    "\\fBearglobe\\-cli\\fR [\\fICOMMAND\\fR] \\fB\\-\\-help\\fR\n"
    ".br\n"
    "\\fBearglobe\\-cli \\-\\-version\\fR\n"
    ".SH DESCRIPTION\n"
    "Records from a microphone or hydrophone array, or reads its files, and paints calibrated\n"
    "sound levels over a 360° picture.\n"
    ".PP\n"
    "\\fIREC\\fR is one sound file, several, a folder of them, or a project or a take's folder,\n"
    "whose settings the options then override.\n"
    "Azimuth grows to the left and elevation upward. Channels count from 1.\n"
    "Numbers have a decimal point in every locale.\n";

static const char TAIL[] =
    ".SH EXIT STATUS\n"
    "0 when done, 1 when refused or failed, and 2 for wrong usage.\n"
    ".SH EXAMPLES\n"
    ".EX\n"
    "earglobe\\-cli demo demo\n"
    "earglobe\\-cli map demo/cabin\\-anc\\-off.earglobe \\-\\-octave 1000 \\-o map.pdf\n"
    ".EE\n"
    ".SH SEE ALSO\n"
    "\\fBearglobe\\fR(1), and the manual in \\fIshare/doc/earglobe\\fR below the prefix.\n";

/* "\&" keeps a full stop or an apostrophe at the start of a line from being a request. */
static void
append_text (GString *page, const char *text)
{
  g_autoptr (GString) escaped = g_string_new (text);
  g_string_replace (escaped, "\\", "\\e", 0);
  g_string_replace (escaped, "-", "\\-", 0);
  g_string_replace (escaped, "|", "|\\:", 0);
  g_string_append_printf (page, "\\&%s", escaped->str);
}

static void
append_name (GString *page, const char *name)
{
  g_string_append (page, "\\fB\\-\\-");
  append_text (page, name);
  g_string_append (page, "\\fR");
}

/* Leaves the last sentence open. */
static void
append_item (GString *page, const GOptionEntry *entry)
{
  g_string_append (page, ".TP\n");
  if (entry->short_name)
    g_string_append_printf (page, "\\fB\\-%c\\fR, ", entry->short_name);
  append_name (page, entry->long_name);
  if (entry->arg_description) {
    g_string_append (page, " \\fI");
    append_text (page, entry->arg_description);
    g_string_append (page, "\\fR");
  }
  g_string_append_c (page, '\n');
  append_text (page, entry->description);
}

static void
append_own_option (const GOptionEntry *entry, const EgSetting *setting, GString *page)
{
  if (setting)
    return;
  append_item (page, entry);
  g_string_append (page, ".\n");
}

static void
append_command (GString *page, const EgCommand *command)
{
  g_string_append_printf (page, ".SS %s ", command->name);
  append_text (page, command->usage);
  g_string_append_c (page, '\n');
  append_text (page, command->summary);
  g_string_append (page, ".\n");
  eg_arguments_each_option (command, append_own_option, page);
  const char *lead = ".PP\nSettings:\n";
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (eg_command_takes (command, id)) {
      g_string_append (page, lead);
      append_name (page, eg_setting (id)->name);
      g_string_append_c (page, '\n');
      lead = "";
    }
}

static void
append_setting (GString *page, EgSettingId id)
{
  g_autoptr (GString) takers = g_string_new (NULL);
  for (const EgCommand *command = eg_commands (); command->name; command++)
    if (eg_command_takes (command, id))
      g_string_append_printf (takers, "%s%s", takers->len ? ", " : "", command->name);
  if (!takers->len)
    return;
  const EgSetting *setting = eg_setting (id);
  g_autofree char *choices =
      setting->type == EG_VALUE_CHOICE ? g_strjoinv ("|", (char **) setting->words) : NULL;
  g_autoptr (GString) help = g_string_new (setting->help);
  if (setting->least < setting->most)
    g_string_append_printf (help, ". From %s to %s", eg_number (setting->least).text,
                            eg_number (setting->most).text);
  if (setting->fallback)
    g_string_append_printf (help, ". Default: %s", setting->fallback);
  if (setting->fallback_in_water)
    g_string_append_printf (help, ". In water: %s", setting->fallback_in_water);
  append_item (page,
               &(GOptionEntry){ .long_name = setting->name,
                                .description = help->str,
                                .arg_description = choices ? choices : setting->placeholder });
  g_string_append_printf (page, ".\n.br\nFor %s.\n", takers->str);
}

void
eg_man_page_append (GString *page)
{
  g_string_append (page, HEAD);
  g_string_append (page, ".SH COMMANDS\n");
  for (const EgCommand *command = eg_commands (); command->name; command++)
    append_command (page, command);
  g_string_append (page, ".SH SETTINGS\n");
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    append_setting (page, id);
  g_string_append (page, TAIL);
}
