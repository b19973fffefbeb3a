/* From the command line to a request, by the table of settings. */
#pragma once

#include "eg-command.h"

/* `arguments` start with the command's name. --help prints the options and exits. */
bool eg_arguments_parse (const EgCommand *command, char **arguments, EgRequest *request,
                         GPtrArray *warnings, GError **error);

bool eg_command_takes (const EgCommand *command, EgSettingId id);

/* `setting` is NULL for an option that is none. The entry lasts for the call. */
typedef void (*EgOptionFunc) (const GOptionEntry *entry, const EgSetting *setting, GString *text);

/* In the order of --help. */
void eg_arguments_each_option (const EgCommand *command, EgOptionFunc visit, GString *text);

void eg_request_clear (EgRequest *request);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (EgRequest, eg_request_clear)
