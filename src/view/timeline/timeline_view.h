/* The Timeline view: a row for each entity, and the inspector. */
#ifndef BTFTOP_VIEW_TIMELINE_TIMELINE_VIEW_H
#define BTFTOP_VIEW_TIMELINE_TIMELINE_VIEW_H

#include "view/view.h"

extern const View TIMELINE_VIEW;

#endif
