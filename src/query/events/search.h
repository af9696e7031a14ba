/* Finding events by their text. Each symbol is matched once, however often it occurs. */
#ifndef BTFTOP_QUERY_EVENTS_SEARCH_H
#define BTFTOP_QUERY_EVENTS_SEARCH_H

#include "base/matcher.h"
#include "base/progress.h"
#include "index/trace.h"

typedef struct Search Search;

#define SEARCH_FILTER_SYNTAX "entity=NAME type=T event=NAME note=TEXT, or plain words"

/*
 * Text to find in names, event names and notes; after "re:", an extended regular expression.
 * Letter case counts only if the text has a capital. Returns NULL and the cause on failure.
 */
Search *search_new(const Trace *trace, const char *text, Buffer *error);
/* Terms as in SEARCH_FILTER_SYNTAX. Of terms for one field any may match; all fields must. */
Search *search_new_filter(const Trace *trace, const char *text, Buffer *error);
/* Takes NULL. */
void search_free(Search *search);

bool search_matches_name(Search *search, NameId name);

/*
 * The match nearest to `from` among the events between the two bounds, which may be in either
 * order; the greater one is left out. A NULL search matches every event.
 */
bool search_step(Search *search, EventReader *reader, uint64_t from, uint64_t to, uint64_t *found,
                 Progress *progress);

#endif
