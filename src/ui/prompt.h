/* A line editor with history. */
#ifndef BTFTOP_UI_PROMPT_H
#define BTFTOP_UI_PROMPT_H

#include "base/vector.h"
#include "ui/keys.h"

typedef enum {
    PROMPT_CLOSED,
    PROMPT_COMMAND,
    PROMPT_SEARCH,
    PROMPT_ROW_FILTER,
    PROMPT_EVENT_FILTER,
    PROMPT_LINE_FILTER,
    PROMPT_KIND_COUNT
} PromptKind;

typedef VECTOR(char *) PromptHistory;

/* All zeros is closed. */
typedef struct {
    PromptKind kind;
    Buffer text;
    size_t caret; /* in bytes */
    PromptHistory histories[PROMPT_KIND_COUNT];
    size_t recalled; /* how far back in the history */
    Buffer draft;    /* what was typed before going back */
} Prompt;

void prompt_open(Prompt *prompt, PromptKind kind, const char *text);
/* The text stays readable until the prompt is opened again. */
void prompt_close(Prompt *prompt, bool remember);
void prompt_free(Prompt *prompt);

void prompt_set(Prompt *prompt, const char *text);
/* Types or edits. Returns whether the text changed. */
bool prompt_edit(Prompt *prompt, Key key);

#endif
