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
#include "view/background.h"

typedef struct Document Document;

/* As of the latest document_catch_up(). */
typedef struct {
    const char *path, *name;
    const Trace *trace;
    uint64_t edition; /* ordinals and entities mean something only within one */
    IndexStatus status;
    SourceChange change;
    bool has_finished, has_reloaded, follows_file;
    DeadlineRules deadlines;
    FindingSet findings;
    Answer misses;              /* how far the deadlines have been checked */
    const Diagnoses *diagnoses; /* NULL until there are any */
    Answer diagnosing;
    Labels labels;
    uint32_t kind_counts[KIND_COUNT];
    Slots caches;
} DocumentState;

/* Takes over the indexer, and copies the rules, which may be NULL. The path must outlive it. */
Document *document_new(const char *path, Indexer *indexer, const DeadlineRules *deadlines);
void document_free(Document *document);

/* The address stays the same. */
const DocumentState *document_state(const Document *document);
Indexer *document_indexer(const Document *document);
/* Changes with the edition. */
Background *document_background(const Document *document);
/* A module's own data about this edition of the trace; all zeros in a new one. */
void *document_cache(Document *document, const SlotKind *kind);

void document_use_threads(Document *document, bool uses_threads);
/* Takes in what the indexer has done. Returns true once for each reading, when it has ended. */
bool document_catch_up(Document *document);
/* Reads the file again. On failure, returns false and the cause, and nothing has changed. */
bool document_reload(Document *document, Buffer *error);
/* A limit that is not given clears the deadline. Begins a new edition. */
void document_set_deadline(Document *document, Span pattern, TimeSpec limit);

/* Its deadline, or else its period as far as the diagnoses know it; TIME_UNKNOWN if it has neither.
 */
Time document_limit(const DocumentState *state, const Entity *process, bool *is_deadline);

/* Questions for the background. */
typedef struct {
    const DeadlineRules *deadlines;
    TimeRange range;
} RangeQuestion;

extern const Inquiry DOCUMENT_MISSES;     /* gives DeadlineMisses, whatever the range */
extern const Inquiry DOCUMENT_DIAGNOSES;  /* gives Diagnoses, likewise */
extern const Inquiry DOCUMENT_TAGS;       /* gives TagStops, likewise */
extern const Inquiry DOCUMENT_STATISTICS; /* gives Statistics */

RangeQuestion document_question(const Document *document, TimeRange range);
/* Takes the latest answers about the missed deadlines and the diagnoses into the state. */
void document_update_verdicts(Document *document);

#endif
