/* The help, which is made from the live bindings. */
#ifndef BTFTOP_VIEW_HELP_HELP_VIEW_H
#define BTFTOP_VIEW_HELP_HELP_VIEW_H

#include "view/view.h"

extern const View HELP_VIEW;

#endif
