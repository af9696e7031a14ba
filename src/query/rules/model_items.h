/* The items of an AMALTHEA model that btftop needs, as they stand in its files. */
#ifndef BTFTOP_QUERY_RULES_MODEL_ITEMS_H
#define BTFTOP_QUERY_RULES_MODEL_ITEMS_H

#include "query/rules/rules.h"

/* NULL where it is absent. */
typedef struct {
    const char *name, *type; /* the name has its namespaces before it, with slashes */
    const char *own_name;    /* without those */
} ModelReference;

typedef struct {
    const char *value, *unit; /* the first is NULL if there is none */
} ModelTime;

typedef struct {
    const char *name, *type;
    const char *kind; /* such as "terminate"; may be NULL */
    ModelReference entity;
    ModelReference process, runnable, core; /* that it is restricted to */
} ModelEvent;

/* Parts of a chain, also those that only refer to another, are chains with a parent. */
typedef struct {
    const char *name, *place;
    ModelReference stimulus, response, same_as;
    size_t first_part, last_part, next_part; /* numbers from 1; 0 for none */
    bool is_part, is_parallel;
} ModelChain;

/* A requirement or a timing constraint. */
typedef struct {
    const char *name, *place, *type;
    const char *metric;
    ModelReference subject, core;
    ModelTime least, most;
    bool is_lower;
} ModelLimit;

typedef struct {
    ModelReference process;
    const char *priority;
} ModelAllocation;

static inline const char *model_or_unnamed(const char *name)
{
    return name != NULL ? name : "(unnamed)";
}

#endif
