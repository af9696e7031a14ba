#include "view/chain_rows.h"

#include "base/matcher.h"

/* More than this share of the lines, and they start folded. */
enum { ONE_LINE_IN = 3 };

RowKey chain_rows_key(RowMarks *marks, const char *name)
{
    Buffer text = {0};
    buffer_printf(&text, "chain %s", name);
    const RowKey key = row_marks_key(marks, buffer_text(&text));
    buffer_free(&text);
    return key;
}

static void add_chain(Rows *rows, size_t index, RowKey key)
{
    const Chain *chain = &rows->built_for.chains->items[index].chain;
    const bool unfolded =
        key == rows->staging.open_chain || row_marks_has(&rows->marks, key, ROW_UNFOLDED);
    VECTOR_PUSH(&rows->list, (Row){.group = GROUP_CHAINS,
                                   .key = key,
                                   .members = chain->count,
                                   .chain = index,
                                   .depth = 1,
                                   .height = 1,
                                   .unfolded = unfolded,
                                   .is_chain = true});
    for (size_t i = 0; unfolded && i < chain->count; i++) {
        Row member = row_list_single(rows, chain->members[i]);
        member.group = GROUP_CHAINS;
        member.chain = index;
        member.depth = 2;
        VECTOR_PUSH(&rows->list, member);
    }
}

void chain_rows_add(Rows *rows)
{
    const NamedChains *chains = rows->built_for.chains;
    if (chains == NULL || chains->count == 0)
        return;
    Matcher filter;
    const bool has_filter =
        matcher_init(&filter, buffer_text(&rows->filter), NULL) && rows->filter.length > 0;
    const size_t first = rows->list.count;
    const size_t height = MAX(rows->built_for.height, 0);
    Row heading = {.group = GROUP_CHAINS,
                   .key = row_list_group_key(&rows->marks, GROUP_CHAINS),
                   .members = chains->count,
                   .height = 1};
    heading.unfolded = row_marks_has(&rows->marks, heading.key, ROW_UNFOLDED) ||
                       (!row_marks_has(&rows->marks, heading.key, ROW_FOLDED) &&
                        (has_filter || chains->count * ONE_LINE_IN <= height));
    VECTOR_PUSH(&rows->list, heading);
    for (size_t i = 0; i < chains->count; i++) {
        const RowKey key = chain_rows_key(&rows->marks, chains->items[i].name);
        if (key == rows->staging.open_chain || key == rows->staging.guest ||
            (heading.unfolded && !rows->staging.makes_way &&
             (!has_filter || matcher_matches(&filter, chains->items[i].name))))
            add_chain(rows, i, key);
    }
    if (rows->list.count == first + 1 && (heading.unfolded || rows->staging.makes_way))
        rows->list.count = first;
    matcher_free(&filter);
}
