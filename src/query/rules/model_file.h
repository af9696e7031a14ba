/* Streams a model's file through expat. */
#ifndef BTFTOP_QUERY_RULES_MODEL_FILE_H
#define BTFTOP_QUERY_RULES_MODEL_FILE_H

#include <stdio.h>

#include "query/rules/model.h"

/* These two add to the model, or return false and a sentence with the file and line. */
bool model_file_load(Model *model, Rules *rules, const char *path, Buffer *error);
bool model_file_read(Model *model, Rules *rules, const char *path, FILE *stream, Buffer *error);

#endif
