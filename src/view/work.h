/* Long work that a key has asked for and waits for. It shows its progress, and input can end it. */
#ifndef BTFTOP_VIEW_WORK_H
#define BTFTOP_VIEW_WORK_H

#include "view/frame.h"
#include "view/host.h"

/* Set `frame`, and `host` if there is one. One piece of work at a time. */
typedef struct {
    ViewerHost host;
    Frame *frame;
    Progress progress;
    const char *title;
    Interruption by;
    int64_t began_ms, next_look_ms, next_frame_ms;
} Work;

Progress *work_begin(Work *work, const char *title, uint64_t total, Interruption by);

/*
 * After work_begin(), waits for an answer. While the trace grows, an older one will do. If the
 * waiting is cancelled, the answer has no content, and the work on it goes on in the background.
 */
Answer work_await(Work *work, Background *background, const Inquiry *inquiry, const void *question);

#endif
