/* Actions on the program as a whole. */
#ifndef BTFTOP_VIEW_ACTIONS_PROGRAM_H
#define BTFTOP_VIEW_ACTIONS_PROGRAM_H

#include "view/shell.h"

ActionRun program_reload, program_index;
/* The variant is a Request. */
ActionRun program_request;

#endif
