/* The top line: the file, how far it has been read, and the views. */
#ifndef BTFTOP_VIEW_TITLE_BAR_H
#define BTFTOP_VIEW_TITLE_BAR_H

#include "view/view.h"

/* `views` is indexed by ViewId. */
void title_bar_draw(Frame *frame, const View *const *views);

#endif
