#include "base/paged.h"

#include <stdbool.h>
#include <string.h>

#include "base/search.h"

static bool is_zero_or_power_of_two(size_t value)
{
    return (value & (value - 1)) == 0;
}

static size_t pages_for(size_t count)
{
    return (count + PAGED_ITEMS_PER_PAGE - 1) / PAGED_ITEMS_PER_PAGE;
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
    size_t page = pages_for(old_count);
    for (; page * PAGED_ITEMS_PER_PAGE < count; page++)
        add_page(array, arena, page, item_size);
    atomic_store_explicit(&array->count, count, memory_order_release);
}

void paged_borrow(PagedArray *array, Arena *arena, void *items, size_t count, size_t item_size)
{
    const size_t page_count = pages_for(count);
    if (count == 0)
        return;
    uint8_t *const bytes = items;
    uint8_t **pages = arena_alloc(arena, page_count * sizeof *pages);
    for (size_t page = 0; page < page_count; page++)
        pages[page] = bytes + page * PAGED_ITEMS_PER_PAGE * item_size;
    array->pages = pages;
    array->count = count;
}

static inline int64_t leading_number(const PagedArray *array, size_t index, size_t item_size)
{
    const int64_t *leading = paged_at(array, index, item_size);
    return *leading;
}

size_t paged_lower_bound(const PagedArray *array, size_t low, size_t high, int64_t key,
                         size_t item_size)
{
    SEARCH_FIRST(low, high, i, leading_number(array, i, item_size) < key);
    return low;
}

void *paged_at_in_image(const PagedArray *array, size_t index, size_t item_size)
{
    if (index >= paged_count(array))
        image_report_damage();
    const uint64_t *page =
        image_at(array->image, array->page_offsets + index / PAGED_ITEMS_PER_PAGE * sizeof *page,
                 sizeof *page);
    return image_at(array->image, *page + index % PAGED_ITEMS_PER_PAGE * item_size, item_size);
}

void paged_save(const PagedArray *array, ImageWriter *writer, Buffer *out)
{
    VECTOR(uint64_t) offsets = {0};
    uint8_t *const *pages = array->pages;
    wire_put(out, paged_count(array));
    for (size_t page = 0; page < pages_for(paged_count(array)); page++)
        VECTOR_PUSH(&offsets, image_writer_locate(writer, pages[page]));
    if (offsets.count > 0)
        wire_put(out,
                 image_writer_add(writer, offsets.items, offsets.count * sizeof *offsets.items));
    VECTOR_FREE(&offsets);
}

void paged_load(PagedArray *array, const Image *image, WireReader *in)
{
    const size_t count = wire_get_below(in, image->header.sums);
    if (count == 0)
        return;
    array->image = image;
    array->page_offsets = wire_get_below(in, image->header.sums);
    if (array->page_offsets % sizeof(uint64_t) != 0)
        wire_fail(in);
    atomic_init(&array->count, count);
}
