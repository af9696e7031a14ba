/* A chain of cause and effect: each member takes up what the one before it put out. */
#ifndef BTFTOP_QUERY_CHAINS_CHAIN_H
#define BTFTOP_QUERY_CHAINS_CHAIN_H

#include "base/buffer.h"
#include "base/vector.h"
#include "index/trace.h"

enum { CHAIN_MOST_MEMBERS = 32 };

/* Those of a job are in the order in which they happen. */
typedef enum {
    CHAIN_UNNAMED, /* a job from its start to its end, a signal's write, or a stimulus's trigger */
    CHAIN_ACTIVATE,
    CHAIN_START,
    CHAIN_TERMINATE,
    CHAIN_WRITE,
    CHAIN_READ,
    CHAIN_EVENT_COUNT
} ChainEvent;

extern const char *const CHAIN_EVENT_NAMES[CHAIN_EVENT_COUNT];

/* How a path gets to a member from the one before it. */
typedef enum {
    STEP_AFTER,   /* to what begins once that one has ended */
    STEP_INTO,    /* to a runnable or an access within that one's job */
    STEP_OUT_OF,  /* to the job that that one lies within */
    STEP_THROUGH, /* to the job that takes what that one put into a queue or a signal */
} ChainStep;

/* What is meant of a member. All zeros is all of it, reached by a plain step. */
typedef struct {
    ChainEvent first, last; /* they differ where the chain names several events of one job */
    /* Unless ENTITY_NONE, only what happens in this process, in this runnable, or on this core. */
    EntityId process, runnable, core;
    EntityId channel; /* the queue or signalling semaphore before it, whether named or found */
    bool names_channel;
    /* chain_steps_find() fills in the rest. */
    ChainStep step;
    EntityId sender;    /* into the channel */
    EntityId call;      /* of a runnable in one process */
    bool needs_process; /* of a signal: it matters in which process each access was made */
} ChainStop;

/* All zeros is none. */
typedef struct {
    const Entity *members[CHAIN_MOST_MEMBERS];
    ChainStop stops[CHAIN_MOST_MEMBERS];
    size_t count;
} Chain;

typedef struct {
    const char *name;
    Chain chain;
} NamedChain;

typedef VECTOR(NamedChain) NamedChains;

/* Whether it has jobs with a start and an end; other members have only instants. */
bool chain_member_runs(const Entity *entity);
/* Whether tasks hand items to each other through it. */
bool chain_is_channel(const Entity *entity);
bool chain_kind_has_event(EntityKind kind, ChainEvent event);
/* NULL if it can have that place in a chain; else why not. */
const char *chain_member_refusal(const Entity *entity, size_t position);
bool chain_has(const Chain *chain, const Entity *entity);
bool chain_equal(const Chain *a, const Chain *b);
/* Appends "A.activate > B in C > D", as it can be typed. */
void chain_add_text(const Trace *trace, const Chain *chain, Buffer *text);
/* The same without the events that go without saying: a first start, and a last end. */
void chain_add_brief_text(const Trace *trace, const Chain *chain, Buffer *text);

#endif
