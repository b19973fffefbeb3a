/* The one table of commands. It gives the overview, the man page and the completion. */
#pragma once

#include "eg-command.h"

/* Ended by a row without a name. */
const EgCommand *eg_commands (void);
