/* Setting bookmarks, going to them, and counting time from one. */
#ifndef BTFTOP_VIEW_ACTIONS_BOOKMARKING_H
#define BTFTOP_VIEW_ACTIONS_BOOKMARKING_H

#include "view/shell.h"

ActionRun bookmarking_set, bookmarking_go, bookmarking_delete, bookmarking_set_zero;

#endif
