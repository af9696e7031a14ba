/* What btftop needs of an AMALTHEA model, as it stands in the files. */
#ifndef BTFTOP_QUERY_RULES_MODEL_H
#define BTFTOP_QUERY_RULES_MODEL_H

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

/* All zeros is empty. Its texts are kept by the rules that it is read for. */
typedef struct {
    VECTOR(ModelEvent) events;
    VECTOR(ModelChain) chains;
    VECTOR(ModelLimit) limits;
    VECTOR(ModelAllocation) allocations;
    Map own_names; /* for model_note_name() */
    const char *first_path;
} Model;

static inline const char *model_or_unnamed(const char *name)
{
    return name != NULL ? name : "(unnamed)";
}

/* Notes that the model has it, to learn which names are used in several namespaces. */
void model_note_name(Model *model, ModelReference reference);
/* Once all of its files are read: adds its chains, requirements and priorities, and notes. */
void model_apply(const Model *model, Rules *rules);
void model_free(Model *model);

#endif
