/* Writes a simulated trace to standard output: for the samples, the tests and the benchmark. */
#include <stdlib.h>
#include <string.h>

#include "simulator/simulator.h"

enum { MOST_ARGUMENTS = 5 };

int main(int count, char **words)
{
    const bool is_lander = count > 1 && strcmp(words[1], "lander") == 0;
    const bool counts_ns = is_lander || (count > 1 && strcmp(words[1], "engine") == 0);
    char *suffix = NULL;
    const int64_t amount = count > 2 ? strtoll(words[2], &suffix, 10) : 0;
    if (count > MOST_ARGUMENTS || amount <= 0 ||
        (!counts_ns && strcmp(words[1], "freertos") != 0) ||
        (strcmp(suffix, "ms") != 0 && strcmp(suffix, "kB") != 0 && strcmp(suffix, "MB") != 0)) {
        fputs("usage: simulate engine|lander|freertos 80ms|10kB|1000MB [SEED [WORK_PERCENT]]\n",
              stderr);
        return 2;
    }
    SimModel model = is_lander ? models_lander() : counts_ns ? models_engine() : models_freertos();
    model.seed = count > 3 ? strtoull(words[3], NULL, 10) : model.seed;
    model.work_percent = count > 4 ? strtol(words[4], NULL, 10) : model.work_percent;
    const bool by_time = suffix[0] == 'm';
    const int64_t bytes = amount * (suffix[0] == 'k' ? 1000 : 1000000);
    simulator_run(&model, by_time ? amount * (counts_ns ? 1000000 : 1000) : INT64_MAX,
                  by_time ? INT64_MAX : bytes, stdout, NULL);
    return fflush(stdout) != 0;
}
