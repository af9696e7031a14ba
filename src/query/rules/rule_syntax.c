#include "query/rules/rule_syntax.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"
#include "base/text_file.h"
#include "query/rules/deadline_sheet.h"
#include "query/rules/typed_text.h"

enum { LONGEST_BLANK = 3 };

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

bool rule_syntax_may_be_negative(const Requirement *requirement)
{
    return requirement->metric == METRIC_END_TO_START || requirement->column == COLUMN_SLACK ||
           requirement->column == COLUMN_LATENESS;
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
    return typed_text_trim((Span){text.start, end - text.start});
}

static Span after(Span text, const char *start)
{
    return typed_text_trim(span_skip(text, start - text.start));
}

/* A no-break space within a name may be the trace's own, or stand for a plain one. */
static Aliases plain_alias(Rules *rules, Span name)
{
    Buffer plain = {0};
    typed_text_add_plain(name, &plain);
    const Aliases aliases =
        span_equal(name, buffer_span(&plain))
            ? (Aliases){0}
            : rules_keep_aliases(rules, &(const char *){rules_keep(rules, buffer_span(&plain))}, 1);
    buffer_free(&plain);
    return aliases;
}

/* Gives the limit as the parsers of numbers take it, or returns false and the cause. */
static bool make_plain(Span limit, ShortText *plain, Buffer *error)
{
    Buffer number = {0};
    const bool is_clear = typed_text_add_number(limit, &number);
    *plain = text_excerpt(buffer_span(&number));
    buffer_free(&number);
    if (!is_clear)
        typed_text_add_ambiguity(limit, ',', error);
    return is_clear;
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
    Span rest = equals != NULL ? after(text, equals + 1) : typed_text_trim(text);
    if (equals != NULL && before(text, equals).length == 0)
        return refuse_chain(reader, text, "its name is empty");
    for (bool is_last = false; !is_last;) {
        const char *end = find(rest, arrow);
        const Span name = end != NULL ? before(rest, end) : typed_text_trim(rest);
        const bool is_gap = span_is(name, GAP) || span_is(name, "…");
        is_last = end == NULL;
        if (name.length == 0)
            return refuse_chain(reader, text, "a member is missing");
        if (chain.member_count == CHAIN_MOST_MEMBERS)
            return refuse_chain(reader, text,
                                text_short("it has more than %d members", CHAIN_MOST_MEMBERS).text);
        if (is_gap && (is_last || chain.member_count == 0 ||
                       members[chain.member_count - 1].name.text == NULL))
            return refuse_chain(reader, text, "... needs a name on each side");
        members[chain.member_count++] =
            (MemberName){.name = {is_gap ? NULL : rules_keep(reader->rules, name),
                                  plain_alias(reader->rules, name), 0}};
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

typedef struct {
    const char *start, *end; /* NULL if there is none */
    bool is_upper;
} Comparison;

static Comparison comparison_at(Span text)
{
    static const struct {
        const char *text;
        bool is_upper;
    } SIGNS[] = {{"<=", true}, {">=", false}, {"≤", true}, {"≥", false}, {"⩽", true}, {"⩾", false}};
    for (size_t i = 0; i < COUNT_OF(SIGNS); i++)
        if (span_starts_with(text, SIGNS[i].text))
            return (Comparison){text.start, text.start + strlen(SIGNS[i].text), SIGNS[i].is_upper};
    return (Comparison){0};
}

/* The last one, since a name may hold such signs. */
static Comparison find_comparison(Span text)
{
    Comparison found = {0};
    for (size_t i = text.length; i-- > 0 && found.start == NULL;)
        found = comparison_at(span_skip(text, i));
    return found;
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
    Span word = typed_text_take_last_word(head);
    const Column statistic = find_column(word, COLUMN_SAMPLES, COLUMN_COUNT);
    if (statistic != COLUMN_EVERY)
        word = typed_text_take_last_word(head);
    const Column scalar = find_column(word, COLUMN_NAME, COLUMN_SAMPLES);
    requirement->metric = span_choose(word, METRIC_KEYS, METRIC_COUNT);
    requirement->column = scalar != COLUMN_EVERY ? scalar : statistic;
    Span rest = *head;
    if (requirement->metric == METRIC_COUNT && scalar == COLUMN_EVERY)
        refuse_metric(reader, word,
                      statistic == COLUMN_EVERY &&
                          span_choose(typed_text_take_last_word(&rest), METRIC_KEYS,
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
    const ShortText digits =
        text_excerpt(typed_text_trim((Span){text.start, text.length - is_percent}));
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
    int64_t count = 0;
    const bool is_valid =
        kind == VALUE_SHARE ? parse_share(text, &requirement->number)
        : kind == VALUE_COUNT
            ? span_to_integer(text, &count) && count >= 0
            : times_parse(text_excerpt(text).text, &requirement->time) &&
                  (requirement->time.digits >= 0 || rule_syntax_may_be_negative(requirement));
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
    const Comparison comparison = find_comparison(text);
    const size_t error_length = reader->error->length;
    buffer_printf(reader->error, "bad requirement '%s': ", text_excerpt(text).text);
    if (comparison.start == NULL) {
        buffer_add_string(reader->error, "expected GLOB METRIC [STATISTIC] <= LIMIT or >= LIMIT, "
                                         "as in 'Task_* response <= 5ms'");
        return false;
    }
    Span head = before(text, comparison.start);
    ShortText limit;
    Requirement requirement = {
        .place = reader->place, .origin = reader->origin, .is_upper = comparison.is_upper};
    if (!take_metric(reader, &head, &requirement) ||
        !make_plain(after(text, comparison.end), &limit, reader->error) ||
        !take_limit(reader, span_of(limit.text), &requirement))
        return false;
    buffer_truncate(reader->error, error_length);
    const bool has_statistic =
        requirement.column >= COLUMN_SAMPLES && requirement.column != COLUMN_EVERY;
    requirement.pattern = rules_keep(reader->rules, head);
    requirement.aliases = plain_alias(reader->rules, head);
    requirement.condition =
        rules_print(reader->rules, "%s%s%s %c= %s", requirement.metric_name,
                    has_statistic ? " " : "", has_statistic ? columns_key(requirement.column) : "",
                    comparison.is_upper ? '<' : '>', limit.text);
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
    const size_t error_length = reader->error->length;
    ShortText plain;
    buffer_printf(reader->error, "bad deadline '%s': ", text_excerpt(text).text);
    if (!make_plain(limit, &plain, reader->error))
        return false;
    if (pattern.length == 0 ||
        (!lifts && (!times_parse(plain.text, &deadline.time) || deadline.time.digits < 0))) {
        buffer_add_string(reader->error,
                          "expected GLOB=TIME, as in 'TASK_*=5ms', where a time is " TIME_SYNTAX);
        return false;
    }
    buffer_truncate(reader->error, error_length);
    deadline.aliases = plain_alias(reader->rules, pattern);
    deadline.pattern = rules_keep(reader->rules, pattern);
    deadline.condition =
        rules_print(reader->rules, "%s%s", DEADLINE_CONDITION, lifts ? "none" : plain.text);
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

/* Whether the text begins with that word and a blank. If so, `rest` gets what follows. */
static bool take_keyword(Span text, const char *word, Span *rest)
{
    if (!span_starts_with(text, word))
        return false;
    const Span following = span_skip(text, strlen(word));
    *rest = typed_text_trim(following);
    return following.length == 0 || rest->start > following.start;
}

/* The names in a chain or a deadline may hold "<=" too, but then no metric comes before it. */
static bool has_condition(Span text)
{
    const Comparison comparison = find_comparison(text);
    Span head = before(text, comparison.start != NULL ? comparison.start : text.start);
    const Span word = typed_text_take_last_word(&head);
    return span_choose(word, METRIC_KEYS, METRIC_COUNT) != METRIC_COUNT ||
           find_column(word, COLUMN_NAME, COLUMN_COUNT) != COLUMN_EVERY;
}

bool rule_syntax_line(const RuleReader *reader, Span text)
{
    Span rest;
    text = typed_text_trim(text);
    if (take_keyword(text, "chain", &rest) && !has_condition(text))
        return rule_syntax_chain(reader, rest);
    if (take_keyword(text, "deadline", &rest) && !has_condition(text))
        return parse_deadline(reader, rest, true);
    return rule_syntax_requirement(reader, text);
}

static bool begins_word(Span line, size_t place)
{
    const Span head =
        typed_text_trim(span_skip((Span){line.start, place}, place - MIN(place, LONGEST_BLANK)));
    return head.length == 0 || head.start + head.length < line.start + place;
}

/*
 * A # begins a comment, unless it is within a word, after a backslash, or in a rule that has not
 * come to its sign yet, as in "Job #2 net <= 1ms".
 */
static void take_rule(Span line, Buffer *rule)
{
    bool has_sign = false;
    line = typed_text_trim(line);
    buffer_truncate(rule, 0);
    for (size_t i = 0; i < line.length; i++) {
        if (line.start[i] == '#' && (i == 0 || (has_sign && begins_word(line, i))))
            return;
        has_sign |= line.start[i] == '=' || line.start[i] == '>' ||
                    comparison_at(span_skip(line, i)).start != NULL;
        i += span_starts_with(span_skip(line, i), "\\#");
        buffer_add_byte(rule, line.start[i]);
    }
}

void rule_syntax_add_to_file(const char *rule, Buffer *file)
{
    const Span text = span_of(rule);
    for (size_t i = 0; i < text.length; i++) {
        if (rule[i] == '#' && (begins_word(text, i) || rule[i - 1] == '\\'))
            buffer_add_byte(file, '\\');
        buffer_add_byte(file, rule[i]);
    }
    buffer_add_byte(file, '\n');
}

static bool add_lines(Rules *rules, const char *path, Span text, bool has_only_deadlines,
                      Buffer *error)
{
    const DeadlineSheet sheet =
        has_only_deadlines ? deadline_sheet_survey(text) : (DeadlineSheet){0};
    Buffer rule = {0};
    Buffer cause = {0};
    bool has_any = false;
    bool is_valid = true;
    for (int number = 1; text.length > 0 && is_valid; number++) {
        const Span line = span_take_line(&text);
        if (has_only_deadlines)
            is_valid = deadline_sheet_take(&sheet, line, number, &rule, &cause);
        else
            take_rule(line, &rule);
        if (is_valid && rule.length == 0)
            continue;
        const RuleReader reader = {rules, ORIGIN_TYPED, &cause,
                                   rules_print(rules, "%s:%d", path, number)};
        has_any = true;
        is_valid = is_valid && (has_only_deadlines ? rule_syntax_deadline : rule_syntax_line)(
                                   &reader, typed_text_trim(buffer_span(&rule)));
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
    buffer_free(&rule);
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
