#include "ui/prompt.h"

enum { MOST_BYTES = 1000 };

void prompt_set(Prompt *prompt, const char *text)
{
    buffer_set(&prompt->text, text);
    prompt->caret = prompt->text.length;
}

void prompt_open(Prompt *prompt, PromptKind kind, const char *text)
{
    prompt->kind = kind;
    prompt->recalled = 0;
    prompt_set(prompt, text);
}

void prompt_close(Prompt *prompt, bool remember)
{
    PromptHistory *history = &prompt->histories[prompt->kind];
    const char *text = buffer_text(&prompt->text);
    if (remember && text[0] != '\0' &&
        (history->count == 0 || strcmp(history->items[history->count - 1], text) != 0))
        VECTOR_PUSH(history, memory_copy_string(text));
    prompt->kind = PROMPT_CLOSED;
}

void prompt_free(Prompt *prompt)
{
    for (PromptKind kind = 0; kind < PROMPT_KIND_COUNT; kind++) {
        for (size_t i = 0; i < prompt->histories[kind].count; i++)
            memory_free(prompt->histories[kind].items[i]);
        VECTOR_FREE(&prompt->histories[kind]);
    }
    buffer_free(&prompt->text);
    buffer_free(&prompt->draft);
}

static size_t before_character(const Prompt *prompt)
{
    size_t offset = prompt->caret;
    while (offset > 0 && (prompt->text.bytes[--offset] & 0xc0) == 0x80)
        continue;
    return offset;
}

static size_t after_character(const Prompt *prompt)
{
    Span rest = span_skip(buffer_span(&prompt->text), prompt->caret);
    if (rest.length > 0)
        text_take_character(&rest);
    return prompt->text.length - rest.length;
}

static size_t before_word(const Prompt *prompt)
{
    size_t offset = prompt->caret;
    while (offset > 0 && prompt->text.bytes[offset - 1] == ' ')
        offset--;
    while (offset > 0 && prompt->text.bytes[offset - 1] != ' ')
        offset--;
    return offset;
}

/* Replaces the bytes from `from` up to `to` by a character, or by nothing if that is 0. */
static bool replace(Prompt *prompt, size_t from, size_t to, uint32_t character)
{
    Buffer text = {0};
    buffer_add(&text, (Span){buffer_text(&prompt->text), from});
    if (character != 0)
        buffer_add_character(&text, character);
    prompt->caret = text.length;
    buffer_add(&text, span_skip(buffer_span(&prompt->text), to));
    buffer_free(&prompt->text);
    prompt->text = text;
    return from < to || character != 0;
}

static bool recall(Prompt *prompt, bool older)
{
    const PromptHistory *history = &prompt->histories[prompt->kind];
    if (prompt->recalled == (older ? history->count : 0))
        return false;
    if (prompt->recalled == 0)
        buffer_set(&prompt->draft, buffer_text(&prompt->text));
    prompt->recalled += older ? 1 : -1;
    prompt_set(prompt, prompt->recalled > 0 ? history->items[history->count - prompt->recalled]
                                            : buffer_text(&prompt->draft));
    return true;
}

static void move_caret(Prompt *prompt, Key key)
{
    if (key == NAMED_LEFT || key == (WITH_CONTROL | 'b'))
        prompt->caret = before_character(prompt);
    else if (key == NAMED_RIGHT || key == (WITH_CONTROL | 'f'))
        prompt->caret = after_character(prompt);
    else if (key == NAMED_HOME || key == (WITH_CONTROL | 'a'))
        prompt->caret = 0;
    else if (key == NAMED_END || key == (WITH_CONTROL | 'e'))
        prompt->caret = prompt->text.length;
}

bool prompt_edit(Prompt *prompt, Key key)
{
    switch (key) {
    case NAMED_BACKSPACE:
        return replace(prompt, before_character(prompt), prompt->caret, 0);
    case NAMED_DELETE:
    case WITH_CONTROL | 'd':
        return replace(prompt, prompt->caret, after_character(prompt), 0);
    case WITH_CONTROL | 'w':
        return replace(prompt, before_word(prompt), prompt->caret, 0);
    case WITH_CONTROL | 'u':
        return replace(prompt, 0, prompt->caret, 0);
    case WITH_CONTROL | 'k':
        return replace(prompt, prompt->caret, prompt->text.length, 0);
    case NAMED_UP:
    case WITH_CONTROL | 'p':
        return recall(prompt, true);
    case NAMED_DOWN:
    case WITH_CONTROL | 'n':
        return recall(prompt, false);
    default:
        move_caret(prompt, key);
        return text_is_printable(key) && prompt->text.length < MOST_BYTES &&
               replace(prompt, prompt->caret, prompt->caret, key);
    }
}
