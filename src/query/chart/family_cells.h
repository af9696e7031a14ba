/* What the members of a family add up to in each cell of an axis. */
#ifndef BTFTOP_QUERY_CHART_FAMILY_CELLS_H
#define BTFTOP_QUERY_CHART_FAMILY_CELLS_H

#include "query/chart/cells.h"

typedef struct {
    float load; /* in cores' worth */
    bool has_events, is_known;
} FamilyCell;

typedef struct {
    const Entity *entity;
    const Track *track;
    TimeRange active; /* it adds nothing outside this; backward if it never does */
    /* Its summary in a cell that covers all of that range, once known. */
    bool knows_whole;
    Cell whole;
} FamilyMember;

/* For axes that all cover the same part of the trace as this one. */
FamilyMember family_cells_member(const Entity *entity, const Axis *axis);
/* `scratch` has room for a cell in each column. Returns what it cost, in changes walked. */
uint64_t family_cells_add(const Trace *trace, FamilyMember *member, const Axis *axis,
                          FamilyCell *sums, Cell *scratch);

/* Tells a family by its members and their order. */
uint64_t family_cells_identify(const Entity *const *members, size_t count);
/* A family's sheet. */
void family_cells_put(Buffer *out, uint64_t identity, const Axis *axis, const FamilyCell *sums);
bool family_cells_recall(const Trace *trace, uint64_t identity, const Axis *axis, FamilyCell *sums);

/* What finding a time in a member's list costs, in changes walked. */
enum { FAMILY_SEEK_STEPS = 70 };

/* Outside of it, the entity adds nothing to any cell. */
TimeRange family_cells_life(const Entity *entity);

#endif
