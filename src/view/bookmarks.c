#include "view/bookmarks.h"

bool bookmarks_is_letter(uint32_t character)
{
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
           (character >= '0' && character <= '9');
}

bool bookmarks_lies_in(const Bookmark *bookmark, TimeRange span)
{
    return times_contain(span, bookmark->place.viewport.cursor);
}

void bookmarks_free(Bookmarks *bookmarks)
{
    for (size_t i = 0; i < BOOKMARK_SLOTS; i++)
        buffer_free(&bookmarks->by_letter[i].note);
}
