/* The one table of named actions, which gives the key bindings, the help and the `:` commands. */
#ifndef BTFTOP_VIEW_ACTIONS_TABLE_H
#define BTFTOP_VIEW_ACTIONS_TABLE_H

#include "view/action.h"

extern const Action ACTION_TABLE[];

#endif
