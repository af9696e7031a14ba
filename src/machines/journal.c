#include "machines/journal.h"

#include <string.h>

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

__attribute__((noinline)) static void write_wait(Builder *builder, const JournalEntry *departure)
{
    const Actor *task = builder->actors.items[departure->change.peer - 1];
    journal_write(builder, departure->party,
                  (Change){.time = departure->change.time,
                           .instance = INSTANCE_NONE,
                           .peer = task->name->id,
                           .to = STATE_WAITING});
}

static ALWAYS_INLINE void write_entry(Builder *builder, const JournalEntry *entry)
{
    if (LIKELY(entry->actor != NULL))
        journal_write(builder, entry->actor, entry->change);
    if ((entry->change.marks & MARK_PREEMPTED) && entry->listing != LISTING_NONE)
        publish(builder, entry->change.peer, entry->change.ordinal,
                entry->listing == LISTING_IMPLIED);
    else if (UNLIKELY(entry->party != NULL))
        write_wait(builder, entry);
}

uint64_t journal_drain(Builder *builder, Journal *journal)
{
    JournalEntry *const entries = journal->entries.items;
    const size_t count = journal->entries.count;
    size_t first = journal->first;
    for (; first < count && !entries[first].is_open; first++)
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

void journal_drain_lock(Builder *builder, Actor *lock)
{
    const Journal *journal = builder->journal;
    for (size_t i = journal->first; i < journal->entries.count; i++) {
        JournalEntry *entry = &journal->entries.items[i];
        if (entry->actor == lock) {
            journal_write(builder, lock, entry->change);
            *entry = (JournalEntry){0};
        } else if (entry->party == lock) {
            write_wait(builder, entry);
            entry->party = NULL;
        }
    }
}
