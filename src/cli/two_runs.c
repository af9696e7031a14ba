#include "cli/two_runs.h"

#include <inttypes.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/restart.h"
#include "query/rules/rule_syntax.h"

enum { LOOK_INTERVAL_MS = 2 };

/* Reads only up to the first event, after which the unit cannot change. */
static bool find_unit(const Arguments *arguments, const char *path, TimeUnit *unit)
{
    LoadedTrace loaded;
    struct stat file;
    if (strcmp(path, "-") == 0 || (stat(path, &file) == 0 && S_ISFIFO(file.st_mode))) {
        subcommands_complain("%s: two runs are each opened twice, so neither can be a pipe", path);
        return false;
    }
    if (!subcommands_start(arguments, path, LOAD_LAZILY, &loaded))
        return false;
    while (indexer_status(loaded.indexer).state == INDEX_RUNNING &&
           trace_event_count(indexer_trace(loaded.indexer)) == 0)
        poll(NULL, 0, LOOK_INTERVAL_MS);
    *unit = trace_unit(indexer_trace(loaded.indexer));
    indexer_free(loaded.indexer);
    restart_forbid();
    return true;
}

static bool needs_unit(TimeSpec time)
{
    return time.given && !time.has_unit && time.digits != 0;
}

bool two_runs_check_units(const Arguments *arguments, TimeUnit old, TimeUnit new)
{
    for (size_t i = 0; i < arguments->rules.requirements.count && old != new; i++) {
        const Requirement *rule = &arguments->rules.requirements.items[i];
        if (rule_syntax_limit_kind(rule->column) != VALUE_TIME || !needs_unit(rule->time))
            continue;
        subcommands_complain("%s%sthe limit of '%s' needs a unit, such as %" PRId64
                             "%s: the old run counts in %s and the new one in %s",
                             rule->place != NULL ? rule->place : "",
                             rule->place != NULL ? ": " : "", rule->text, rule->time.digits,
                             times_unit_name(old), times_unit_name(old), times_unit_name(new));
        return false;
    }
    return true;
}

bool two_runs_settle_unit(Arguments *arguments)
{
    TimeUnit old = UNIT_S;
    TimeUnit new = UNIT_S;
    if (arguments->index.follow) {
        subcommands_complain("--follow takes one trace");
        return false;
    }
    if (!find_unit(arguments, arguments->traces[0], &old) ||
        !find_unit(arguments, arguments->traces[1], &new))
        return false;
    arguments->index.has_common_unit = true;
    arguments->index.common_unit = MIN(old, new);
    return true;
}
