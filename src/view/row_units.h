/* What stands directly under a heading: single members, and families of them. */
#ifndef BTFTOP_VIEW_ROW_UNITS_H
#define BTFTOP_VIEW_ROW_UNITS_H

#include "view/row_members.h"

typedef struct {
    size_t first, last, count; /* in the members' list; `next_of_kin` leads from one to the next */
    uint64_t rank;
    double load;
    RowKey family;
} RowUnit;

/* All zeros is empty. */
typedef struct {
    VECTOR(RowUnit) list;
    VECTOR(uint32_t) next_of_kin; /* by member */
} RowUnits;

/* Replaces them with those of one group's members, in the order of their rows. */
void row_units_gather(RowUnits *units, const RowMembers *members, size_t first, size_t count);
void row_units_free(RowUnits *units);

bool row_units_is_family(const RowUnit *unit);
/* With the families folded. */
size_t row_units_count_lines(const RowUnits *units);

#endif
