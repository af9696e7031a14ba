/* Keys, mouse and pastes from the terminal. The only code that uses libtermkey. */
#ifndef BTFTOP_TERM_KEYBOARD_H
#define BTFTOP_TERM_KEYBOARD_H

#include "view/viewer.h"

typedef struct Keyboard Keyboard;

typedef enum { INPUT_KEY, INPUT_PASTED, INPUT_MOUSE } InputKind;

typedef struct {
    InputKind kind;
    Key key;
    Mouse mouse;
} Input;

/* TERM must be settled first. NULL on failure. */
Keyboard *keyboard_open(int terminal);
void keyboard_close(Keyboard *keyboard);
/* Around a suspension. */
void keyboard_stop(Keyboard *keyboard);
void keyboard_start(Keyboard *keyboard);

/* Queues all that has arrived. Never blocks. False once the terminal is gone. */
bool keyboard_read(Keyboard *keyboard);
/* How long poll() may wait before keyboard_read() is due again; -1 for ever. */
int keyboard_timeout_ms(const Keyboard *keyboard);

bool keyboard_take(Keyboard *keyboard, Input *input);
/* NULL if the queue is empty. */
const Input *keyboard_peek(const Keyboard *keyboard);
/* How many keys are queued. */
size_t keyboard_count_keys(const Keyboard *keyboard);
/* Removes the first queued Esc; false if there is none. */
bool keyboard_take_escape(Keyboard *keyboard);

#endif
