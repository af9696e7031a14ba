/* What the unit tests share. */
#ifndef BTFTOP_TESTS_SUPPORT_H
#define BTFTOP_TESTS_SUPPORT_H

#include <check.h>

#include "indexer/indexer.h"
#include "query/rules/rules.h"
#include "simulator/simulator.h"

/* Each file of tests has one of these; main.c lists them. */
TCase *base_tests(void);
TCase *text_tests(void);
TCase *list_tests(void);
TCase *tokenizer_tests(void);
TCase *truth_tests(void);
TCase *cell_tests(void);
TCase *metric_tests(void);
TCase *sameness_tests(void);
TCase *habit_tests(void);
TCase *diagnosis_tests(void);
TCase *chain_tests(void);
TCase *comparison_tests(void);
TCase *viewer_tests(void);
TCase *background_tests(void);
TCase *index_file_tests(void);

typedef struct {
    IndexOptions options;
    Indexer *indexer;
    const Trace *trace;
    char path[64];
} Indexed;

/* Starts to index the text, from a file that lasts until support_close(). */
Indexed *support_start(Span text, IndexOptions options);
/* The same, and asserts that the index gets complete. */
Indexed *support_index(Span text, IndexOptions options);
/* Frees the indexer too, unless that is set to NULL. */
void support_close(Indexed *indexed);

typedef struct {
    SimModel model;
    Truth truth;
    Buffer text;
} Simulated;

/* The styles below this are all mixes of the first three; STYLE_FREERTOS, the next, has no jobs. */
enum { SUPPORT_STYLES = 8 };

Simulated *support_run(SimModel model, int64_t until);
Simulated *support_simulate(uint64_t seed, unsigned style, int64_t until);
void support_free_simulated(Simulated *simulated);

/* NULL if there is none. */
const Entity *support_find(const Trace *trace, EntityKind kind, const char *name);
const Entity *support_task(const Trace *trace, const SimModel *model, int task);
const Entity *support_core(const Trace *trace, int core);
State support_state(SimState state);

/* Lines of a requirements file, which may match nothing. */
void support_parse_rules(Rules *rules, const char *lines);

/* Everything in the index, as text that does not depend on symbol ids. */
void support_dump(const Trace *trace, bool with_lines, Buffer *out);

#endif
