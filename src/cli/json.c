#include "cli/json.h"

#include <inttypes.h>
#include <math.h>

#include "base/quoting.h"

static void begin_member(Json *json, const char *key)
{
    if (json->inline_depth > 0)
        fputs(json->has_member ? ", " : "", json->stream);
    else if (json->depth > 0)
        fprintf(json->stream, "%s\n%*s", json->has_member ? "," : "", 2 * json->depth, "");
    if (key != NULL) {
        quoting_write_json(json->stream, key);
        fputs(": ", json->stream);
    }
    json->has_member = true;
}

void json_open(Json *json, const char *key, char bracket)
{
    begin_member(json, key);
    fputc(bracket, json->stream);
    json->depth++;
    json->has_member = false;
}

void json_open_inline(Json *json, const char *key)
{
    json_open(json, key, '{');
    if (json->inline_depth == 0)
        json->inline_depth = json->depth;
}

void json_close(Json *json, char bracket)
{
    if (json->inline_depth == 0 && json->has_member)
        fprintf(json->stream, "\n%*s", 2 * (json->depth - 1), "");
    if (json->inline_depth == json->depth--)
        json->inline_depth = 0;
    fprintf(json->stream, json->depth == 0 ? "%c\n" : "%c", bracket);
    json->has_member = true;
}

void json_string(Json *json, const char *key, const char *value)
{
    begin_member(json, key);
    if (value != NULL)
        quoting_write_json(json->stream, value);
    else
        fputs("null", json->stream);
}

void json_integer(Json *json, const char *key, int64_t value)
{
    begin_member(json, key);
    fprintf(json->stream, "%" PRId64, value);
}

void json_number(Json *json, const char *key, double value)
{
    begin_member(json, key);
    if (isfinite(value))
        fprintf(json->stream, "%.15g", value);
    else
        fputs("null", json->stream);
}

void json_boolean(Json *json, const char *key, bool value)
{
    begin_member(json, key);
    fputs(value ? "true" : "false", json->stream);
}
