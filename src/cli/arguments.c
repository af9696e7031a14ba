#include "cli/arguments.h"

#include <assert.h>
#include <getopt.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/output_file.h"
#include "base/spelling.h"
#include "base/threads.h"
#include "indexer/clock_wrap.h"
#include "query/diagnosis/diagnosis.h"
#include "query/rules/model_file.h"
#include "query/rules/rule_syntax.h"

enum { FIRST_FLAG_CODE = 256, HELP_COLUMN = 26, LONGEST_FLAG = 24 };

#define FOR(command) (1U << COMMAND_##command)
#define FOR_ALL (~0U)
#define FOR_SCREENS (FOR(VIEW) | FOR(RENDER))
#define FOR_ANSWERS (FOR_ALL & ~FOR(INDEX))
#define FOR_RULES (FOR_ANSWERS & ~FOR(INFO))

static const struct {
    const char *name, *operands, *help;
} COMMANDS[COMMAND_COUNT] = {
    [COMMAND_VIEW] = {"", "TRACE", "the viewer; TRACE may be compressed, - for stdin, or OLD NEW"},
    [COMMAND_INFO] = {"info", "TRACE", "what is in it"},
    [COMMAND_STATS] = {"stats", "TRACE", "loads, response times and the worst jobs"},
    [COMMAND_CHECK] = {"check", "TRACE", "findings, as FILE:LINE: severity: message [code]"},
    [COMMAND_DIAGNOSE] = {"diagnose", "TRACE", "what is wrong with the traced system"},
    [COMMAND_RENDER] = {"render", "TRACE", "the viewer's screen, as text"},
    [COMMAND_EXPORT] = {"export", "TRACE", "a report, a picture, or a range for other programs"},
    [COMMAND_DIFF] = {"diff", "OLD NEW", "compare two runs"},
    [COMMAND_INDEX] = {"index", "TRACE", "write TRACE.btfx, so that it opens at once, at any size"},
};

static const struct {
    const char *name;
    char letter;
    const char *value; /* NULL if it takes none; in brackets if it may be left out */
    unsigned commands;
    const char *help;
} FLAGS[FLAG_COUNT] = {
    [FLAG_FROM] = {"from", 0, "TIME", FOR_ANSWERS & ~FOR(DIFF),
                   "start here: 12.5ms, or an integer in the trace's unit"},
    [FLAG_TO] = {"to", 0, "TIME", FOR_ANSWERS & ~FOR(DIFF), "end here"},
    [FLAG_FORMAT] = {"format", 0, "FORMAT", FOR_ANSWERS & ~FOR_SCREENS,
                     "text, csv, json, junit; html, svg, perfetto, btf, jobs"},
    [FLAG_OUTPUT] = {"output", 'o', "FILE", FOR(EXPORT),
                     "export: write this file, not standard output"},
    [FLAG_DEADLINE] = {"deadline", 0, "GLOB=TIME", FOR_ANSWERS & ~FOR(DIFF),
                       "a longer response time is an error; repeatable"},
    [FLAG_DEADLINE_FILE] = {"deadline-file", 0, "FILE", FOR_ANSWERS & ~FOR(DIFF),
                            "such rules, one a line"},
    [FLAG_CHAIN] = {"chain", 0, "CHAIN", FOR_RULES,
                    "'[NAME =] A > B > C' or 'A > ... > C'; repeatable"},
    [FLAG_REQUIRE] = {"require", 0, "RULE", FOR_RULES,
                      "'GLOB METRIC [STATISTIC] <= LIMIT', or >=; repeatable"},
    [FLAG_REQUIREMENTS] = {"requirements", 0, "FILE", FOR_RULES,
                           "such rules and chains, one a line"},
    [FLAG_MODEL] = {"model", 0, "FILE", FOR_RULES, "those of an AMALTHEA model; repeatable"},
    [FLAG_FAIL_ABOVE] = {"fail-above", 0, "PERCENT", FOR(DIFF),
                         "diff: exit 1 if a worst time or a load grew by more"},
    [FLAG_ALL] = {"all", 0, NULL, FOR(CHECK), "check: list a finding however often it repeats"},
    [FLAG_DIAGNOSE] = {"diagnose", 0, "[=CODE,...]", FOR(CHECK),
                       "check: diagnoses are errors too; all, or these"},
    [FLAG_DIALECT] = {"dialect", 0, "NAME", FOR_ALL, "auto, standard or freertos"},
    [FLAG_IDLE] = {"idle", 0, "GLOB", FOR_ALL, "the idle tasks, or none; repeatable"},
    [FLAG_WRAP] = {"wrap", 0, "BITS|TIME", FOR_ALL, "when the clock wraps; or auto, or none"},
    [FLAG_MEMBER] = {"member", 0, "NAME", FOR_ALL, "which trace of an archive to read"},
    [FLAG_FOLLOW] = {"follow", 'f', NULL, FOR(VIEW), "keep reading as the file grows"},
    [FLAG_MAX_MEMORY] = {"max-memory", 0, "SIZE", FOR_ALL,
                         "such as 500M or 4G; by default half of the machine's"},
    [FLAG_THREADS] = {"threads", 0, "COUNT", FOR_ALL, "for indexing; by default one for each core"},
    [FLAG_NO_INDEX] = {"no-index", 0, NULL, FOR_ANSWERS,
                       "read the trace, even if it has an index file"},
    [FLAG_THEME] = {"theme", 0, "NAME|FILE", FOR_SCREENS | FOR(EXPORT),
                    "dark, light, colorblind, mono or your own"},
    [FLAG_COLORS] = {"colors", 0, "DEPTH", FOR_SCREENS, "auto, 256, 16, 8 or none"},
    [FLAG_GLYPHS] = {"glyphs", 0, "SET", FOR_SCREENS, "auto, full, basic or ascii"},
    [FLAG_CONFIG] = {"config", 0, "FILE", FOR_SCREENS, "instead of ~/.config/btftop/config.ini"},
    [FLAG_NO_MOUSE] = {"no-mouse", 0, NULL, FOR_SCREENS, "leave the mouse to the terminal"},
    [FLAG_NO_STATE] = {"no-state", 0, NULL, FOR_ALL,
                       "neither read nor write bookmarks and the position"},
    [FLAG_SIZE] = {"size", 0, "COLSxROWS", FOR(RENDER) | FOR(EXPORT),
                   "for render 120x40; a picture is as tall as its rows"},
    [FLAG_KEYS] = {"keys", 0, "KEYS", FOR_SCREENS | FOR(EXPORT),
                   "press these first, as in 'pw<Down>:12ms<Enter>'"},
    [FLAG_COLOR] = {"color", 0, NULL, FOR(RENDER), "render: with ANSI colours"},
    [FLAG_HELP] = {"help", 'h', NULL, FOR_ALL, "show this help"},
    [FLAG_VERSION] = {"version", 'V', NULL, FOR_ALL, "show the version"},
};

/* Add a string at each release, with the flags that it brings: see Abbreviation. */
static const char *const RELEASED_FLAGS[] = {
    ("from to format output deadline deadline-file fail-above all dialect follow max-memory "
     "threads theme colors glyphs config no-mouse no-state size keys color help version"),
    ("chain require requirements model diagnose idle wrap member no-index"),
    NULL,
};

static int argument_kind(Flag flag)
{
    return FLAGS[flag].value == NULL     ? no_argument
           : FLAGS[flag].value[0] == '[' ? optional_argument
                                         : required_argument;
}

void arguments_print_help(FILE *stream)
{
    fputs("btftop: a Gantt chart of a BTF (Best Trace Format) trace, in the terminal\n\nUsage:\n",
          stream);
    for (Command command = 0; command < COMMAND_COUNT; command++)
        fprintf(stream, "  btftop %-9s%-9s %s\n", COMMANDS[command].name,
                COMMANDS[command].operands, COMMANDS[command].help);
    fputs("\nOptions:\n", stream);
    for (Flag flag = 0; flag < FLAG_COUNT; flag++) {
        const ShortText letter = FLAGS[flag].letter != 0 ? text_short("-%c, ", FLAGS[flag].letter)
                                                         : text_short("%s", "");
        const ShortText usage = text_short("%s--%s%s%s", letter.text, FLAGS[flag].name,
                                           argument_kind(flag) == required_argument ? " " : "",
                                           FLAGS[flag].value != NULL ? FLAGS[flag].value : "");
        fprintf(stream, "  %-*s%s\n", HELP_COLUMN - 2, usage.text, FLAGS[flag].help);
    }
    fputs("\nIn the viewer, ? lists the keys. Exit status: 0 fine; 1 check found an error or a\n"
          "warning, or diff a regression; 2 bad usage, or input not read to its end.\n",
          stream);
}

static Flag flag_of(int code)
{
    for (Flag flag = 0; code < FIRST_FLAG_CODE && flag < FLAG_COUNT; flag++)
        if (code == FLAGS[flag].letter)
            return flag;
    return code - FIRST_FLAG_CODE;
}

static bool take_diagnosis_codes(Arguments *arguments, const char *list, Buffer *error)
{
    if (list == NULL)
        arguments->diagnosis_codes = ~0U;
    for (const char *rest = list; rest != NULL;
         rest = strchr(rest, ',') != NULL ? strchr(rest, ',') + 1 : NULL) {
        const Span word = span_trim((Span){rest, strcspn(rest, ",")});
        const size_t code = span_choose(word, DIAGNOSIS_CODES, DIAGNOSIS_CODE_COUNT);
        if (code == DIAGNOSIS_CODE_COUNT) {
            buffer_printf(error, "bad value '%s' for --diagnose: expected ",
                          text_excerpt(word).text);
            buffer_add_choices(error, DIAGNOSIS_CODES, DIAGNOSIS_CODE_COUNT);
            return false;
        }
        arguments->diagnosis_codes |= 1U << code;
    }
    return true;
}

static bool take_rule(Arguments *arguments, Flag flag, const char *value, Buffer *error)
{
    const RuleReader reader = {.rules = &arguments->rules, .origin = ORIGIN_TYPED, .error = error};
    switch (flag) {
    case FLAG_DEADLINE:
        return value[0] == '@' ? rule_syntax_load(reader.rules, value + 1, true, error)
                               : rule_syntax_deadline(&reader, span_of(value));
    case FLAG_DEADLINE_FILE:
    case FLAG_REQUIREMENTS:
        return rule_syntax_load(reader.rules, value, flag == FLAG_DEADLINE_FILE, error);
    case FLAG_CHAIN:
        return rule_syntax_chain(&reader, span_of(value));
    case FLAG_REQUIRE:
        return rule_syntax_requirement(&reader, span_of(value));
    case FLAG_MODEL:
        return model_file_load(&arguments->model, reader.rules, value, error);
    default:
        return true;
    }
}

/* Refuses two chains of one name, since one would silently stand for the other. */
static bool apply_model(Arguments *arguments, Buffer *error)
{
    for (size_t i = 0; i < arguments->model.chains.count; i++) {
        const ModelChain *chain = &arguments->model.chains.items[i];
        if (!chain->is_part && chain->name != NULL &&
            rules_find_chain(&arguments->rules, chain->name) != SIZE_MAX) {
            buffer_printf(error,
                          "%s: the model has a chain '%s' too; expected a name of its own for each",
                          chain->place, chain->name);
            return false;
        }
    }
    model_apply(&arguments->model, &arguments->rules);
    return true;
}

static bool names_rules_file(Flag flag)
{
    return flag == FLAG_DEADLINE_FILE || flag == FLAG_REQUIREMENTS || flag == FLAG_MODEL;
}

static bool names_deadline_file(Flag flag, const char *value)
{
    return flag == FLAG_DEADLINE && value[0] == '@';
}

static bool names_pipe(Flag flag, const char *value)
{
    struct stat file;
    const bool is_listed = names_deadline_file(flag, value);
    return (is_listed || names_rules_file(flag) || flag == FLAG_CONFIG || flag == FLAG_THEME) &&
           stat(value + is_listed, &file) == 0 && S_ISFIFO(file.st_mode);
}

/* With files by their whole paths, so that they are found from any folder. */
static void keep_if_it_shapes_the_trace(Arguments *arguments, Flag flag, const char *value)
{
    if (names_deadline_file(flag, value)) {
        flag = FLAG_DEADLINE_FILE;
        value++;
    }
    const bool is_file = names_rules_file(flag);
    if (!is_file && flag != FLAG_FROM && flag != FLAG_TO && flag != FLAG_DEADLINE &&
        flag != FLAG_CHAIN && flag != FLAG_REQUIRE && (flag < FLAG_DIALECT || flag > FLAG_MEMBER))
        return;
    char *path = is_file ? realpath(value, NULL) : NULL;
    VECTOR_PUSH(&arguments->shaping, rules_print(&arguments->rules, "--%s=%s", FLAGS[flag].name,
                                                 path != NULL ? path : value));
    free(path);
}

static bool take_flag(Arguments *arguments, Flag flag, const char *value, Buffer *error)
{
    arguments->values[flag] = value != NULL ? value : "";
    keep_if_it_shapes_the_trace(arguments, flag, arguments->values[flag]);
    arguments->has_read_pipe |= names_pipe(flag, arguments->values[flag]);
    if (names_rules_file(flag) || names_deadline_file(flag, arguments->values[flag]))
        output_file_protect(arguments->values[flag] + (flag == FLAG_DEADLINE),
                            flag == FLAG_MODEL ? "a model in use" : "a file of rules in use");
    if (flag == FLAG_DIAGNOSE)
        return take_diagnosis_codes(arguments, value, error);
    if (flag == FLAG_IDLE)
        VECTOR_PUSH(&arguments->idle_globs, value);
    return take_rule(arguments, flag, arguments->values[flag], error);
}

static void refuse_flag(const char *word, Buffer *error)
{
    const char *name = word + strspn(word, "-");
    Spelling spelling = {.typed = {name, strcspn(name, "=")}};
    for (Flag flag = 0; flag < FLAG_COUNT; flag++)
        spelling_offer(&spelling, FLAGS[flag].name);
    buffer_printf(error, "unknown option '%s'", word);
    spelling_add_hint(&spelling, "--", error);
    buffer_add_string(error, "; btftop --help lists them");
}

static void refuse_command(const char *word, Buffer *error)
{
    Spelling spelling = {.typed = span_of(word)};
    for (Command command = COMMAND_INFO; command < COMMAND_COUNT; command++)
        spelling_offer(&spelling, COMMANDS[command].name);
    buffer_printf(error, "no command '%s'", word);
    spelling_add_hint(&spelling, "", error);
    buffer_add_string(error,
                      ", and the viewer takes one trace or two; btftop --help lists the commands");
}

/* Each flag in full, and each abbreviation that stands for one. */
typedef struct {
    struct option options[FLAG_COUNT * LONGEST_FLAG + 1];
    char names[FLAG_COUNT * LONGEST_FLAG][LONGEST_FLAG + 1];
    size_t count;
} Spellings;

/* getopt refuses an abbreviation that a newer flag fits too, so each is given as a name. */
static void add_spellings(Spellings *spellings, Flag flag)
{
    const char *name = FLAGS[flag].name;
    assert(strlen(name) <= LONGEST_FLAG);
    for (size_t length = strlen(name); length > 0; length--) {
        Abbreviation abbreviation = {.typed = {name, length}, .releases = RELEASED_FLAGS};
        for (Flag other = 0; other < FLAG_COUNT; other++)
            spelling_offer_in_full(&abbreviation, FLAGS[other].name);
        if (abbreviation.meant != name)
            continue;
        const char *spelled = memcpy(spellings->names[spellings->count], name, length);
        spellings->options[spellings->count++] =
            (struct option){spelled, argument_kind(flag), NULL, FIRST_FLAG_CODE + flag};
    }
}

static bool read_flags(int count, char **words, Arguments *arguments, Buffer *error)
{
    Spellings spellings = {0};
    const struct option *options = spellings.options;
    Buffer letters = {0};
    buffer_add_byte(&letters, ':');
    for (Flag flag = 0; flag < FLAG_COUNT; flag++) {
        add_spellings(&spellings, flag);
        if (FLAGS[flag].letter != 0)
            buffer_printf(&letters, "%c%s", FLAGS[flag].letter,
                          FLAGS[flag].value != NULL ? ":" : "");
    }
    bool valid = true;
    for (int code = 0;
         valid && (code = getopt_long(count, words, buffer_text(&letters), options, NULL)) != -1;) {
        if (code == ':')
            buffer_printf(error, "%s needs a value", words[optind - 1]);
        else if (code == '?' && optopt > 0 && optopt < FIRST_FLAG_CODE)
            buffer_printf(error, "unknown option '-%c'; btftop --help lists them", optopt);
        else if (code == '?')
            refuse_flag(words[optind - 1], error);
        valid = code != ':' && code != '?' && take_flag(arguments, flag_of(code), optarg, error);
    }
    buffer_free(&letters);
    return valid;
}

static bool read_operands(int count, char **words, Arguments *arguments, Buffer *error)
{
    for (Command command = COMMAND_INFO; count > 0 && command < COMMAND_COUNT; command++)
        if (strcmp(words[0], COMMANDS[command].name) == 0)
            arguments->command = command;
    const Command command = arguments->command;
    const int first = command != COMMAND_VIEW;
    /* Two words may also be a mistyped command and its trace. */
    const bool has_two_runs =
        count - first == 2 && (command == COMMAND_RENDER ||
                               (command == COMMAND_VIEW &&
                                (access(words[0], F_OK) == 0 || strpbrk(words[0], "./") != NULL)));
    const int wanted = command == COMMAND_DIFF || has_two_runs ? 2 : 1;
    if (count - first != wanted) {
        if (command == COMMAND_VIEW && count > 1)
            refuse_command(words[0], error);
        else
            buffer_printf(error, "usage: btftop %s%s[OPTIONS] %s; btftop --help tells more",
                          COMMANDS[command].name, first ? " " : "", COMMANDS[command].operands);
        return false;
    }
    for (int i = 0; i < wanted; i++)
        arguments->traces[i] = words[first + i];
    for (Flag flag = 0; flag < FLAG_COUNT; flag++) {
        if (arguments->values[flag] != NULL && !(FLAGS[flag].commands & 1U << command)) {
            buffer_printf(error, "--%s does not apply to %s", FLAGS[flag].name,
                          first ? COMMANDS[command].name : "the viewer");
            return false;
        }
    }
    return true;
}

static bool refuse(const Arguments *arguments, Flag flag, const char *expected, Buffer *error)
{
    buffer_printf(error, "bad value '%s' for --%s: expected %s", arguments->values[flag],
                  FLAGS[flag].name, expected);
    return false;
}

static bool parse_bytes(const char *text, uint64_t *bytes)
{
    static const char *const SUFFIXES[] = {"",    "B", "B",  "K",   "KB", "KiB", "M",  "MB",
                                           "MiB", "G", "GB", "GiB", "T",  "TB",  "TiB"};
    const size_t length = strspn(text, "0123456789.");
    char *end = NULL;
    const double number = strtod(text, &end);
    const size_t suffix =
        span_choose(span_trim(span_of(text + length)), SUFFIXES, COUNT_OF(SUFFIXES));
    const double size = number * (UINT64_C(1) << 10 * (suffix / 3));
    if (end != text + length || suffix == COUNT_OF(SUFFIXES) || !(size >= 1 && size < 0x1p63))
        return false;
    *bytes = size;
    return true;
}

static bool read_values(Arguments *arguments, Buffer *error)
{
    static const char *const FORMATS[FORMAT_COUNT] = {"text", "csv", "json", "junit"};

    const char *const *values = arguments->values;
    const bool has_table =
        arguments->command == COMMAND_STATS || arguments->command == COMMAND_DIFF;
    const bool is_check = arguments->command == COMMAND_CHECK;
    int64_t threads = 0;
    if (values[FLAG_FROM] != NULL && !times_parse(values[FLAG_FROM], &arguments->from))
        return refuse(arguments, FLAG_FROM, TIME_SYNTAX, error);
    if (values[FLAG_TO] != NULL && !times_parse(values[FLAG_TO], &arguments->to))
        return refuse(arguments, FLAG_TO, TIME_SYNTAX, error);
    if (values[FLAG_FORMAT] != NULL && arguments->command != COMMAND_EXPORT)
        arguments->format = span_choose(span_of(values[FLAG_FORMAT]), FORMATS, FORMAT_COUNT);
    if (arguments->format == FORMAT_COUNT || (arguments->format == FORMAT_CSV && !has_table) ||
        (arguments->format == FORMAT_JUNIT && !is_check))
        return refuse(arguments, FLAG_FORMAT,
                      has_table  ? "text, csv or json"
                      : is_check ? "text, json or junit"
                                 : "text or json",
                      error);
    if (values[FLAG_DIALECT] != NULL)
        arguments->index.dialect =
            span_choose(span_of(values[FLAG_DIALECT]), DIALECT_NAMES, DIALECT_COUNT);
    if (arguments->index.dialect == DIALECT_COUNT)
        return refuse(arguments, FLAG_DIALECT, "auto, standard or freertos", error);
    if (values[FLAG_WRAP] != NULL && !clock_wrap_parse(values[FLAG_WRAP], &arguments->index.wrap))
        return refuse(arguments, FLAG_WRAP,
                      "auto, none, 1 to 64 bits, or a time such as 67108864us", error);
    if (values[FLAG_MAX_MEMORY] != NULL &&
        !parse_bytes(values[FLAG_MAX_MEMORY], &arguments->max_memory))
        return refuse(arguments, FLAG_MAX_MEMORY, "a size such as 500M or 4G", error);
    if (values[FLAG_THREADS] != NULL &&
        (!span_to_integer(span_of(values[FLAG_THREADS]), &threads) || threads < 1 ||
         threads > THREADS_MOST))
        return refuse(arguments, FLAG_THREADS, "1 to 16", error);
    arguments->index.threads = threads;
    arguments->index.index_use = values[FLAG_NO_INDEX] != NULL ? INDEX_USE_NONE : INDEX_USE_CHECKED;
    arguments->index.idle_globs = arguments->idle_globs.items;
    arguments->index.idle_glob_count = arguments->idle_globs.count;
    arguments->index.member = values[FLAG_MEMBER];
    arguments->index.gives_way = arguments->command == COMMAND_VIEW;
    arguments->index.follow = values[FLAG_FOLLOW] != NULL;
    return true;
}

bool arguments_parse(int count, char **words, Arguments *arguments, Buffer *error)
{
    *arguments = (Arguments){0};
    if (!read_flags(count, words, arguments, error))
        return false;
    if (arguments->values[FLAG_HELP] != NULL || arguments->values[FLAG_VERSION] != NULL)
        return true;
    return read_operands(count - optind, words + optind, arguments, error) &&
           read_values(arguments, error) && apply_model(arguments, error);
}

void arguments_free(Arguments *arguments)
{
    model_free(&arguments->model);
    rules_free(&arguments->rules);
    VECTOR_FREE(&arguments->idle_globs);
    VECTOR_FREE(&arguments->shaping);
}
