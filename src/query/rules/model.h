/* Gathers the items of an AMALTHEA model from its files, and turns them into rules. */
#ifndef BTFTOP_QUERY_RULES_MODEL_H
#define BTFTOP_QUERY_RULES_MODEL_H

#include "query/rules/model_items.h"

/* All zeros is empty. Its texts are kept by the rules that it is read for. */
typedef struct {
    VECTOR(ModelEvent) events;
    VECTOR(ModelChain) chains;
    VECTOR(ModelLimit) limits;
    VECTOR(ModelAllocation) allocations;
    Map own_names; /* for model_note_name() */
    const char *first_path;
} Model;

/* Notes that the model has it, to learn which names are used in several namespaces. */
void model_note_name(Model *model, ModelReference reference);
/* Once all of its files are read: adds its chains, requirements and priorities, and notes. */
void model_apply(const Model *model, Rules *rules);
void model_free(Model *model);

#endif
