/* Which entities get a row, under which parent, and in what order. */
#ifndef BTFTOP_VIEW_ROW_MEMBERS_H
#define BTFTOP_VIEW_ROW_MEMBERS_H

#include "base/matcher.h"
#include "view/row_list.h"

typedef struct {
    const CatalogEntry *entry; /* these lie in the order of their names */
    uint64_t rank;
    EntityId parent; /* ENTITY_NONE directly under the heading */
    RowGroup group;
} RowMember;

typedef struct {
    Rows *rows;
    const Trace *trace;
    Matcher filter;
    bool has_filter;
    bool needs_keys; /* some row is pinned or hidden */
    size_t cores;
    size_t group_sizes[GROUP_COUNT]; /* with those that get no row */
    VECTOR(RowMember) list;          /* by parent, and then by group */
} RowMembers;

/* It also counts the rows that are hidden and quiet. */
void row_members_collect(RowMembers *members, Rows *rows);
void row_members_free(RowMembers *members);

/* How many there are; they stand in the list from `first` on. */
size_t row_members_children(const RowMembers *members, EntityId parent, size_t *first);
/* Its place among the evidence, while that leads; else ROWS_MOST_EVIDENCE. */
size_t row_members_evidence_rank(const RowMembers *members, const Entity *entity);
/* Whether it has a row even where it is folded away. */
bool row_members_is_guest(const RowMembers *members, const Entity *entity);
bool row_members_have_heat_map(const RowMembers *members);

#endif
