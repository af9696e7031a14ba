/*
 * Changes that wait for evidence before they go into their tracks.
 *
 * Why a FreeRTOS task left its core, and when it woke, often shows only later, but a track takes
 * nothing back. So the changes of cores, tasks and lock users pass through this queue. An entry can
 * be *open*: it stops the queue until its owner, a task, has completed or voided it.
 */
#ifndef BTFTOP_MACHINES_JOURNAL_H
#define BTFTOP_MACHINES_JOURNAL_H

#include "machines/machine.h"

typedef enum { LISTING_NONE, LISTING_WRITTEN, LISTING_IMPLIED } Listing;

typedef struct {
    Change change;
    Actor *actor; /* NULL if there is no change */
    Actor *owner; /* NULL unless it is open */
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

/* Writes all up to the first open entry, and returns that one's number; 0 if none is left. */
uint64_t journal_drain(Builder *builder);
/* Writes one entity's changes ahead of their turn. None of them may be open. */
void journal_drain_actor(Builder *builder, Actor *actor);
/* Lists a preemption that the event in hand causes. For either dialect. */
void journal_list_preemption(Builder *builder, const Actor *victim, bool is_implied);

#endif
