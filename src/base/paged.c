#include "base/paged.h"

#include <stdbool.h>
#include <string.h>

static bool is_zero_or_power_of_two(size_t value)
{
    return (value & (value - 1)) == 0;
}

static void add_page(PagedArray *array, Arena *arena, size_t page, size_t item_size)
{
    uint8_t **pages = array->pages;
    if (is_zero_or_power_of_two(page)) {
        uint8_t **grown = arena_alloc(arena, (page > 0 ? page * 2 : 1) * sizeof *grown);
        if (page > 0)
            memcpy(grown, pages, page * sizeof *grown);
        pages = grown;
    }
    pages[page] = arena_alloc(arena, PAGED_ITEMS_PER_PAGE * item_size);
    atomic_store_explicit(&array->pages, pages, memory_order_release);
}

/* Most entities have few items, and a trace can have many entities. */
static void grow_first_page(PagedArray *array, Arena *arena, size_t count, size_t item_size)
{
    uint8_t **pages = arena_alloc(arena, sizeof *pages);
    pages[0] = arena_alloc(arena, (count > 0 ? count * 2 : 1) * item_size);
    if (count > 0)
        memcpy(pages[0], paged_at(array, 0, item_size), count * item_size);
    atomic_store_explicit(&array->pages, pages, memory_order_release);
}

void paged_push(PagedArray *array, Arena *arena, const void *item, size_t item_size)
{
    const size_t count = paged_count(array);
    if (count < PAGED_ITEMS_PER_PAGE && is_zero_or_power_of_two(count))
        grow_first_page(array, arena, count, item_size);
    else if (count % PAGED_ITEMS_PER_PAGE == 0)
        add_page(array, arena, count / PAGED_ITEMS_PER_PAGE, item_size);
    memcpy(paged_at(array, count, item_size), item, item_size);
    atomic_store_explicit(&array->count, count + 1, memory_order_release);
}

void paged_extend(PagedArray *array, Arena *arena, size_t count, size_t item_size)
{
    const size_t old_count = paged_count(array);
    if (count <= old_count)
        return;
    size_t page = (old_count + PAGED_ITEMS_PER_PAGE - 1) / PAGED_ITEMS_PER_PAGE;
    for (; page * PAGED_ITEMS_PER_PAGE < count; page++)
        add_page(array, arena, page, item_size);
    atomic_store_explicit(&array->count, count, memory_order_release);
}

void paged_borrow(PagedArray *array, Arena *arena, void *items, size_t count, size_t item_size)
{
    const size_t page_count = (count + PAGED_ITEMS_PER_PAGE - 1) / PAGED_ITEMS_PER_PAGE;
    if (count == 0)
        return;
    uint8_t *const bytes = items;
    uint8_t **pages = arena_alloc(arena, page_count * sizeof *pages);
    for (size_t page = 0; page < page_count; page++)
        pages[page] = bytes + page * PAGED_ITEMS_PER_PAGE * item_size;
    array->pages = pages;
    array->count = count;
}

size_t paged_lower_bound(const PagedArray *array, size_t low, size_t high, int64_t key,
                         size_t item_size)
{
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        const int64_t *leading = paged_at(array, middle, item_size);
        if (*leading < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
