/* What an action may act on, and how it speaks to the user. */
#ifndef BTFTOP_VIEW_SHELL_H
#define BTFTOP_VIEW_SHELL_H

#include "ui/prompt.h"
#include "view/navigation.h"
#include "view/view.h"
#include "view/work.h"

typedef struct {
    Buffer text;
    Role role;
} Message;

struct Shell {
    Scene scene; /* for reading */
    Document *document;
    /* With two runs: the old one's, which has no screen of its own. Else NULL. */
    Shell *old;
    Pairing pairing;
    Navigation *navigation;
    Rows *rows;
    Bookmarks *bookmarks;
    Settings *settings;
    const View *const *views; /* by ViewId */
    Slots states;             /* private to the views and the actions; they outlive an edition */
    Work work;

    Prompt prompt;
    Buffer filters[VIEW_COUNT]; /* of the views that have lines */
    const Action *awaiting_letter;
    Message message;
    unsigned requests;
    bool has_new_input; /* a key or a click is waiting for the next frame */
    bool wants_frame;   /* a view has more to work out, without any input */
    Buffer clipboard;
    /* Of the command line, as far as they change what is shown. */
    const char *const *options;
    size_t option_count;
};

const View *shell_view(const Shell *shell);

/* These replace the status line's message; the last adds to it. */
void shell_say(Shell *shell, const char *format, ...) PRINTF_LIKE(2, 3);
void shell_warn(Shell *shell, const char *format, ...) PRINTF_LIKE(2, 3);
void shell_say_more(Shell *shell, const char *format, ...) PRINTF_LIKE(2, 3);

/* Long work that gives way to the next key. */
Progress *shell_begin_work(Shell *shell, const char *title, uint64_t total);
/* Such work that consists of waiting for the background: see work_await(). */
Answer shell_await(Shell *shell, const char *title, const Inquiry *inquiry, const void *question);
Answer shell_await_old(Shell *shell, const char *title, const Inquiry *inquiry,
                       const void *question);
/* Waits until the rules are checked. False, and a message, if that was cancelled. */
bool shell_await_verdicts(Shell *shell);
/* The same for the diagnoses. NULL, and a message, if there are none to be had. */
const Diagnoses *shell_await_diagnoses(Shell *shell);
/* Says so if the work was cancelled. */
bool shell_was_cancelled(Shell *shell);

#endif
