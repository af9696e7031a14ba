#include "view/inspector/signal_description.h"

#include "query/flow/access_events.h"

enum { MOST_NAMED = 3, MOST_LINKED = 12 };

static void link_access(Inspection *inspection, const Entity *signal, Access access, bool is_write,
                        const char *rest)
{
    const Scene *scene = inspection->scene;
    const uint64_t ordinal = access_events_ordinal(scene->trace, signal, access, is_write,
                                                   &(Progress){.budget = FRAME_BUDGET});
    inspection_add_link(inspection, signal, access.time, ordinal, "%s%s%s%s",
                        is_write ? "written" : "read", access.by != NAME_NONE ? " by " : "",
                        scene_name(scene, access.by).text, rest);
}

void signal_description_add_fate(Inspection *inspection, const Entity *signal, Access write)
{
    const Scene *scene = inspection->scene;
    Buffer *remark = &inspection->remark;
    WriteFate fate = {0};
    if (track_count(entity_track(signal, TRACK_INSTANTS)) == 0)
        return;
    const bool is_whole =
        flow_follow_write(signal, write, &fate, &(Progress){.budget = FRAME_BUDGET});
    for (size_t i = 0; i < MIN(fate.readers.count, MOST_LINKED); i++) {
        const Accessor *reader = &fate.readers.items[i];
        if (i < MOST_NAMED)
            buffer_printf(remark, "%s" STRONG "%s" PLAIN, i == 0 ? "read by " : ", ",
                          scene_name(scene, reader->first.by).text);
        link_access(
            inspection, signal, reader->first, false,
            text_short(" %s later%s",
                       scene_length(scene, times_between(write.time, reader->first.time)).text,
                       reader->count > 1
                           ? text_short(", %s times%s", text_count(reader->count).text,
                                        is_whole ? "" : " or more")
                                 .text
                           : "")
                .text);
    }
    if (fate.readers.count > MOST_NAMED)
        buffer_printf(remark, " and %zu more", fate.readers.count - MOST_NAMED);
    if (!is_whole)
        buffer_add_string(remark, DIM " (too many reads to list)");
    else if (fate.readers.count == 0 && fate.replaced != TIME_UNKNOWN)
        buffer_printf(remark, CAUTION "overwritten unread" PLAIN " after %s",
                      scene_length(scene, times_between(write.time, fate.replaced)).text);
    else if (fate.readers.count == 0)
        buffer_printf(remark, "not read within the %s", document_names(scene->document)->noun);
    buffer_add_string(remark, "  ");
    VECTOR_FREE(&fate.readers);
}

static void add_read(Inspection *inspection, const Entity *signal, const SignalRead *read)
{
    const Scene *scene = inspection->scene;
    if (!read->has_write) {
        buffer_printf(&inspection->remark, DIM "the write of this value is not in the %s  ",
                      document_names(scene->document)->noun);
        return;
    }
    const ShortText age = scene_length(scene, times_between(read->write.time, read->access.time));
    buffer_printf(&inspection->remark,
                  "age " STRONG "%s" PLAIN ": written%s" STRONG "%s" PLAIN " at %s  ", age.text,
                  read->write.by != NAME_NONE ? " by " : "", scene_name(scene, read->write.by).text,
                  scene_exact(scene, read->write.time).text);
    inspection->main_link = LINK_NONE;
    link_access(inspection, signal, read->write, true, text_short(", %s before", age.text).text);
}

void signal_description_add_access(Inspection *inspection, const Entity *signal, uint64_t ordinal)
{
    const Trace *trace = inspection->scene->trace;
    SignalRead read;
    Access write;
    if (access_events_read(trace, ordinal, &read, &(Progress){.budget = FRAME_BUDGET}))
        add_read(inspection, signal, &read);
    else if (access_events_write(trace, ordinal, &write, &(Progress){.budget = FRAME_BUDGET}))
        signal_description_add_fate(inspection, signal, write);
}

void signal_description_add_sample(Inspection *inspection, const Entity *signal, const Sample *age)
{
    FlowCursor flow;
    flow_open(&flow, signal, (TimeRange){age->range.to, age->range.to});
    for (SignalRead read; flow_next_read(&flow, &read);) {
        if (read.access.index == age->first_index) {
            add_read(inspection, signal, &read);
            link_access(inspection, signal, read.access, false, "");
            inspection_add_evidence(inspection,
                                    trace_named_entity(inspection->scene->trace, read.write.by));
            inspection_add_evidence(inspection,
                                    trace_named_entity(inspection->scene->trace, read.access.by));
        }
    }
}
