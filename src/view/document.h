/*
 * One open trace, with all that is derived from it. When the indexer replaces the trace, or the
 * file is read again, what was derived goes as a unit and the edition changes.
 */
#ifndef BTFTOP_VIEW_DOCUMENT_H
#define BTFTOP_VIEW_DOCUMENT_H

#include "base/slots.h"
#include "query/chart/labels.h"
#include "query/diagnosis/diagnosis.h"
#include "query/findings/finding_set.h"
#include "query/jobs/deadline_rules.h"
#include "query/rules/assessment.h"
#include "view/background.h"
#include "view/pairing.h"
#include "view/rule_book.h"

typedef struct Document Document;

/* As of the latest document_catch_up(). */
typedef struct {
    const char *path, *name;
    const Trace *trace;
    uint64_t edition; /* ordinals and entities mean something only within one */
    IndexStatus status;
    SourceChange change;
    bool has_finished, has_reloaded, follows_file;
    bool is_window; /* opened with --from or --to */
    RuleBook book;
    FindingSet findings;
    Answer misses;                /* how far the deadlines have been checked */
    const Assessment *assessment; /* of the whole trace, for its rules; NULL until there is one */
    Answer assessing;
    NamedChains chains;         /* those of the rules; they get their members with the assessment */
    const Diagnoses *diagnoses; /* NULL until there are any */
    Answer diagnosing;
    Labels labels;
    uint32_t kind_counts[KIND_COUNT];
    Slots caches;
} DocumentState;

/* Takes over the indexer. The path and the rules, which may be NULL, must outlive it. */
Document *document_new(const char *path, Indexer *indexer, const Rules *rules);
void document_free(Document *document);

/* The address stays the same. */
const DocumentState *document_state(const Document *document);
Indexer *document_indexer(const Document *document);
/* Changes with the edition. */
Background *document_background(const Document *document);
/* A module's own data about this edition of the trace; all zeros in a new one. */
void *document_cache(Document *document, const SlotKind *kind);

/* For an old run: its processes take the colours that their namesakes have in the new one. */
void document_borrow_colors(Document *document, const Pairing *pairing, const Labels *labels);
void document_use_threads(Document *document, bool uses_threads);
/* Takes in what the indexer has done. Returns true once for each reading, when it has ended. */
bool document_catch_up(Document *document);

/* Work for when no trace is open and all memory is free. It must not use the document. */
typedef struct {
    void (*run)(void *context, const IndexOptions *options);
    void *context;
} Interlude;

/* Reads the file again. On failure, returns false and the cause, and nothing has changed. */
bool document_reload(Document *document, Interlude interlude, Buffer *error);
/* These two are as in rule_book.h, and begin a new edition. */
void document_add_rule(Document *document, const char *line, bool is_remembered);
size_t document_forget_rule(Document *document, const char *name);
/* Whether a rule may yet turn out to be broken. */
bool document_is_judging(const DocumentState *state);
/* NULL until it has been measured. */
const ChainFigures *document_chain(const DocumentState *state, size_t index);

/* Its deadline, or else its period if the diagnoses know it; TIME_UNKNOWN if it has neither. */
Time document_limit(const DocumentState *state, const Entity *process, bool *is_deadline);

/* Questions for the background. */
typedef struct {
    const Rules *rules;
    TimeRange range;
} RangeQuestion;

extern const Inquiry DOCUMENT_MISSES;     /* gives DeadlineMisses, whatever the range */
extern const Inquiry DOCUMENT_DIAGNOSES;  /* gives Diagnoses, likewise */
extern const Inquiry DOCUMENT_TAGS;       /* gives TagStops, likewise */
extern const Inquiry DOCUMENT_VERDICTS;   /* gives an Assessment with its findings, likewise */
extern const Inquiry DOCUMENT_STATISTICS; /* gives an Assessment */

RangeQuestion document_question(const Document *document, TimeRange range);
/* Takes the latest answers about the rules and the diagnoses into the state. */
void document_update_verdicts(Document *document);

/* Whether it has a path at which it can be read again: it is no pipe, and not standard input. */
bool document_is_file(const DocumentState *state);
/* Whether the file has more than is open. */
bool document_is_part(const DocumentState *state);
/* Marks what may not hold for the lines still to come. The viewer then withdraws such a message. */
#define DOCUMENT_SO_FAR " so far"
/* That, or "" once the reading has ended. */
const char *document_so_far(const DocumentState *state);

/* What to call all that is open. Of a window, or while it is read, none speaks for the file. */
typedef struct {
    const char *noun;    /* "trace" */
    const char *extent;  /* "whole trace" */
    const char *phrase;  /* "this trace" */
    const char *subject; /* "This trace" */
    const char *proviso; /* ""; for a sentence that names none of these, " in the part read" */
} DocumentNames;

const DocumentNames *document_names(const DocumentState *state);

#endif
