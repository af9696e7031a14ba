/* A chain of cause and effect: each member takes up what the one before it put out. */
#ifndef BTFTOP_QUERY_CHAINS_CHAIN_H
#define BTFTOP_QUERY_CHAINS_CHAIN_H

#include "base/buffer.h"
#include "base/vector.h"
#include "index/trace.h"

enum { CHAIN_MOST_MEMBERS = 32 };

/* All zeros is none. */
typedef struct {
    const Entity *members[CHAIN_MOST_MEMBERS];
    size_t count;
} Chain;

typedef struct {
    const char *name;
    Chain chain;
} NamedChain;

typedef VECTOR(NamedChain) NamedChains;

/* Whether it has jobs with a start and an end; other members have only instants. */
bool chain_member_runs(const Entity *entity);
/* NULL if it can have that place in a chain; else why not. */
const char *chain_member_refusal(const Entity *entity, size_t position);
bool chain_has(const Chain *chain, const Entity *entity);
bool chain_equal(const Chain *a, const Chain *b);
/* Appends "A > B > C". */
void chain_add_text(const Trace *trace, const Chain *chain, Buffer *text);

#endif
