/* Keys, and their names in the configuration and in `render --keys`: p, <Down>, <C-z>. */
#ifndef BTFTOP_UI_KEYS_H
#define BTFTOP_UI_KEYS_H

#include "base/text.h"

/* A character or one of the following, with modifier bits. */
typedef uint32_t Key;

enum {
    KEY_NAMED = 0x200000,
    NAMED_UP = KEY_NAMED,
    NAMED_DOWN,
    NAMED_LEFT,
    NAMED_RIGHT,
    NAMED_HOME,
    NAMED_END,
    NAMED_PAGE_UP,
    NAMED_PAGE_DOWN,
    NAMED_ENTER,
    NAMED_TAB,
    NAMED_ESCAPE,
    NAMED_BACKSPACE,
    NAMED_DELETE,
    NAMED_INSERT,
    NAMED_F1,
    NAMED_F12 = NAMED_F1 + 11,

    WITH_SHIFT = 0x1000000,
    WITH_CONTROL = 0x2000000,
    WITH_ALT = 0x4000000,
    KEY_MODIFIERS = WITH_SHIFT | WITH_CONTROL | WITH_ALT,
};

#define KEY_SYNTAX                                                                                 \
    "a character, or one of <Up> <Down> <Left> <Right> <Home> <End> <PgUp> <PgDn> <Enter> <Tab> "  \
    "<Esc> <Space> <BS> <Del> <Ins> <F1> to <F12> <lt> <Semicolon>, with C-, S- or A- as in <C-z>"

/* Takes one key from text that is not empty. False if it begins with an unknown <name>. */
bool keys_take(Span *text, Key *key);
/* For people: "Ctrl-Z", "←". */
ShortText keys_label(Key key);
/* As keys_take() reads it. */
ShortText keys_name(Key key);

#endif
