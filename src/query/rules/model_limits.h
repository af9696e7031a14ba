/* Turns a model's requirements and timing constraints into btftop's requirements. */
#ifndef BTFTOP_QUERY_RULES_MODEL_LIMITS_H
#define BTFTOP_QUERY_RULES_MODEL_LIMITS_H

#include "query/rules/model_items.h"

/* Adds one for each bound that it has. One that cannot be judged gets an obstacle. */
void model_limits_add(Rules *rules, const ModelLimit *limit, EntityName subject);

#endif
