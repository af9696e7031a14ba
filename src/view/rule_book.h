/* The rules in force in the viewer: those it was started with, and those made in it. */
#ifndef BTFTOP_VIEW_RULE_BOOK_H
#define BTFTOP_VIEW_RULE_BOOK_H

#include "query/rules/rules.h"

/* Set `given`, which may be NULL and must outlive it, and compose it. */
typedef struct {
    const Rules *given;
    VECTOR(char *) lines; /* made in the viewer, as in a requirements file */
    size_t remembered;    /* so many come from earlier visits, and yield to the given rules */
    Rules rules;
} RuleBook;

/* Makes `rules` anew. A line that cannot be read is kept, and has no effect. */
void rule_book_compose(RuleBook *book);
void rule_book_free(RuleBook *book);
/* These two leave the composing to the caller. */
void rule_book_add(RuleBook *book, const char *line, bool is_remembered);
/* By its text or a chain's name; a chain takes its requirements along. Returns how many went. */
size_t rule_book_forget(RuleBook *book, const char *name);
/* As a requirements file, without what comes from a model. Returns how many rules it has. */
size_t rule_book_write(const RuleBook *book, Buffer *text);

#endif
