#include "view/action.h"

const Action *action_find(const Action *table, Span name)
{
    for (const Action *action = table; action->help != NULL; action++)
        if (action->name != NULL && span_is(name, action->name))
            return action;
    return NULL;
}
