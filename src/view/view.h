/* A view is a table of functions. It keeps its state in slots that only its own folder knows. */
#ifndef BTFTOP_VIEW_VIEW_H
#define BTFTOP_VIEW_VIEW_H

#include "view/frame.h"
#include "view/host.h"

/* A view's content as lines of text, which search, copy and its filter in the shell go by. */
typedef struct {
    size_t (*count)(Shell *shell);
    /* Replaces the text. The index SIZE_MAX asks for a line of titles, which may be empty. */
    void (*write)(Shell *shell, size_t index, Buffer *text);
    size_t (*selected)(Shell *shell);
    void (*select)(Shell *shell, size_t index);
} ViewLines;

/* Any but `draw` and `move` may be NULL. */
typedef struct {
    const char *title;
    /* Pairs of action names and a word, for the hint bar: "zoom-in/zoom-out zoom". */
    const char *const *hints;

    /* When the user switches to it. */
    void (*enter)(Shell *shell);
    /* Before each key and each frame: what keys act on. */
    void (*prepare)(Shell *shell);
    /* Before each frame: what only drawing needs. */
    void (*compose)(Shell *shell);
    void (*draw)(Frame *frame);
    /* In what the message leaves of the status line. */
    void (*draw_legend)(Frame *frame, Pen *pen);

    void (*move)(Shell *shell, int64_t lines);
    void (*move_sideways)(Shell *shell, int direction);
    /* How far a page is, if not the body's height. */
    int (*page_lines)(Shell *shell);
    void (*open)(Shell *shell);
    void (*next_pane)(Shell *shell, int direction);
    /* In place of the steps through a diagnosis, and of following the inspector's cause. */
    void (*step_in_time)(Shell *shell, int direction);
    void (*follow_cause)(Shell *shell);
    const ViewLines *lines;
    /* Takes back one thing. False if there is none, so that the view is to be left. */
    bool (*leave)(Shell *shell);
    /* Gets the wheel, a press on no hotspot, and the drags and the release that follow it. */
    void (*mouse)(Shell *shell, Mouse mouse);
} View;

#endif
