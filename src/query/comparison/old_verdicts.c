#include "query/comparison/old_verdicts.h"

#include "base/fingerprint.h"

/* Beside the kinds of entities and chains, for the keys of verdicts. */
enum { KIND_NOBODY = KIND_CHAIN + 1, KIND_ANY };

/* A task and a runnable may share a name, and a deadline and a requirement a text. */
static MapKey key_of(const Verdict *verdict, unsigned kind)
{
    const Requirement *requirement = verdict->requirement;
    return (MapKey){fingerprint_of_text(span_of(verdict->name)) + kind,
                    fingerprint_of_text(span_of(requirement->text)) + requirement->is_deadline};
}

static unsigned kind_of(const Verdict *verdict)
{
    return verdict->entity != NULL  ? verdict->entity->kind
           : verdict->chain != NULL ? KIND_CHAIN
                                    : KIND_NOBODY;
}

Map old_verdicts_number(const Verdicts *old)
{
    Map numbers = {0};
    for (size_t i = 0; i < old->count; i++) {
        map_put(&numbers, key_of(&old->items[i], kind_of(&old->items[i])), i + 1);
        map_put(&numbers, key_of(&old->items[i], KIND_ANY), i + 1);
    }
    return numbers;
}

const Verdict *old_verdicts_find(const Verdicts *old, const Map *numbers, const Verdict *new)
{
    const unsigned kind = kind_of(new);
    uint64_t number = map_get(numbers, key_of(new, kind));
    if (number == 0)
        number = map_get(numbers, key_of(new, kind == KIND_NOBODY ? KIND_ANY : KIND_NOBODY));
    return number != 0 ? &old->items[number - 1] : NULL;
}
