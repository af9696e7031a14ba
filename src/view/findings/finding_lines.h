/* The lines of the Findings view: the diagnoses, the findings by code, and the tags. Each is a
 * group that folds. */
#ifndef BTFTOP_VIEW_FINDINGS_FINDING_LINES_H
#define BTFTOP_VIEW_FINDINGS_FINDING_LINES_H

#include "query/events/tags.h"
#include "view/shell.h"

typedef enum {
    LINE_OF_DIAGNOSIS,
    LINE_OF_OLD_DIAGNOSIS, /* has a line only if it is gone in the new run */
    LINE_OF_FINDING,
    LINE_OF_TAG,
    LINE_OF_NOTHING
} FindingLineKind;

typedef struct {
    FindingLineKind kind;
    size_t group; /* a diagnosis's index, or a FindingCode */
    size_t index; /* within the group; SIZE_MAX for its heading */
} FindingLine;

/* Takes in the tags and the filter. The others read what it left. */
void finding_lines_update(Shell *shell);
size_t finding_lines_count(const Scene *scene);
FindingLine finding_lines_at(const Scene *scene, size_t position);
/* NULL while they are being looked for. */
const TagStops *finding_lines_tags(const Scene *scene);
/* Whether the filter has looked only at the start of a long group. */
bool finding_lines_is_cut(const Scene *scene);

size_t finding_lines_members(const Scene *scene, FindingLine line);
bool finding_lines_is_unfolded(const Scene *scene, FindingLine line);
void finding_lines_toggle(Shell *shell, FindingLine line);

/* Of a diagnosis's line: its index in the document's list. */
size_t finding_lines_diagnosis(const Scene *scene, FindingLine line);
/* Replaces the markup. Without a lead, only the sentence; for a heading, its first member's. */
void finding_lines_write(const Scene *scene, FindingLine line, bool with_lead, Buffer *markup);

#endif
