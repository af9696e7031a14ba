/* Writes a simulated trace to standard output: for the samples, the tests and the benchmark. */
#include <stdlib.h>
#include <string.h>

#include "simulator/printer.h"
#include "simulator/simulator.h"

enum { MOST_ARGUMENTS = 5 };

static int refuse(void)
{
    fputs("usage: simulate engine|lander|freertos 80ms|10kB|1000MB [SEED [WORK_PERCENT]]\n"
          "       simulate kernel SCENARIO [SEED [TRUTH_FILE]]\n"
          "       simulate scenarios\n",
          stderr);
    return 2;
}

static int list_scenarios(void)
{
    for (size_t i = 0; printer_scenario(i) != NULL; i++)
        puts(printer_scenario(i));
    return fflush(stdout) != 0;
}

static int run_kernel(int count, char **words)
{
    static Application application;
    if (count < 3 || count > MOST_ARGUMENTS ||
        !printer_build(words[2], count > 3 ? strtoull(words[3], NULL, 10) : 0, &application))
        return refuse();
    FILE *truth = count > 4 ? fopen(words[4], "w") : NULL;
    if (count > 4 && truth == NULL) {
        perror(words[4]);
        return 1;
    }
    kernel_run(&application, stdout, truth);
    return (truth != NULL && fclose(truth) != 0) || fflush(stdout) != 0;
}

static int run_model(int count, char **words)
{
    const bool is_lander = count > 1 && strcmp(words[1], "lander") == 0;
    const bool counts_ns = is_lander || (count > 1 && strcmp(words[1], "engine") == 0);
    char *suffix = NULL;
    const int64_t amount = count > 2 ? strtoll(words[2], &suffix, 10) : 0;
    if (count > MOST_ARGUMENTS || amount <= 0 ||
        (!counts_ns && strcmp(words[1], "freertos") != 0) ||
        (strcmp(suffix, "ms") != 0 && strcmp(suffix, "kB") != 0 && strcmp(suffix, "MB") != 0))
        return refuse();
    SimModel model = is_lander ? models_lander() : counts_ns ? models_engine() : models_freertos();
    model.seed = count > 3 ? strtoull(words[3], NULL, 10) : model.seed;
    model.work_percent = count > 4 ? strtol(words[4], NULL, 10) : model.work_percent;
    const bool by_time = suffix[0] == 'm';
    const int64_t bytes = amount * (suffix[0] == 'k' ? 1000 : 1000000);
    simulator_run(&model, by_time ? amount * (counts_ns ? 1000000 : 1000) : INT64_MAX,
                  by_time ? INT64_MAX : bytes, stdout, NULL);
    return fflush(stdout) != 0;
}

int main(int count, char **words)
{
    if (count == 2 && strcmp(words[1], "scenarios") == 0)
        return list_scenarios();
    if (count > 1 && strcmp(words[1], "kernel") == 0)
        return run_kernel(count, words);
    return run_model(count, words);
}
