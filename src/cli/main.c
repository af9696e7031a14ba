#include <errno.h>
#include <signal.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "base/clean_up.h"
#include "base/output_file.h"
#include "cli/restart.h"
#include "cli/subcommands.h"
#include "term/environment.h"
#include "term/signals.h"

static Subcommand *const SUBCOMMANDS[COMMAND_COUNT] = {
    [COMMAND_VIEW] = view_run,   [COMMAND_INFO] = info_run,         [COMMAND_STATS] = stats_run,
    [COMMAND_CHECK] = check_run, [COMMAND_RENDER] = view_render,    [COMMAND_EXPORT] = export_run,
    [COMMAND_DIFF] = diff_run,   [COMMAND_DIAGNOSE] = diagnose_run, [COMMAND_INDEX] = index_run,
};

static volatile sig_atomic_t reader_has_left;

static void notice_closed_pipe(UNUSED int number)
{
    reader_has_left = true;
}

static void end_cleanly(int number)
{
    output_file_remove_pending();
    signals_end_by(number);
}

static void set_up_process(void)
{
    static const int ENDING[] = {SIGINT, SIGTERM, SIGHUP};
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = notice_closed_pipe}, NULL);
    signal(SIGXFSZ, SIG_IGN);
    for (size_t i = 0; i < COUNT_OF(ENDING); i++) {
        struct sigaction before;
        if (sigaction(ENDING[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN) /* nohup */
            sigaction(ENDING[i], &(struct sigaction){.sa_handler = end_cleanly}, NULL);
    }
    clean_up_set(output_file_remove_pending);
    environment_set_up_locale(false);
#ifdef M_ARENA_MAX
    /* Each thread's own arena would reserve 64 MiB, which counts against ulimit -v. */
    mallopt(M_ARENA_MAX, 1);
#endif
}

int main(int count, char **words)
{
    Arguments arguments;
    Buffer error = {0};
    ExitStatus status = EXIT_FINE;
    set_up_process();
    restart_set_up(words);
    if (!arguments_parse(count, words, &arguments, &error)) {
        status = subcommands_complain("%s", buffer_text(&error));
    } else if (arguments.values[FLAG_HELP] != NULL) {
        arguments_print_help(stdout);
    } else if (arguments.values[FLAG_VERSION] != NULL) {
        puts("btftop " PACKAGE_VERSION);
    } else {
        memory_set_ceiling(arguments.max_memory);
        status = SUBCOMMANDS[arguments.command](&arguments);
    }
    if ((fflush(stdout) != 0 || ferror(stdout)) && !reader_has_left)
        status = subcommands_complain("standard output: %s", strerror(errno));
    arguments_free(&arguments);
    buffer_free(&error);
    return status;
}
