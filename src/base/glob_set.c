#include "base/glob_set.h"

#include "base/fingerprint.h"
#include "base/text.h"

enum { LONGEST_PREFIX = 63 };
enum { KEY_OF_NAME, KEY_OF_PREFIX };

void glob_set_add(GlobSet *set, const char *pattern, bool is_literal, size_t label)
{
    const size_t plain = strcspn(pattern, "*?[\\");
    const size_t length = MIN(plain, LONGEST_PREFIX);
    const bool is_name = is_literal || pattern[plain] == '\0';
    const MapKey key = is_name
                           ? (MapKey){fingerprint_of_text(span_of(pattern)), KEY_OF_NAME}
                           : (MapKey){fingerprint_of_text((Span){pattern, length}), KEY_OF_PREFIX};
    if (!is_name)
        set->prefix_lengths |= UINT64_C(1) << length;
    VECTOR_PUSH(&set->entries, (GlobEntry){pattern, label, map_get(&set->heads, key)});
    map_put(&set->heads, key, set->entries.count);
}

static void try_entries(const GlobSet *set, MapKey key, const char *text, bool only_exact,
                        GlobSink *sink, void *context)
{
    for (size_t number = map_get(&set->heads, key); number != 0;) {
        const GlobEntry *entry = &set->entries.items[number - 1];
        if (only_exact ? strcmp(entry->pattern, text) == 0
                       : text_matches_glob(entry->pattern, text))
            sink(context, entry->label);
        number = entry->next;
    }
}

void glob_set_find(const GlobSet *set, const char *text, bool only_exact, GlobSink *sink,
                   void *context)
{
    const Span whole = span_of(text);
    if (set->entries.count == 0)
        return;
    try_entries(set, (MapKey){fingerprint_of_text(whole), KEY_OF_NAME}, text, true, sink, context);
    for (size_t length = 0; length <= MIN(whole.length, LONGEST_PREFIX); length++)
        if (set->prefix_lengths & UINT64_C(1) << length)
            try_entries(set, (MapKey){fingerprint_of_text((Span){text, length}), KEY_OF_PREFIX},
                        text, only_exact, sink, context);
}

void glob_set_free(GlobSet *set)
{
    VECTOR_FREE(&set->entries);
    map_free(&set->heads);
    set->prefix_lengths = 0;
}
