/* What the tests of the viewer share. */
#ifndef BTFTOP_TESTS_VIEWER_SUPPORT_H
#define BTFTOP_TESTS_VIEWER_SUPPORT_H

#include "unit/support.h"
#include "view/scene.h"
#include "view/viewer.h"

/* Takes over the indexer. The screen is 100 by 30. */
Viewer *support_open_viewer(Indexed *indexed, const Rules *rules, Settings *settings);
/*
 * Stands in for a terminal, so that long work goes to threads. While `*interrupts` is set, the next
 * such work is interrupted, which clears it. With NULL none is.
 */
void support_set_host(Viewer *viewer, bool *interrupts);
void support_close_viewer(Viewer *viewer, Indexed *indexed, Settings *settings);
void support_press(Viewer *viewer, const char *keys);
/* These two draw once. The caller frees the screen. */
char *support_screen(Viewer *viewer, bool styled);
bool support_shows(Viewer *viewer, const char *text);
/* Draws whenever a terminal would, until the text is there. */
void support_await(Viewer *viewer, const char *text);

#endif
