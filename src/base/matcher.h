/* What the user typed to find text: plain, or after "re:" an extended regular expression. */
#ifndef BTFTOP_BASE_MATCHER_H
#define BTFTOP_BASE_MATCHER_H

#include <regex.h>

#include "base/buffer.h"

#define MATCHER_REGEX_PREFIX "re:"

/* Letter case counts only if the text has a capital. All zeros matches everything. */
typedef struct {
    char *text;
    bool ignores_case, is_regex;
    char separator; /* between alternatives; 0 while the text is one phrase */
    regex_t regex;
} Matcher;

/* Returns false and the cause for a bad expression; `error` may be NULL. Free it in either case. */
bool matcher_init(Matcher *matcher, const char *text, Buffer *error);
void matcher_free(Matcher *matcher);

bool matcher_matches(const Matcher *matcher, const char *text);
/* For a phrase that matches nothing: takes "A|B" or "A B" as alternatives. False if it cannot. */
bool matcher_split(Matcher *matcher);

#endif
