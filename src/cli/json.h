/* Writes JSON, one member a line. A key is NULL inside an array and at the top. */
#ifndef BTFTOP_CLI_JSON_H
#define BTFTOP_CLI_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Set `stream`; the rest starts as zeros. */
typedef struct {
    FILE *stream;
    int depth;
    int inline_depth; /* from this depth on, members share a line; 0 if none do */
    bool has_member;
} Json;

/* `bracket` is { or [. */
void json_open(Json *json, const char *key, char bracket);
/* An object on one line. */
void json_open_inline(Json *json, const char *key);
void json_close(Json *json, char bracket);

/* A NULL string and a number that is not finite are written as null. */
void json_string(Json *json, const char *key, const char *value);
void json_integer(Json *json, const char *key, int64_t value);
void json_number(Json *json, const char *key, double value);
void json_boolean(Json *json, const char *key, bool value);

#endif
