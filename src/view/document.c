#include "view/document.h"

#include "query/catalog.h"
#include "query/diagnosis/diagnose.h"
#include "query/events/tags.h"
#include "query/jobs/deadlines.h"

struct Document {
    DocumentState state;
    Indexer *indexer;
    Background *background;
    bool uses_threads;
    Interlude interlude;
};

static bool is_same_range(const void *earlier, UNUSED const void *answer, const void *question)
{
    const RangeQuestion *before = earlier;
    const RangeQuestion *now = question;
    return times_equal(before->range, now->range);
}

static bool find_misses(const Trace *trace, const void *question, void *answer, Progress *progress)
{
    const RangeQuestion *asked = question;
    return deadlines_find_misses(trace, &asked->rules->deadlines, answer, progress);
}

static void free_misses(void *answer)
{
    deadlines_free_misses(answer);
}

static bool measure(const Trace *trace, const void *question, void *answer, Progress *progress)
{
    const RangeQuestion *asked = question;
    return assessment_make(trace,
                           &(AssessmentRequest){.rules = asked->rules, .range = asked->range},
                           answer, progress);
}

static bool judge(const Trace *trace, const void *question, void *answer, Progress *progress)
{
    const RangeQuestion *asked = question;
    return assessment_make(
        trace,
        &(AssessmentRequest){.rules = asked->rules, .range = asked->range, .is_for_findings = true},
        answer, progress);
}

static void free_assessment(void *answer)
{
    assessment_free(answer);
}

static bool diagnose(const Trace *trace, const void *question, void *answer, Progress *progress)
{
    const RangeQuestion *asked = question;
    return diagnose_trace(trace, asked->rules, answer, progress);
}

static void free_diagnoses(void *answer)
{
    diagnosis_free_all(answer);
}

static bool find_tags(const Trace *trace, UNUSED const void *question, void *answer,
                      Progress *progress)
{
    progress->total = ordinals_count(&trace->tags) * (EVENT_BLOCK_SIZE / 4);
    return tags_find_stops(trace, answer, progress);
}

static void free_tags(void *answer)
{
    TagStops *stops = answer;
    VECTOR_FREE(stops);
}

const Inquiry DOCUMENT_DIAGNOSES = {
    sizeof(RangeQuestion), sizeof(Diagnoses), is_same_range, diagnose, free_diagnoses, NULL};
const Inquiry DOCUMENT_TAGS = {
    sizeof(RangeQuestion), sizeof(TagStops), is_same_range, find_tags, free_tags, NULL};
const Inquiry DOCUMENT_MISSES = {
    sizeof(RangeQuestion), sizeof(DeadlineMisses), is_same_range, find_misses, free_misses, NULL};
const Inquiry DOCUMENT_STATISTICS = {
    sizeof(RangeQuestion), sizeof(Assessment), is_same_range, measure, free_assessment, NULL};
const Inquiry DOCUMENT_VERDICTS = {
    sizeof(RangeQuestion), sizeof(Assessment), is_same_range, judge, free_assessment, NULL};

RangeQuestion document_question(const Document *document, TimeRange range)
{
    return (RangeQuestion){&document->state.book.rules, range};
}

static void end_edition(void *context)
{
    Document *document = context;
    background_free(document->background);
    document->background = NULL;
    slots_free(&document->state.caches);
    labels_free(&document->state.labels);
    VECTOR_FREE(&document->state.chains);
    document->state.trace = NULL;
}

static void begin_edition(Document *document, const Trace *trace)
{
    DocumentState *state = &document->state;
    state->trace = trace;
    state->edition++;
    state->name = indexer_name(document->indexer);
    state->findings = (FindingSet){.trace = trace};
    state->misses = state->diagnosing = state->assessing = (Answer){0};
    state->assessment = NULL;
    for (size_t i = 0; i < state->book.rules.chains.count; i++)
        VECTOR_PUSH(&state->chains, (NamedChain){.name = state->book.rules.chains.items[i].name});
    state->diagnoses = NULL;
    document->background = background_new(trace, document->indexer);
}

Document *document_new(const char *path, Indexer *indexer, const Rules *rules)
{
    Document *document = memory_alloc(sizeof *document);
    document->indexer = indexer;
    document->state.path = path;
    document->state.status = indexer_status(indexer);
    document->state.follows_file = indexer_options(indexer)->follow;
    document->state.is_window =
        indexer_options(indexer)->from.given || indexer_options(indexer)->to.given;
    document->state.book.given = rules;
    rule_book_compose(&document->state.book);
    begin_edition(document, indexer_trace(indexer));
    return document;
}

void document_free(Document *document)
{
    end_edition(document);
    indexer_free(document->indexer);
    rule_book_free(&document->state.book);
    memory_free(document);
}

const DocumentState *document_state(const Document *document)
{
    return &document->state;
}

Indexer *document_indexer(const Document *document)
{
    return document->indexer;
}

Background *document_background(const Document *document)
{
    return document->background;
}

void *document_cache(Document *document, const SlotKind *kind)
{
    return slots_get(&document->state.caches, kind);
}

void document_use_threads(Document *document, bool uses_threads)
{
    document->uses_threads = uses_threads;
}

static void update_assessment(Document *document, const RangeQuestion *question)
{
    DocumentState *state = &document->state;
    state->assessing = background_ask(document->background, &DOCUMENT_VERDICTS, question);
    state->assessment = state->assessing.content;
    state->findings.ruled = state->assessment != NULL ? state->assessment->findings.lists : NULL;
    for (size_t i = 0; state->assessment != NULL && i < state->chains.count; i++)
        state->chains.items[i].chain = state->assessment->chains.items[i].chain;
}

void document_update_verdicts(Document *document)
{
    DocumentState *state = &document->state;
    const RangeQuestion question = document_question(document, TIMES_ALL);
    /* The middle of a file is no end: what is open there would look stuck. */
    if (state->has_finished || state->status.has_paused || state->diagnoses != NULL ||
        state->assessment != NULL) {
        state->diagnosing = background_ask(document->background, &DOCUMENT_DIAGNOSES, &question);
        state->diagnoses = state->diagnosing.content;
        if (!rules_are_empty(question.rules))
            update_assessment(document, &question);
    }
    if (question.rules->deadlines.count == 0)
        return;
    state->misses = background_ask(document->background, &DOCUMENT_MISSES, &question);
    const DeadlineMisses *misses = state->misses.content;
    state->findings.misses = misses != NULL ? &misses->list : NULL;
}

/* The kinds are counted after the labels are made, so that no entity can come in unnoticed. */
static void take_in_entities(DocumentState *state)
{
    const size_t known = state->labels.by_entity.count;
    labels_update(&state->labels, state->trace, state->has_finished);
    if (known == 0 || state->labels.by_entity.count != known)
        catalog_count_kinds(state->trace, state->kind_counts);
}

bool document_catch_up(Document *document)
{
    DocumentState *state = &document->state;
    /* In this order, a finished status means that the trace is whole. */
    state->status = indexer_status(document->indexer);
    const Trace *trace = indexer_trace(document->indexer);
    if (trace != state->trace) {
        end_edition(document);
        begin_edition(document, trace);
    }
    indexer_release_older(document->indexer);
    const bool had_finished = state->has_finished;
    state->has_finished = state->status.state != INDEX_RUNNING;
    indexer_check_index_file(document->indexer);
    state->change = indexer_file_change(document->indexer);
    take_in_entities(state);
    background_configure(document->background, document->uses_threads, !state->has_finished);
    background_begin_frame(document->background);
    document_update_verdicts(document);
    return state->has_finished && !had_finished;
}

static void run_interlude(void *context, const IndexOptions *options)
{
    const Document *document = context;
    if (document->interlude.run != NULL)
        document->interlude.run(document->interlude.context, options);
}

bool document_reload(Document *document, Interlude interlude, Buffer *error)
{
    DocumentState *state = &document->state;
    if (!document_is_file(state)) {
        buffer_add_string(error, "A pipe cannot be read again");
        return false;
    }
    document->interlude = interlude;
    Indexer *indexer = indexer_restart(
        document->indexer, &(IndexerRestart){end_edition, run_interlude, document}, error);
    if (indexer == NULL)
        return false;
    document->indexer = indexer;
    state->status = indexer_status(indexer);
    state->has_finished = false;
    state->has_reloaded = true;
    begin_edition(document, indexer_trace(indexer));
    return true;
}

static void take_new_rules(Document *document)
{
    const Trace *trace = document->state.trace;
    /* First, since work in the background reads the rules. */
    end_edition(document);
    rule_book_compose(&document->state.book);
    begin_edition(document, trace);
    take_in_entities(&document->state);
    background_configure(document->background, document->uses_threads,
                         !document->state.has_finished);
}

void document_add_rule(Document *document, const char *line, bool is_remembered)
{
    rule_book_add(&document->state.book, line, is_remembered);
    take_new_rules(document);
}

size_t document_forget_rule(Document *document, const char *name)
{
    const size_t count = rule_book_forget(&document->state.book, name);
    if (count > 0)
        take_new_rules(document);
    return count;
}

const ChainFigures *document_chain(const DocumentState *state, size_t index)
{
    return state->assessment != NULL && index < state->assessment->chains.count
               ? &state->assessment->chains.items[index]
               : NULL;
}

Time document_limit(const DocumentState *state, const Entity *process, bool *is_deadline)
{
    const Time deadline = deadline_rules_limit(&state->book.rules.deadlines, state->trace, process);
    *is_deadline = deadline != TIME_UNKNOWN;
    return *is_deadline ? deadline : diagnosis_period_of(state->diagnoses, process);
}

bool document_is_file(const DocumentState *state)
{
    return !state->status.is_pipe && strcmp(state->path, "-") != 0;
}

bool document_is_part(const DocumentState *state)
{
    return state->is_window || state->status.failure != NULL;
}

const char *document_so_far(const DocumentState *state)
{
    return state->has_finished ? "" : DOCUMENT_SO_FAR;
}

#define NAMES_OF(noun)                                                                             \
    {                                                                                              \
        noun, noun, "the " noun, "The " noun, " in the " noun                                      \
    }

const DocumentNames *document_names(const DocumentState *state)
{
    static const DocumentNames WHOLE = {"trace", "whole trace", "this trace", "This trace", ""};
    static const DocumentNames GROWING = NAMES_OF("trace" DOCUMENT_SO_FAR);
    static const DocumentNames PART = NAMES_OF("part read");
    static const DocumentNames GROWING_PART = NAMES_OF("part read" DOCUMENT_SO_FAR);
    if (document_is_part(state))
        return state->has_finished ? &PART : &GROWING_PART;
    return state->has_finished ? &WHOLE : &GROWING;
}

bool document_is_judging(const DocumentState *state)
{
    return state->misses.is_pending || state->assessing.is_pending;
}

void document_borrow_colors(Document *document, const Pairing *pairing, const Labels *labels)
{
    Labels *own = &document->state.labels;
    own->is_borrowed = true;
    own->family_count = MAX(own->family_count, labels->family_count);
    for (EntityId id = 1; id <= own->by_entity.count; id++) {
        const Entity *namesake =
            pairing_new_entity(pairing, trace_entity(document->state.trace, id));
        if (namesake == NULL)
            continue;
        own->by_entity.items[id - 1].number = labels_of(labels, namesake->id).number;
        own->by_entity.items[id - 1].family = labels_of(labels, namesake->id).family;
    }
}
