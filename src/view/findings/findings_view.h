/* The Findings view: a group for each code, so that one that repeats buries no other. */
#ifndef BTFTOP_VIEW_FINDINGS_FINDINGS_VIEW_H
#define BTFTOP_VIEW_FINDINGS_FINDINGS_VIEW_H

#include "view/view.h"

extern const View FINDINGS_VIEW;

#endif
