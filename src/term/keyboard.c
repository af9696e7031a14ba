#include "term/keyboard.h"

#include <errno.h>
#include <poll.h>
#include <termkey.h>
#include <unistd.h>

enum {
    BUFFER_BYTES = 4096,
    /* A lone Esc should feel instant, but nobody types the start of a longer sequence. */
    ESCAPE_WAIT_MS = 50,
    SEQUENCE_WAIT_MS = 1500,
    REJOINED_WAIT_MS = 250,
    /* A paste whose end got lost must not swallow the keyboard. */
    PASTE_WAIT_MS = 3000,
    PASTE_BEGINS = 200,
    PASTE_ENDS = 201,
    MOST_CSI_ARGUMENTS = 16,
    WHEEL_UP_BUTTON = 4,
    WHEEL_DOWN_BUTTON = 5,
};

struct Keyboard {
    int terminal;
    TermKey *decoder;
    VECTOR(Input) queue;
    size_t taken;
    int64_t last_byte_ms;
    bool is_pasting;
    bool escape_was_forced; /* and nothing has come since */
    bool is_rejoined;       /* what is pending follows an Esc that was delivered already */
};

/* Where terminfo has kmous=\E[<, libtermkey takes SGR mouse reports for old ones. */
static const char *hide_mouse_key(const char *name, const char *value, UNUSED void *context)
{
    return strcmp(name, "key_mouse") == 0 ? NULL : value;
}

Keyboard *keyboard_open(int terminal)
{
    /* ncurses owns the terminal's modes; if both did, the shell would be left raw. */
    TermKey *decoder = termkey_new(terminal, TERMKEY_FLAG_NOTERMIOS | TERMKEY_FLAG_NOSTART |
                                                 TERMKEY_FLAG_UTF8 | TERMKEY_FLAG_CONVERTKP);
    if (decoder == NULL)
        return NULL;
    termkey_hook_terminfo_getstr(decoder, hide_mouse_key, NULL);
    termkey_set_buffer_size(decoder, BUFFER_BYTES);
    Keyboard *keyboard = memory_alloc(sizeof *keyboard);
    keyboard->terminal = terminal;
    keyboard->decoder = decoder;
    keyboard_start(keyboard);
    return keyboard;
}

void keyboard_close(Keyboard *keyboard)
{
    termkey_destroy(keyboard->decoder);
    VECTOR_FREE(&keyboard->queue);
    memory_free(keyboard);
}

void keyboard_stop(Keyboard *keyboard)
{
    termkey_stop(keyboard->decoder);
}

void keyboard_start(Keyboard *keyboard)
{
    termkey_start(keyboard->decoder);
}

static Key modifiers_of(const TermKeyKey *key)
{
    return (key->modifiers & TERMKEY_KEYMOD_SHIFT ? WITH_SHIFT : 0) |
           (key->modifiers & TERMKEY_KEYMOD_CTRL ? WITH_CONTROL : 0) |
           (key->modifiers & TERMKEY_KEYMOD_ALT ? WITH_ALT : 0);
}

/* 0 for a key that means nothing here. */
static Key translate(const TermKeyKey *key)
{
    /* By TERM, Backspace may be DEL, and Home and End may be Find and Select. */
    static const Key SYMBOLS[TERMKEY_N_SYMS] = {
        [TERMKEY_SYM_BACKSPACE] = NAMED_BACKSPACE,
        [TERMKEY_SYM_DEL] = NAMED_BACKSPACE,
        [TERMKEY_SYM_TAB] = NAMED_TAB,
        [TERMKEY_SYM_ENTER] = NAMED_ENTER,
        [TERMKEY_SYM_KPENTER] = NAMED_ENTER,
        [TERMKEY_SYM_ESCAPE] = NAMED_ESCAPE,
        [TERMKEY_SYM_SPACE] = ' ',
        [TERMKEY_SYM_UP] = NAMED_UP,
        [TERMKEY_SYM_DOWN] = NAMED_DOWN,
        [TERMKEY_SYM_LEFT] = NAMED_LEFT,
        [TERMKEY_SYM_RIGHT] = NAMED_RIGHT,
        [TERMKEY_SYM_HOME] = NAMED_HOME,
        [TERMKEY_SYM_FIND] = NAMED_HOME,
        [TERMKEY_SYM_END] = NAMED_END,
        [TERMKEY_SYM_SELECT] = NAMED_END,
        [TERMKEY_SYM_PAGEUP] = NAMED_PAGE_UP,
        [TERMKEY_SYM_PAGEDOWN] = NAMED_PAGE_DOWN,
        [TERMKEY_SYM_INSERT] = NAMED_INSERT,
        [TERMKEY_SYM_DELETE] = NAMED_DELETE,
        /* PuTTY's and the console's entries name ^Z so. */
        [TERMKEY_SYM_SUSPEND] = WITH_CONTROL | 'z',
    };
    Key base = 0;
    if (key->type == TERMKEY_TYPE_UNICODE)
        base = key->code.codepoint < KEY_NAMED ? key->code.codepoint : 0;
    else if (key->type == TERMKEY_TYPE_FUNCTION && key->code.number >= 1 &&
             NAMED_F1 + key->code.number - 1 <= NAMED_F12)
        base = NAMED_F1 + key->code.number - 1;
    else if (key->type == TERMKEY_TYPE_KEYSYM && key->code.sym > 0 &&
             key->code.sym < TERMKEY_N_SYMS)
        base = SYMBOLS[key->code.sym];
    const Key whole = base != 0 ? base | modifiers_of(key) : 0;
    return whole == (WITH_CONTROL | 'h')   ? NAMED_BACKSPACE
           : whole == (WITH_CONTROL | 'j') ? NAMED_ENTER
                                           : whole;
}

static void queue_mouse(Keyboard *keyboard, const TermKeyKey *key)
{
    TermKeyMouseEvent event = TERMKEY_MOUSE_UNKNOWN;
    int button = 0;
    int line = 0;
    int column = 0;
    termkey_interpret_mouse(keyboard->decoder, key, &event, &button, &line, &column);
    Mouse mouse = {.x = column - 1, .y = line - 1, .modifiers = modifiers_of(key)};
    if (event == TERMKEY_MOUSE_PRESS && (button == WHEEL_UP_BUTTON || button == WHEEL_DOWN_BUTTON))
        mouse.kind = button == WHEEL_UP_BUTTON ? MOUSE_WHEEL_UP : MOUSE_WHEEL_DOWN;
    else if (event == TERMKEY_MOUSE_RELEASE)
        mouse.kind = MOUSE_RELEASE;
    else if (button == 1)
        mouse.kind = event == TERMKEY_MOUSE_DRAG ? MOUSE_DRAG : MOUSE_PRESS;
    else
        return;
    VECTOR_PUSH(&keyboard->queue, (Input){.kind = INPUT_MOUSE, .mouse = mouse});
}

static void notice_paste(Keyboard *keyboard, const TermKeyKey *key)
{
    /* libtermkey can write one more than it is told there is room for. */
    long arguments[MOST_CSI_ARGUMENTS * 2] = {0};
    size_t count = MOST_CSI_ARGUMENTS;
    unsigned long command = 0;
    if (termkey_interpret_csi(keyboard->decoder, key, arguments, &count, &command) ==
            TERMKEY_RES_KEY &&
        command == '~' && (arguments[0] == PASTE_BEGINS || arguments[0] == PASTE_ENDS))
        keyboard->is_pasting = arguments[0] == PASTE_BEGINS;
}

static void queue_key(Keyboard *keyboard, const TermKeyKey *key)
{
    if (key->type == TERMKEY_TYPE_MOUSE)
        queue_mouse(keyboard, key);
    else if (key->type == TERMKEY_TYPE_UNKNOWN_CSI)
        notice_paste(keyboard, key);
    else if (translate(key) != 0)
        VECTOR_PUSH(&keyboard->queue,
                    (Input){.kind = keyboard->is_pasting ? INPUT_PASTED : INPUT_KEY,
                            .key = translate(key)});
}

static size_t pending_bytes(const Keyboard *keyboard)
{
    return termkey_get_buffer_size(keyboard->decoder) -
           termkey_get_buffer_remaining(keyboard->decoder);
}

static void decode(Keyboard *keyboard)
{
    TermKeyKey key;
    while (termkey_getkey(keyboard->decoder, &key) == TERMKEY_RES_KEY) {
        keyboard->is_rejoined = false;
        queue_key(keyboard, &key);
    }
}

/* The wait is over. The start of a sequence is dropped, lest it be taken for keys. */
static void force(Keyboard *keyboard)
{
    const size_t pending = pending_bytes(keyboard);
    TermKeyKey key;
    if (termkey_getkey_force(keyboard->decoder, &key) != TERMKEY_RES_KEY)
        return;
    const bool begins_sequence =
        translate(&key) == (WITH_ALT | '[') || translate(&key) == (WITH_ALT | 'O');
    if (keyboard->is_rejoined)
        key.modifiers &= ~TERMKEY_KEYMOD_ALT;
    keyboard->escape_was_forced = pending == 1;
    keyboard->is_rejoined = false;
    if (!begins_sequence || pending == 2)
        queue_key(keyboard, &key);
    else
        while (termkey_getkey_force(keyboard->decoder, &key) == TERMKEY_RES_KEY)
            continue;
    decode(keyboard);
}

static void push(Keyboard *keyboard, const char *bytes, size_t count)
{
    const int64_t now = times_clock_ms();
    const int64_t silence = now - keyboard->last_byte_ms;
    /* A slow link can part a sequence from its Esc. */
    if (keyboard->escape_was_forced && silence < SEQUENCE_WAIT_MS &&
        (bytes[0] == '[' || bytes[0] == 'O')) {
        termkey_push_bytes(keyboard->decoder, "\033", 1);
        keyboard->is_rejoined = true;
    }
    keyboard->is_pasting &= silence < PASTE_WAIT_MS;
    keyboard->escape_was_forced = false;
    keyboard->last_byte_ms = now;
    termkey_push_bytes(keyboard->decoder, bytes, count);
    decode(keyboard);
}

bool keyboard_read(Keyboard *keyboard)
{
    struct pollfd wait = {.fd = keyboard->terminal, .events = POLLIN};
    char bytes[BUFFER_BYTES / 2];
    while (poll(&wait, 1, 0) > 0) {
        if (pending_bytes(keyboard) >= sizeof bytes) {
            force(keyboard);
            continue;
        }
        const ssize_t count = read(keyboard->terminal, bytes, sizeof bytes);
        if (count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN))
            return false;
        if (count > 0)
            push(keyboard, bytes, count);
    }
    if (keyboard_timeout_ms(keyboard) == 0)
        force(keyboard);
    return true;
}

int keyboard_timeout_ms(const Keyboard *keyboard)
{
    const size_t pending = pending_bytes(keyboard);
    if (pending == 0)
        return -1;
    const int wait = pending == 1                            ? ESCAPE_WAIT_MS
                     : keyboard->is_rejoined && pending == 2 ? REJOINED_WAIT_MS
                                                             : SEQUENCE_WAIT_MS;
    return MAX(keyboard->last_byte_ms + wait - times_clock_ms(), 0);
}

const Input *keyboard_peek(const Keyboard *keyboard)
{
    return keyboard->taken < keyboard->queue.count ? &keyboard->queue.items[keyboard->taken] : NULL;
}

bool keyboard_take(Keyboard *keyboard, Input *input)
{
    if (keyboard_peek(keyboard) == NULL) {
        keyboard->taken = keyboard->queue.count = 0;
        return false;
    }
    *input = keyboard->queue.items[keyboard->taken++];
    return true;
}

size_t keyboard_count_keys(const Keyboard *keyboard)
{
    size_t count = 0;
    for (size_t i = keyboard->taken; i < keyboard->queue.count; i++)
        count += keyboard->queue.items[i].kind == INPUT_KEY;
    return count;
}

bool keyboard_take_escape(Keyboard *keyboard)
{
    Input *queue = keyboard->queue.items;
    for (size_t i = keyboard->taken; i < keyboard->queue.count; i++) {
        if (queue[i].kind == INPUT_KEY && queue[i].key == NAMED_ESCAPE) {
            memmove(queue + i, queue + i + 1, (--keyboard->queue.count - i) * sizeof *queue);
            return true;
        }
    }
    return false;
}
