/* Places that the user has named by a letter or a digit. */
#ifndef BTFTOP_VIEW_BOOKMARKS_H
#define BTFTOP_VIEW_BOOKMARKS_H

#include "view/location.h"

typedef struct {
    bool is_set;
    bool is_foreign; /* it was set in another trace that had this path */
    Place place;
    Buffer note;
} Bookmark;

enum { BOOKMARK_SLOTS = 128 };

/* All zeros is none. */
typedef struct {
    Bookmark by_letter[BOOKMARK_SLOTS];
} Bookmarks;

bool bookmarks_is_letter(uint32_t character);
bool bookmarks_lies_in(const Bookmark *bookmark, TimeRange span);
void bookmarks_free(Bookmarks *bookmarks);

#endif
