/* What the user asks of the traced system, as written: chains, requirements and priorities. */
#ifndef BTFTOP_QUERY_RULES_RULES_H
#define BTFTOP_QUERY_RULES_RULES_H

#include "base/arena.h"
#include "query/chains/chain.h"
#include "query/figures/columns.h"
#include "query/jobs/deadline_rules.h"

typedef enum {
    ORIGIN_TYPED, /* on the command line or in a file named there; matching nothing is a mistake */
    ORIGIN_MODEL,
    ORIGIN_VIEWER
} Origin;

/* A bit for each EntityKind that a name may stand for, and one for chains. 0 admits any. */
typedef uint32_t Kinds;
enum { KINDS_PROCESS = 1U << KIND_TASK | 1U << KIND_ISR, KIND_CHAIN = KIND_COUNT };

static inline bool rules_admit(Kinds kinds, unsigned kind)
{
    return kinds == 0 || (kinds & 1U << kind);
}

enum { RULES_MOST_ALIASES = 4 };

/* Other ways in which the trace may spell a name, the likeliest first. All zeros is none. */
typedef struct {
    const char *const *items;
    size_t count;
} Aliases;

/* Number 0 is the name itself. */
static inline const char *rules_spelling(const char *name, Aliases aliases, size_t number)
{
    return number == 0 ? name : aliases.items[number - 1];
}

typedef struct {
    const char *text;
    Aliases aliases;
    Kinds kinds;
} EntityName;

/* A typed member has no kinds and is all in its text, which only the trace can take apart. */
typedef struct {
    EntityName name; /* no text for "...", which never stands at an end or next to another */
    ChainEvent event;
    EntityName process, runnable, core; /* that the event must happen in, if they have a text */
} MemberName;

/* A model may name each job's activation, start and end. */
enum { CHAIN_MOST_EVENTS = 3 * CHAIN_MOST_MEMBERS };

typedef struct {
    const char *name; /* as given, or else its members */
    const MemberName *members;
    size_t member_count;
    Origin origin;
    const char *place;    /* FILE:LINE, or NULL */
    const char *obstacle; /* why it cannot be measured, or NULL */
} ChainRule;

/* As a requirement's column: each sample of its metric is judged. */
#define COLUMN_EVERY COLUMN_COUNT

/* A figure that only a model can ask for. Its column tells no more than the kind of its limit. */
typedef enum {
    DERIVED_NOT,
    DERIVED_SHARE_OF_STATE,    /* of the range's time */
    DERIVED_LATENESS,          /* a job's response minus the deadline */
    DERIVED_RELATIVE_LATENESS, /* the same as a share of the deadline */
    DERIVED_RELATIVE_RESPONSE
} Derivation;

typedef struct {
    const char *text;      /* the pattern and the condition */
    const char *pattern;   /* a glob; with `kinds`, a name */
    const char *condition; /* "net p99 <= 800us" */
    Aliases aliases;       /* of the pattern */
    const char *metric_name;
    const char *title;            /* its name in the model, or NULL */
    const char *place, *obstacle; /* as for a chain */
    Origin origin;
    Kinds kinds;
    Metric metric; /* METRIC_COUNT where the column belongs to none */
    Column column;
    Derivation derivation;
    State state;      /* for DERIVED_SHARE_OF_STATE */
    const char *core; /* that a model asks about alone, or NULL */
    bool is_upper;
    bool is_deadline; /* written as GLOB=TIME: a later one replaces it, or lifts it */
    TimeSpec time;
    double number; /* the limit of a share or a count */
} Requirement;

typedef struct {
    const char *process;
    int64_t priority; /* the greater wins */
} Priority;

/* All zeros is none. */
typedef struct {
    VECTOR(ChainRule) chains;
    VECTOR(Requirement) requirements;
    DeadlineRules deadlines;     /* those requirements that bound every response from above */
    VECTOR(Priority) priorities; /* by name */
    VECTOR(const char *) notes;
    Map numbers; /* of the chains by name, and of the requirements by text */
    Arena arena;
} Rules;

/* These two give text that lasts as long as the rules. */
const char *rules_keep(Rules *rules, Span text);
const char *rules_print(Rules *rules, const char *format, ...) PRINTF_LIKE(2, 3);
/* Copies the list, but not its texts. */
Aliases rules_keep_aliases(Rules *rules, const char *const *items, size_t count);

/* Copies the list of members. It replaces a chain of the same name. */
void rules_add_chain(Rules *rules, ChainRule chain);
/* Fills in its text. One that is there already is left out. */
void rules_add_requirement(Rules *rules, Requirement requirement);
void rules_sort_priorities(Rules *rules);
/* Borrows the texts of `more`, which must outlive the rules. */
void rules_append(Rules *rules, const Rules *more);
void rules_free(Rules *rules);

/* Whether there is nothing to judge, measure or remark. */
bool rules_are_empty(const Rules *rules);

bool rules_is_deadline(const Requirement *requirement);
/* SIZE_MAX if no chain has that name. */
size_t rules_find_chain(const Rules *rules, const char *name);
/* False if no model gives it one. Takes NULL for no rules. */
bool rules_priority(const Rules *rules, const char *process, int64_t *priority);
/* Appends "A > ... > D". */
void rules_add_members_text(const ChainRule *chain, Buffer *text);

#endif
