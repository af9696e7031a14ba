#include "query/rules/rule_syntax.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"
#include "base/text_file.h"

static const char GAP[] = "...";
static const char DEADLINE_CONDITION[] = "response <= ";

/* The figures that belong to no metric, and what their limits are. */
static const ValueKind SCALARS[COLUMN_SAMPLES] = {
    [COLUMN_LOAD] = VALUE_SHARE,
    [COLUMN_PEAK_LOAD] = VALUE_SHARE,
    [COLUMN_RISK] = VALUE_SHARE,
    [COLUMN_PERIOD] = VALUE_TIME,
    [COLUMN_SLACK] = VALUE_TIME,
    [COLUMN_JITTER] = VALUE_TIME,
    [COLUMN_OVERRUNS] = VALUE_COUNT,
    [COLUMN_UNFINISHED] = VALUE_COUNT,
    [COLUMN_BUSY] = VALUE_TIME,
    [COLUMN_SWITCHES] = VALUE_COUNT,
    [COLUMN_OS_OVERHEAD] = VALUE_TIME,
    [COLUMN_JOBS] = VALUE_COUNT,
    [COLUMN_PREEMPTIONS] = VALUE_COUNT,
    [COLUMN_MIGRATIONS] = VALUE_COUNT,
    [COLUMN_BOOSTS] = VALUE_COUNT,
    [COLUMN_BOOST_TIME] = VALUE_TIME,
    [COLUMN_MISSES] = VALUE_COUNT,
    [COLUMN_CONTENTIONS] = VALUE_COUNT,
    [COLUMN_WRITES] = VALUE_COUNT,
    [COLUMN_READS] = VALUE_COUNT,
    [COLUMN_LOST_WRITES] = VALUE_COUNT,
    [COLUMN_ACTIVATIONS] = VALUE_COUNT,
    [COLUMN_LOST_ACTIVATIONS] = VALUE_COUNT,
    [COLUMN_MIGRATIONS_IN_JOBS] = VALUE_COUNT,
    [COLUMN_MIGRATIONS_BETWEEN_JOBS] = VALUE_COUNT,
    [COLUMN_LATENESS] = VALUE_TIME,
};

ValueKind rule_syntax_limit_kind(Column column)
{
    return column < COLUMN_SAMPLES    ? SCALARS[column]
           : column == COLUMN_SAMPLES ? VALUE_COUNT
                                      : VALUE_TIME;
}

void rule_syntax_list_metrics(RuleWords *words)
{
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        VECTOR_PUSH(words, METRIC_KEYS[metric]);
    for (Column column = 0; column < COLUMN_SAMPLES; column++)
        if (SCALARS[column] != VALUE_UNKNOWN)
            VECTOR_PUSH(words, columns_key(column));
}

void rule_syntax_list_statistics(RuleWords *words)
{
    for (Column column = COLUMN_SAMPLES; column < COLUMN_COUNT; column++)
        VECTOR_PUSH(words, columns_key(column));
}

static const char *find(Span text, const char *part)
{
    return memmem(text.start, text.length, part, strlen(part));
}

static Span before(Span text, const char *end)
{
    return span_trim((Span){text.start, end - text.start});
}

static Span after(Span text, const char *start)
{
    return span_trim(span_skip(text, start - text.start));
}

static bool refuse_chain(const RuleReader *reader, Span text, const char *cause)
{
    buffer_printf(reader->error, "bad chain '%s': %s; expected [NAME =] A > B > C, or A > ... > C",
                  text_excerpt(text).text, cause);
    return false;
}

bool rule_syntax_chain(const RuleReader *reader, Span text)
{
    /* With spaces around the signs, a name may hold them. */
    const char *arrow = find(text, " > ") != NULL ? " > " : ">";
    const char *first_arrow = find(text, arrow);
    const char *equals = find(text, " = ") != NULL ? find(text, " = ") + 1
                         : first_arrow != NULL     ? find(before(text, first_arrow), "=")
                                                   : NULL;
    MemberName members[CHAIN_MOST_MEMBERS];
    ChainRule chain = {.members = members, .origin = reader->origin, .place = reader->place};
    Span rest = equals != NULL ? after(text, equals + 1) : span_trim(text);
    if (equals != NULL && before(text, equals).length == 0)
        return refuse_chain(reader, text, "its name is empty");
    for (bool is_last = false; !is_last;) {
        const char *end = find(rest, arrow);
        const Span name = end != NULL ? before(rest, end) : span_trim(rest);
        const bool is_gap = span_is(name, GAP) || span_is(name, "…");
        is_last = end == NULL;
        if (name.length == 0)
            return refuse_chain(reader, text, "a member is missing");
        if (chain.member_count == CHAIN_MOST_MEMBERS)
            return refuse_chain(reader, text,
                                text_short("it has more than %d members", CHAIN_MOST_MEMBERS).text);
        if (is_gap &&
            (is_last || chain.member_count == 0 || members[chain.member_count - 1].name == NULL))
            return refuse_chain(reader, text, "... needs a name on each side");
        members[chain.member_count++] =
            (MemberName){.name = is_gap ? NULL : rules_keep(reader->rules, name)};
        rest = end != NULL ? span_skip(rest, end + strlen(arrow) - rest.start) : rest;
    }
    if (chain.member_count < 2)
        return refuse_chain(reader, text, "it has only one member");
    Buffer unnamed = {0};
    rules_add_members_text(&chain, &unnamed);
    chain.name =
        rules_keep(reader->rules, equals != NULL ? before(text, equals) : buffer_span(&unnamed));
    buffer_free(&unnamed);
    const size_t earlier = rules_find_chain(reader->rules, chain.name);
    if (equals != NULL && earlier != SIZE_MAX && reader->origin == ORIGIN_TYPED) {
        buffer_printf(reader->error,
                      "two chains are called '%s'; expected a name of its own for each",
                      chain.name);
        return false;
    }
    rules_add_chain(reader->rules, chain);
    return true;
}

static Span take_last_word(Span *text)
{
    size_t start = text->length;
    while (start > 0 && text->start[start - 1] != ' ' && text->start[start - 1] != '\t')
        start--;
    const Span word = span_skip(*text, start);
    *text = span_trim((Span){text->start, start});
    return word;
}

/* The last "<=" or ">="; NULL if there is none. */
static const char *find_comparison(Span text)
{
    for (size_t i = text.length; i-- > 1;)
        if (text.start[i] == '=' && (text.start[i - 1] == '<' || text.start[i - 1] == '>'))
            return text.start + i - 1;
    return NULL;
}

static Column find_column(Span word, Column first, Column end)
{
    for (Column column = first; column < end; column++)
        if (rule_syntax_limit_kind(column) != VALUE_UNKNOWN && span_is(word, columns_key(column)))
            return column;
    return COLUMN_EVERY;
}

static void refuse_metric(const RuleReader *reader, Span word, bool may_be_statistic)
{
    Spelling spelling = {.typed = word};
    RuleWords words = {0};
    (may_be_statistic ? rule_syntax_list_statistics : rule_syntax_list_metrics)(&words);
    for (size_t i = 0; i < words.count; i++)
        spelling_offer(&spelling, words.items[i]);
    buffer_printf(reader->error, "no %s '%s'", may_be_statistic ? "statistic" : "metric",
                  text_excerpt(word).text);
    spelling_add_hint(&spelling, "", reader->error);
    buffer_add_string(reader->error, "; expected ");
    buffer_add_choices(reader->error, words.items, words.count);
    VECTOR_FREE(&words);
}

/* Leaves the glob in `head`. */
static bool take_metric(const RuleReader *reader, Span *head, Requirement *requirement)
{
    Span word = take_last_word(head);
    const Column statistic = find_column(word, COLUMN_SAMPLES, COLUMN_COUNT);
    if (statistic != COLUMN_EVERY)
        word = take_last_word(head);
    const Column scalar = find_column(word, COLUMN_NAME, COLUMN_SAMPLES);
    requirement->metric = span_choose(word, METRIC_KEYS, METRIC_COUNT);
    requirement->column = scalar != COLUMN_EVERY ? scalar : statistic;
    Span rest = *head;
    if (requirement->metric == METRIC_COUNT && scalar == COLUMN_EVERY)
        refuse_metric(reader, word,
                      statistic == COLUMN_EVERY && span_choose(take_last_word(&rest), METRIC_KEYS,
                                                               METRIC_COUNT) != METRIC_COUNT);
    else if (scalar != COLUMN_EVERY && statistic != COLUMN_EVERY)
        buffer_printf(reader->error, "%s is a single figure; expected no statistic after it",
                      columns_key(scalar));
    else if (head->length == 0)
        buffer_add_string(reader->error, "expected a name or a glob before the metric");
    else
        requirement->metric_name =
            scalar != COLUMN_EVERY ? columns_key(scalar) : METRIC_KEYS[requirement->metric];
    return requirement->metric_name != NULL;
}

static bool parse_share(Span text, double *share)
{
    const bool is_percent = text.length > 0 && text.start[text.length - 1] == '%';
    const ShortText digits = text_excerpt(span_trim((Span){text.start, text.length - is_percent}));
    /* Dividing by 100 would round twice, and put 33.3% below 333 of 1,000. */
    const ShortText number = text_short("%s%s", digits.text, is_percent ? "e-2" : "");
    char *end = NULL;
    *share = strtod(number.text, &end);
    /* A bare 80 is far more likely a slip than 8,000%. */
    return end != number.text && *end == '\0' &&
           strspn(digits.text, "0123456789.") == strlen(digits.text) && (is_percent || *share <= 1);
}

static bool take_limit(const RuleReader *reader, Span text, Requirement *requirement)
{
    const ValueKind kind = rule_syntax_limit_kind(requirement->column);
    const bool may_be_negative = requirement->metric == METRIC_END_TO_START ||
                                 requirement->column == COLUMN_SLACK ||
                                 requirement->column == COLUMN_LATENESS;
    int64_t count = 0;
    const bool is_valid = kind == VALUE_SHARE ? parse_share(text, &requirement->number)
                          : kind == VALUE_COUNT
                              ? span_to_integer(text, &count) && count >= 0
                              : times_parse(text_excerpt(text).text, &requirement->time) &&
                                    (requirement->time.digits >= 0 || may_be_negative);
    if (kind == VALUE_COUNT)
        requirement->number = count;
    if (!is_valid)
        buffer_printf(reader->error, "bad limit '%s'; expected %s", text_excerpt(text).text,
                      kind == VALUE_SHARE   ? "a share such as 80% or 0.8"
                      : kind == VALUE_COUNT ? "a whole number"
                                            : TIME_SYNTAX);
    return is_valid;
}

bool rule_syntax_requirement(const RuleReader *reader, Span text)
{
    const char *comparison = find_comparison(text);
    const size_t error_length = reader->error->length;
    buffer_printf(reader->error, "bad requirement '%s': ", text_excerpt(text).text);
    if (comparison == NULL) {
        buffer_add_string(reader->error, "expected GLOB METRIC [STATISTIC] <= LIMIT or >= LIMIT, "
                                         "as in 'Task_* response <= 5ms'");
        return false;
    }
    Span head = before(text, comparison);
    const Span limit = after(text, comparison + 2);
    Requirement requirement = {
        .place = reader->place, .origin = reader->origin, .is_upper = comparison[0] == '<'};
    if (!take_metric(reader, &head, &requirement) || !take_limit(reader, limit, &requirement))
        return false;
    buffer_truncate(reader->error, error_length);
    const bool has_statistic =
        requirement.column >= COLUMN_SAMPLES && requirement.column != COLUMN_EVERY;
    requirement.pattern = rules_keep(reader->rules, head);
    requirement.condition =
        rules_print(reader->rules, "%s%s%s %c= %s", requirement.metric_name,
                    has_statistic ? " " : "", has_statistic ? columns_key(requirement.column) : "",
                    comparison[0], text_excerpt(limit).text);
    rules_add_requirement(reader->rules, requirement);
    return true;
}

static bool parse_deadline(const RuleReader *reader, Span text, bool may_lift)
{
    const char *equals = memrchr(text.start, '=', text.length);
    const Span pattern = before(text, equals != NULL ? equals : text.start);
    const Span limit = after(text, equals != NULL ? equals + 1 : text.start);
    const bool lifts = may_lift && (limit.length == 0 || span_is(limit, "none"));
    Requirement deadline = {.metric_name = METRIC_KEYS[METRIC_RESPONSE],
                            .place = reader->place,
                            .origin = reader->origin,
                            .metric = METRIC_RESPONSE,
                            .column = COLUMN_EVERY,
                            .is_upper = true,
                            .is_deadline = true};
    if (pattern.length == 0 || (!lifts && (!times_parse(text_excerpt(limit).text, &deadline.time) ||
                                           deadline.time.digits < 0))) {
        buffer_printf(reader->error,
                      "bad deadline '%s': expected GLOB=TIME, as in 'TASK_*=5ms', where a time "
                      "is " TIME_SYNTAX,
                      text_excerpt(text).text);
        return false;
    }
    deadline.pattern = rules_keep(reader->rules, pattern);
    deadline.condition = rules_print(reader->rules, "%s%s", DEADLINE_CONDITION,
                                     lifts ? "none" : text_excerpt(limit).text);
    rules_add_requirement(reader->rules, deadline);
    return true;
}

/* On a command line, "X=" is a variable that was not set, and must not open the gate. */
bool rule_syntax_deadline(const RuleReader *reader, Span text)
{
    return parse_deadline(reader, text, false);
}

bool rule_syntax_liftable_deadline(const RuleReader *reader, Span text)
{
    return parse_deadline(reader, text, true);
}

bool rule_syntax_line(const RuleReader *reader, Span text)
{
    Span rest = text;
    const Span word = span_take_word(&rest);
    if (find_comparison(text) == NULL && span_is(word, "chain"))
        return rule_syntax_chain(reader, rest);
    if (find_comparison(text) == NULL && span_is(word, "deadline"))
        return parse_deadline(reader, rest, true);
    return rule_syntax_requirement(reader, text);
}

/* In a requirements file, a # within a word is part of a name. */
static Span without_comment(Span line, bool ends_words)
{
    for (size_t i = 0; i < line.length; i++)
        if (line.start[i] == '#' &&
            (ends_words || i == 0 || line.start[i - 1] == ' ' || line.start[i - 1] == '\t'))
            line.length = i;
    return span_trim(line);
}

static bool add_lines(Rules *rules, const char *path, Span text, bool has_only_deadlines,
                      Buffer *error)
{
    Buffer cause = {0};
    bool has_any = false;
    bool is_valid = true;
    for (int number = 1; text.length > 0 && is_valid; number++) {
        const Span line = without_comment(span_take_line(&text), has_only_deadlines);
        if (line.length == 0)
            continue;
        const RuleReader reader = {rules, ORIGIN_TYPED, &cause,
                                   rules_print(rules, "%s:%d", path, number)};
        has_any = true;
        is_valid = (has_only_deadlines ? rule_syntax_deadline : rule_syntax_line)(&reader, line);
        if (!is_valid)
            buffer_printf(error, "%s: %s", reader.place, buffer_text(&cause));
    }
    /* An empty gate would pass everything. */
    if (!has_any)
        buffer_printf(error,
                      has_only_deadlines
                          ? "%s: no deadline in it: expected lines such as TASK_20MS=5ms"
                          : "%s: no rule in it: expected lines such as 'Task_* response <= 5ms'",
                      path);
    buffer_free(&cause);
    return has_any && is_valid;
}

bool rule_syntax_load(Rules *rules, const char *path, bool has_only_deadlines, Buffer *error)
{
    Buffer text = {0};
    const bool readable = text_file_read(path, &text);
    if (!readable)
        buffer_printf(error, "%s: %s", path, strerror(errno));
    const bool valid =
        readable && add_lines(rules, path, buffer_span(&text), has_only_deadlines, error);
    buffer_free(&text);
    return valid;
}

void rule_syntax_write_chain(const ChainRule *chain, Buffer *line)
{
    Buffer members = {0};
    rules_add_members_text(chain, &members);
    const bool is_named = strcmp(chain->name, buffer_text(&members)) != 0;
    buffer_printf(line, "chain %s%s%s", is_named ? chain->name : "", is_named ? " = " : "",
                  buffer_text(&members));
    buffer_free(&members);
}

void rule_syntax_write_requirement(const Requirement *requirement, Buffer *line)
{
    if (requirement->is_deadline)
        buffer_printf(line, "deadline %s=%s", requirement->pattern,
                      requirement->condition + strlen(DEADLINE_CONDITION));
    else
        buffer_add_string(line, requirement->text);
}
