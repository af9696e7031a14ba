/* Takes a model out of the elements of its XML, as they open and close. */
#ifndef BTFTOP_QUERY_RULES_MODEL_ELEMENTS_H
#define BTFTOP_QUERY_RULES_MODEL_ELEMENTS_H

#include "query/rules/model.h"

enum { MODEL_MOST_DEPTH = 100, MODEL_MOST_ITEMS = 200000 };

typedef enum {
    IN_NOTHING, /* that is of use */
    IN_ROOT,
    IN_SOFTWARE,
    IN_EVENT_MODEL,
    IN_CONSTRAINTS,
    IN_MAPPING,
    IN_EVENT,
    IN_CHAIN,
    IN_CHAIN_ITEM,
    IN_LIMIT,
    IN_ALLOCATION,
    IN_PRIORITY,
} ElementContext;

typedef struct {
    ElementContext context;
    size_t index; /* in the model's list for that context */
} OpenElement;

/* Set the first three. */
typedef struct {
    Model *model;
    Rules *rules;
    const char *path;
    OpenElement open[MODEL_MOST_DEPTH];
    size_t depth;
} ModelElements;

/* Takes attribute names and values by turns, up to a NULL. Returns NULL, or why it is refused. */
const char *model_elements_open(ModelElements *elements, const char *name,
                                const char *const *attributes, uint64_t line);
void model_elements_close(ModelElements *elements);

#endif
