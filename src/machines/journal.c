#include "machines/journal.h"

#include <string.h>

#include "machines/recording.h"
#include "machines/window.h"

static void publish(Builder *builder, EntityId victim, uint64_t ordinal, bool is_implied)
{
    if (UNLIKELY(is_implied))
        paged_push(&builder->trace->implied_preemptions, builder->arena,
                   &(ImpliedPreemption){ordinal, victim}, sizeof(ImpliedPreemption));
    ordinals_append(&builder->trace->preemptions, builder->arena, ordinal);
}

void journal_list_preemption(Builder *builder, const Actor *victim, bool is_implied)
{
    if (builder->is_skipping)
        return;
    if (builder->journal == NULL) {
        publish(builder, victim->id, builder->ordinal, is_implied);
        return;
    }
    journal_add(
        builder->journal,
        (JournalEntry){
            .change = {.ordinal = builder->ordinal, .peer = victim->id, .marks = MARK_PREEMPTED},
            .listing = is_implied ? LISTING_IMPLIED : LISTING_WRITTEN});
}

static ALWAYS_INLINE void write_entry(Builder *builder, const JournalEntry *entry)
{
    Actor *actor = entry->actor;
    if (LIKELY(actor != NULL && actor->journal_track != NULL))
        track_append(actor->journal_track, builder->arena, entry->change);
    else if (actor != NULL)
        recording_write(builder, actor, actor->journaled_role, &entry->change);
    if (entry->listing != LISTING_NONE && (entry->change.marks & MARK_PREEMPTED))
        publish(builder, entry->change.peer, entry->change.ordinal,
                entry->listing == LISTING_IMPLIED);
}

uint64_t journal_drain(Builder *builder)
{
    Journal *journal = builder->journal;
    JournalEntry *const entries = journal->entries.items;
    const size_t count = journal->entries.count;
    size_t first = journal->first;
    for (; first < count && entries[first].owner == NULL; first++)
        write_entry(builder, &entries[first]);
    const uint64_t open = first < count ? journal->dropped + first + 1 : 0;
    if (first > 0 && first * 2 >= count) {
        memmove(entries, entries + first, (count - first) * sizeof *entries);
        journal->entries.count -= first;
        journal->dropped += first;
        first = 0;
    }
    journal->first = first;
    return open;
}

void journal_drain_actor(Builder *builder, Actor *actor)
{
    const Journal *journal = builder->journal;
    for (size_t i = journal->first; i < journal->entries.count; i++) {
        JournalEntry *entry = &journal->entries.items[i];
        if (entry->actor == actor) {
            write_entry(builder, entry);
            *entry = (JournalEntry){0};
        }
    }
}
