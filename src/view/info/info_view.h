/* The Info view: what the trace is and holds, the bookmarks, and what went wrong in opening it. */
#ifndef BTFTOP_VIEW_INFO_INFO_VIEW_H
#define BTFTOP_VIEW_INFO_INFO_VIEW_H

#include "view/view.h"

extern const View INFO_VIEW;

#endif
