#include "base/clean_up.h"

#include <stdatomic.h>
#include <stddef.h>

static _Atomic(void (*)(void)) chosen;

void clean_up_set(void (*clean_up)(void))
{
    chosen = clean_up;
}

void clean_up_run(void)
{
    void (*clean_up)(void) = chosen;
    if (clean_up != NULL)
        clean_up();
}
