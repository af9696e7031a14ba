/* The command line. One table gives the parser and --help. */
#ifndef BTFTOP_CLI_ARGUMENTS_H
#define BTFTOP_CLI_ARGUMENTS_H

#include "base/vector.h"
#include "index/options.h"
#include "query/rules/model.h"

typedef enum { EXIT_FINE = 0, EXIT_FOUND = 1, EXIT_TROUBLE = 2 } ExitStatus;

typedef enum {
    COMMAND_VIEW,
    COMMAND_INFO,
    COMMAND_STATS,
    COMMAND_CHECK,
    COMMAND_DIAGNOSE,
    COMMAND_RENDER,
    COMMAND_EXPORT,
    COMMAND_DIFF,
    COMMAND_INDEX,
    COMMAND_COUNT
} Command;

typedef enum {
    FLAG_FROM,
    FLAG_TO,
    FLAG_FORMAT,
    FLAG_OUTPUT,
    FLAG_DEADLINE,
    FLAG_DEADLINE_FILE,
    FLAG_CHAIN,
    FLAG_REQUIRE,
    FLAG_REQUIREMENTS,
    FLAG_MODEL,
    FLAG_FAIL_ABOVE,
    FLAG_ALL,
    FLAG_DIAGNOSE,
    FLAG_DIALECT,
    FLAG_IDLE,
    FLAG_WRAP,
    FLAG_MEMBER,
    FLAG_FOLLOW,
    FLAG_MAX_MEMORY,
    FLAG_THREADS,
    FLAG_NO_INDEX,
    FLAG_THEME,
    FLAG_COLORS,
    FLAG_GLYPHS,
    FLAG_CONFIG,
    FLAG_NO_MOUSE,
    FLAG_NO_STATE,
    FLAG_SIZE,
    FLAG_KEYS,
    FLAG_COLOR,
    FLAG_HELP,
    FLAG_VERSION,
    FLAG_COUNT
} Flag;

typedef enum { FORMAT_TEXT, FORMAT_CSV, FORMAT_JSON, FORMAT_JUNIT, FORMAT_COUNT } OutputFormat;

typedef struct {
    Command command;
    const char *traces[2];
    /* As given: NULL if absent, and "" for a flag without a value. */
    const char *values[FLAG_COUNT];

    OutputFormat format; /* not for export */
    IndexOptions index;  /* with no window: see `from` and `to` */
    TimeSpec from, to;
    Rules rules;
    Model model;              /* it is part of the rules once all flags are read */
    unsigned diagnosis_codes; /* a bit for each that check is to report */
    VECTOR(const char *) idle_globs;
    VECTOR(const char *) shaping; /* the options that change what the viewer finds */
    uint64_t max_memory;
    bool has_read_pipe; /* for an option, so the program cannot start again and be the same */
} Arguments;

/* Returns false and a sentence on bad usage. Free the arguments in either case. */
bool arguments_parse(int count, char **words, Arguments *arguments, Buffer *error);
void arguments_free(Arguments *arguments);
void arguments_print_help(FILE *stream);

#endif
