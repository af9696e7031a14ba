#include "indexer/replay.h"

#include "machines/builder.h"

enum { BLOCKS_PER_REPORT = 256 };

bool replay_run(const Replay *replay, Trace *window, uint64_t *line)
{
    const EventStore *events = &replay->index->trace->events;
    const uint64_t end = event_store_count(events);
    Builder *builder =
        builder_new(window, &replay->index->file->symbols, replay->packer, replay->options);
    EventReader reader;
    bool is_whole = true;
    event_store_open(&reader, events);
    for (uint64_t first = 0; first < end && is_whole; first += EVENT_BLOCK_SIZE) {
        event_store_load(&reader, first);
        *line = reader.events[reader.count - 1].line;
        is_whole = builder_add(builder, reader.events, reader.count, true) &&
                   !source_cancelled(replay->source);
        packer_drain(replay->packer);
        if (first / EVENT_BLOCK_SIZE % BLOCKS_PER_REPORT == 0)
            replay->report(replay->context, 1.0 * first / end);
    }
    builder_finish(builder);
    builder_free(builder);
    return is_whole;
}
