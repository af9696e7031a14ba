#include "view/row_list.h"

enum { LEAST_TALL_LINES = 5, MOST_TALL_LINES = 14 };

const char *const ROWS_GROUP_NAMES[GROUP_COUNT] = {
    "Chains",     "Pinned",    "Cores",          "ISRs",    "Tasks",       "Semaphores",
    "Queues",     "OS events", "User intervals", "Signals", "Stimuli",     "Runnables",
    "Schedulers", "Memory",    "System",         "Other",   "Only in old",
};

RowKey row_list_key(Rows *rows, const Entity *entity)
{
    if (entity->id > rows->entity_keys.count)
        return 0;
    RowKey *key = &rows->entity_keys.items[entity->id - 1];
    if (*key == 0) {
        Buffer text = {0};
        catalog_key(rows->built_for.trace, entity, &text);
        *key = row_marks_key(&rows->marks, buffer_text(&text));
        buffer_free(&text);
    }
    return *key;
}

RowKey row_list_group_key(RowMarks *marks, RowGroup group)
{
    return row_marks_key(marks, text_short("group %s", ROWS_GROUP_NAMES[group]).text);
}

RowGroup row_list_group_of(const Entity *entity)
{
    static const RowGroup GROUPS[KIND_COUNT] = {
        [KIND_CORE] = GROUP_CORES,         [KIND_ECU] = GROUP_CORES,
        [KIND_PROCESSOR] = GROUP_CORES,    [KIND_ISR] = GROUP_ISRS,
        [KIND_TASK] = GROUP_TASKS,         [KIND_CALL] = GROUP_TASKS,
        [KIND_RUNNABLE] = GROUP_RUNNABLES, [KIND_SEMAPHORE] = GROUP_SEMAPHORES,
        [KIND_QUEUE] = GROUP_QUEUES,       [KIND_OS_EVENT] = GROUP_OS_EVENTS,
        [KIND_INTERVAL] = GROUP_INTERVALS, [KIND_SIGNAL] = GROUP_SIGNALS,
        [KIND_STIMULUS] = GROUP_STIMULI,   [KIND_SCHEDULER] = GROUP_SCHEDULERS,
        [KIND_MEMORY] = GROUP_MEMORY,      [KIND_SYSTEM] = GROUP_SYSTEM,
        [KIND_OTHER] = GROUP_OTHER,
    };
    return GROUPS[entity->kind];
}

Row row_list_single(Rows *rows, const Entity *entity)
{
    const RowKey key = row_list_key(rows, entity);
    const int lines = rows->built_for.height;
    const bool is_tall =
        key != 0 && key == rows->staging.tall && lines >= ROWS_LEAST_LINES_FOR_TALL;
    return (Row){
        .entity = entity,
        .group = row_list_group_of(entity),
        .key = key,
        .depth = 1,
        .is_paired = rows->built_for.pairing != NULL && !entity_holds_cores(entity),
        .height =
            is_tall ? CLAMP(lines * 2 / 5, LEAST_TALL_LINES + (lines > 10), MOST_TALL_LINES) : 1};
}
