/* Many names and globs, of which those that match a text are found without trying them all. */
#ifndef BTFTOP_BASE_GLOB_SET_H
#define BTFTOP_BASE_GLOB_SET_H

#include "base/map.h"
#include "base/vector.h"

typedef struct {
    const char *pattern;
    size_t label; /* the caller's */
    size_t next;  /* the number, from 1, of another entry with the same key; 0 if there is none */
} GlobEntry;

/* All zeros is empty. It borrows the patterns. */
typedef struct {
    VECTOR(GlobEntry) entries;
    Map heads; /* by the whole name, or by what a glob has before its first wildcard */
    uint64_t prefix_lengths; /* a bit for each length that such a beginning has */
} GlobSet;

typedef void GlobSink(void *context, size_t label);

/* A literal pattern matches only itself, whatever characters it has. */
void glob_set_add(GlobSet *set, const char *pattern, bool is_literal, size_t label);
/* Gives the matches in no particular order. With `only_exact`, every pattern counts as literal. */
void glob_set_find(const GlobSet *set, const char *text, bool only_exact, GlobSink *sink,
                   void *context);
void glob_set_free(GlobSet *set);

#endif
