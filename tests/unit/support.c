#include "unit/support.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "index/track_cursor.h"
#include "query/findings/finding_text.h"
#include "query/rules/rule_syntax.h"
#include "report/btf_line.h"

Indexed *support_start(Span text, IndexOptions options)
{
    Indexed *indexed = memory_alloc(sizeof *indexed);
    Buffer error = {0};
    snprintf(indexed->path, sizeof indexed->path, "%s/btftop-test-XXXXXX", P_tmpdir);
    FILE *file = fdopen(mkstemp(indexed->path), "w");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fwrite(text.start, 1, text.length, file), text.length);
    ck_assert_int_eq(fclose(file), 0);
    indexed->options = options;
    indexed->indexer = indexer_start(indexed->path, &indexed->options, &error);
    ck_assert_msg(indexed->indexer != NULL, "%s", buffer_text(&error));
    buffer_free(&error);
    return indexed;
}

Indexed *support_index(Span text, IndexOptions options)
{
    Indexed *indexed = support_start(text, options);
    indexer_wait(indexed->indexer);
    const IndexStatus status = indexer_status(indexed->indexer);
    ck_assert_msg(status.state == INDEX_COMPLETE, "%s", status.failure);
    indexed->trace = indexer_trace(indexed->indexer);
    return indexed;
}

void support_close(Indexed *indexed)
{
    if (indexed->indexer != NULL)
        indexer_free(indexed->indexer);
    unlink(indexed->path);
    memory_free(indexed);
}

Simulated *support_simulate(uint64_t seed, unsigned style, int64_t until)
{
    return support_run(models_random(seed, style), until);
}

Simulated *support_run(SimModel model, int64_t until)
{
    Simulated *simulated = memory_alloc(sizeof *simulated);
    char *bytes = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&bytes, &length);
    simulated->model = model;
    simulator_run(&simulated->model, until, UINT64_MAX, stream, &simulated->truth);
    fclose(stream);
    buffer_add(&simulated->text, (Span){bytes, length});
    free(bytes);
    return simulated;
}

void support_free_simulated(Simulated *simulated)
{
    simulator_free_truth(&simulated->truth);
    buffer_free(&simulated->text);
    memory_free(simulated);
}

const Entity *support_find(const Trace *trace, EntityKind kind, const char *name)
{
    for (EntityId id = 1; id <= trace_entity_count(trace); id++) {
        const Entity *entity = trace_entity(trace, id);
        if (entity->kind == kind && strcmp(trace_entity_name(trace, entity), name) == 0)
            return entity;
    }
    return NULL;
}

const Entity *support_task(const Trace *trace, const SimModel *model, int task)
{
    const SimTask *of = &model->tasks[task];
    if (model->style & STYLE_FREERTOS)
        return support_find(trace, KIND_TASK,
                            text_short("%s[%d]", of->name, model->core_count + 1 + task).text);
    return support_find(trace, of->is_isr ? KIND_ISR : KIND_TASK, of->name);
}

const Entity *support_core(const Trace *trace, int core)
{
    return support_find(trace, KIND_CORE, text_short("Core_%d", core).text);
}

State support_state(SimState state)
{
    static const State STATES[SIM_STATE_COUNT] = {
        [SIM_ACTIVE] = STATE_ACTIVE,   [SIM_RUNNING] = STATE_RUNNING,
        [SIM_READY] = STATE_READY,     [SIM_WAITING] = STATE_WAITING,
        [SIM_POLLING] = STATE_POLLING, [SIM_PARKING] = STATE_PARKING};
    return STATES[state];
}

static void dump_track(const Trace *trace, const Entity *entity, TrackRole role, Buffer *out)
{
    const bool peer_is_entity =
        role == TRACK_STATES && (entity->kind == KIND_CORE || entity_is_process(entity));
    TrackCursor cursor;
    track_open(&cursor, entity_track(entity, role));
    while (track_step(&cursor)) {
        const Change *change = &cursor.last;
        ShortText scratch;
        buffer_printf(out, " %" PRId64 ":%d>%d/%d ", change->time, change->from, change->to,
                      change->marks);
        buffer_add_string(out, peer_is_entity ? text_short("%" PRIu32, change->peer).text
                                              : trace_name(trace, change->peer));
        buffer_add_string(out, entity->kind == KIND_SIGNAL
                                   ? symbols_note(trace_symbols(trace), change->instance, &scratch)
                                   : entity_instance_suffix(change->instance).text);
    }
}

void support_dump(const Trace *trace, bool with_lines, Buffer *out)
{
    EventReader reader;
    Buffer line = {0};
    event_store_open(&reader, &trace->events);
    for (uint64_t ordinal = 0; ordinal < trace_event_count(trace); ordinal++) {
        const Event *event = event_store_read(&reader, ordinal);
        ShortText scratch;
        const BtfLine fields = btf_line_of_event(trace, event, &scratch);
        btf_line_format(&fields, &line);
        buffer_printf(out, "%" PRIu64 " %" PRIu32 " %" PRIu64 " %s", with_lines ? event->line : 0,
                      event->related, ordinals_rank(&trace->preemptions, ordinal),
                      buffer_text(&line));
    }
    for (EntityId id = 1; id <= trace_entity_count(trace); id++) {
        const Entity *entity = trace_entity(trace, id);
        if (entity == NULL)
            abort();
        buffer_printf(out, "\n%s %d %" PRIu64, trace_entity_name(trace, entity), entity->kind,
                      entity->event_count);
        for (TrackRole role = 0; role < TRACK_ROLE_COUNT; role++)
            dump_track(trace, entity, role, out);
    }
    for (FindingCode code = 0; with_lines && code < FINDING_CODE_COUNT; code++) {
        const FindingList *list = trace_findings(trace, code);
        for (size_t i = 0; i < findings_kept(list); i++) {
            finding_text(trace, findings_at(list, i), &line);
            buffer_printf(out, "\n%" PRIu64 ": %s", findings_at(list, i)->line, buffer_text(&line));
        }
    }
    buffer_free(&line);
}

void support_parse_rules(Rules *rules, const char *lines)
{
    Buffer error = {0};
    const RuleReader reader = {.rules = rules, .origin = ORIGIN_VIEWER, .error = &error};
    for (Span rest = span_of(lines); rest.length > 0;)
        ck_assert_msg(rule_syntax_line(&reader, span_take_line(&rest)), "%s", buffer_text(&error));
    buffer_free(&error);
}
