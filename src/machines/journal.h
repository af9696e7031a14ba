/*
 * Changes that wait for evidence before they go into their tracks.
 *
 * Why a FreeRTOS task left its core, and when it woke, often shows only later, but a track takes
 * nothing back. So their changes pass through a queue, in which an *open* entry stops all behind it
 * until it is completed or voided. Cores and locks share one journal, and each task has its own.
 */
#ifndef BTFTOP_MACHINES_JOURNAL_H
#define BTFTOP_MACHINES_JOURNAL_H

#include "machines/machine.h"
#include "machines/recording.h"

typedef enum { LISTING_NONE, LISTING_WRITTEN, LISTING_IMPLIED } Listing;

typedef struct {
    Change change;
    Actor *actor; /* NULL if there is no change */
    /* Of a core's departure: while it is open, the task; then the lock that it began to wait for.
     */
    Actor *party;
    bool is_open;
    /* If the change is marked as preempted, how it goes into the trace's list of preemptions. */
    Listing listing;
} JournalEntry;

/* All zeros is empty. Entries are numbered from 1, and keep their numbers. */
typedef struct Journal {
    VECTOR(JournalEntry) entries;
    size_t first;     /* those before it have been written */
    uint64_t dropped; /* how many have left the vector */
} Journal;

/* Each entity's changes must come in the order of their times. Returns the entry's number. */
static ALWAYS_INLINE uint64_t journal_add(Journal *journal, JournalEntry entry)
{
    VECTOR_PUSH(&journal->entries, entry);
    return journal->dropped + journal->entries.count;
}

/* An entry that has not been written yet. Valid until the next is added. */
static inline JournalEntry *journal_at(const Journal *journal, uint64_t number)
{
    return &journal->entries.items[number - journal->dropped - 1];
}

static inline void journal_void(const Journal *journal, uint64_t number)
{
    *journal_at(journal, number) = (JournalEntry){0};
}

/* The number of the latest entry. */
static inline uint64_t journal_latest(const Journal *journal)
{
    return journal->dropped + journal->entries.count;
}

static ALWAYS_INLINE void journal_write(Builder *builder, Actor *actor, Change change)
{
    if (LIKELY(actor->journal_track != NULL)) {
        track_append(actor->journal_track, builder->arena, change);
    } else {
        const Change diverted = change;
        recording_write(builder, actor, actor->journaled_role, &diverted);
    }
}

/* Writes all up to the first open entry, and returns that one's number; 0 if none is left. */
uint64_t journal_drain(Builder *builder, Journal *journal);
/* Writes one lock's changes ahead of their turn. */
void journal_drain_lock(Builder *builder, Actor *lock);
/* Lists a preemption that the event in hand causes. For either dialect. */
void journal_list_preemption(Builder *builder, const Actor *victim, bool is_implied);

#endif
