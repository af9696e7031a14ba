#include "ui/keys.h"

/* Of several names for a key, the first is the one written. */
static const struct {
    Key key;
    const char *name, *label;
} NAMES[] = {
    {NAMED_UP, "Up", "↑"},
    {NAMED_DOWN, "Down", "↓"},
    {NAMED_LEFT, "Left", "←"},
    {NAMED_RIGHT, "Right", "→"},
    {NAMED_HOME, "Home", NULL},
    {NAMED_END, "End", NULL},
    {NAMED_PAGE_UP, "PgUp", NULL},
    {NAMED_PAGE_UP, "PageUp", NULL},
    {NAMED_PAGE_DOWN, "PgDn", NULL},
    {NAMED_PAGE_DOWN, "PageDown", NULL},
    {NAMED_ENTER, "Enter", NULL},
    {NAMED_ENTER, "CR", NULL},
    {NAMED_ENTER, "Return", NULL},
    {NAMED_TAB, "Tab", NULL},
    {NAMED_ESCAPE, "Esc", NULL},
    {NAMED_ESCAPE, "Escape", NULL},
    {NAMED_BACKSPACE, "BS", "Backspace"},
    {NAMED_BACKSPACE, "Backspace", NULL},
    {NAMED_DELETE, "Del", NULL},
    {NAMED_DELETE, "Delete", NULL},
    {NAMED_INSERT, "Ins", NULL},
    {' ', "Space", NULL},
    {'<', "lt", "<"},
    {';', "Semicolon", ";"},
};

static const struct {
    Key bit;
    const char *prefix, *label;
} MODIFIERS[] = {
    {WITH_CONTROL, "C-", "Ctrl-"}, {WITH_ALT, "A-", "Alt-"}, {WITH_SHIFT, "S-", "Shift-"}};

static Key take_modifier(Span *name)
{
    for (size_t i = 0; i < COUNT_OF(MODIFIERS); i++) {
        const char *spelling =
            span_starts_with(*name, MODIFIERS[i].label) ? MODIFIERS[i].label : MODIFIERS[i].prefix;
        if (span_starts_with(*name, spelling) && name->length > strlen(spelling)) {
            *name = span_skip(*name, strlen(spelling));
            return MODIFIERS[i].bit;
        }
    }
    return 0;
}

static bool parse_name(Span name, Key *key)
{
    *key = 0;
    for (Key bit = take_modifier(&name); bit != 0; bit = take_modifier(&name))
        *key |= bit;
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        if (span_is(name, NAMES[i].name)) {
            *key |= NAMES[i].key;
            return true;
        }
    }
    int64_t number = 0;
    if (span_starts_with(name, "F") && span_to_integer(span_skip(name, 1), &number) &&
        number >= 1 && number <= NAMED_F12 - NAMED_F1 + 1) {
        *key |= NAMED_F1 + number - 1;
        return true;
    }
    Key character = text_take_character(&name);
    /* A terminal sends the same for Ctrl-Z and Ctrl-z, and a capital for Shift. */
    if ((*key & WITH_CONTROL) && character >= 'A' && character <= 'Z')
        character += 'a' - 'A';
    if (*key == WITH_SHIFT && character >= 'a' && character <= 'z')
        *key = character - ('a' - 'A');
    else
        *key |= character;
    return name.length == 0;
}

bool keys_take(Span *text, Key *key)
{
    const char *close = text->length > 2 && text->start[0] == '<'
                            ? memchr(text->start + 2, '>', text->length - 2)
                            : NULL;
    if (close != NULL && text->start[1] != '<' && text->start[1] != '>') {
        const Span name = {text->start + 1, close - text->start - 1};
        if (!parse_name(name, key))
            return false;
        *text = span_skip(*text, name.length + 2);
        return true;
    }
    *key = text_take_character(text);
    if (*key == '\n' || *key == '\r')
        *key = NAMED_ENTER;
    else if (*key == '\t')
        *key = NAMED_TAB;
    else if (*key == '\033')
        *key = NAMED_ESCAPE;
    return true;
}

static ShortText spell(Key key, bool for_people)
{
    const Key base = key & ~KEY_MODIFIERS;
    Buffer text = {0};
    for (size_t i = 0; i < COUNT_OF(MODIFIERS); i++)
        if (key & MODIFIERS[i].bit)
            buffer_add_string(&text, for_people ? MODIFIERS[i].label : MODIFIERS[i].prefix);
    size_t i = 0;
    while (i < COUNT_OF(NAMES) && NAMES[i].key != base)
        i++;
    if (i < COUNT_OF(NAMES))
        buffer_add_string(&text,
                          for_people && NAMES[i].label != NULL ? NAMES[i].label : NAMES[i].name);
    else if (base >= NAMED_F1)
        buffer_printf(&text, "F%u", base - NAMED_F1 + 1);
    else if (!text_is_printable(base))
        buffer_add_string(&text, text_escape(base).text);
    else
        buffer_add_character(&text, for_people && (key & WITH_CONTROL) && base >= 'a' && base <= 'z'
                                        ? base - ('a' - 'A')
                                        : base);
    const bool bare = for_people || (key == base && base < KEY_NAMED && i == COUNT_OF(NAMES));
    const ShortText result = text_short(bare ? "%s" : "<%s>", buffer_text(&text));
    buffer_free(&text);
    return result;
}

ShortText keys_label(Key key)
{
    return spell(key, true);
}

ShortText keys_name(Key key)
{
    return spell(key, false);
}
