#include "cli/restart.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clean_up.h"
#include "base/image.h"
#include "cli/arguments.h"
#include "term/signals.h"

static char MARK[] = "BTFTOP_RESTARTED=1";

/* A signal handler has no way to get a context. */
static char **own_words;
static char **marked_environment;
static bool is_second_start;
static atomic_bool is_allowed;

static void handle_damage(void)
{
    static const char COMPLAINT[] =
        "btftop: an index file was damaged or changed while it was in use; run this again\n";
    static atomic_flag is_handled = ATOMIC_FLAG_INIT;
    sigset_t none;
    while (atomic_flag_test_and_set(&is_handled))
        pause();
    clean_up_run();
    sigemptyset(&none);
    pthread_sigmask(SIG_SETMASK, &none, NULL);
    if (is_allowed) {
        execve("/proc/self/exe", own_words, marked_environment);
        execvpe(own_words[0], own_words, marked_environment);
    }
    while (write(STDERR_FILENO, COMPLAINT, sizeof COMPLAINT - 1) < 0 && errno == EINTR)
        continue;
    _exit(EXIT_TROUBLE);
}

/* What a mapped file gives if it is cut short, or its disk fails. */
static void handle_bus_error(int number, siginfo_t *details, UNUSED void *context)
{
    if (details->si_code == BUS_ADRERR && image_is_any_open())
        handle_damage();
    clean_up_run();
    signals_end_by(number);
}

void restart_set_up(char **words)
{
    own_words = words;
    is_second_start = getenv("BTFTOP_RESTARTED") != NULL;
    /* A copy, since the terminal's set-up changes the environment. */
    size_t count = 0;
    while (environ[count] != NULL)
        count++;
    marked_environment = calloc(count + 2, sizeof *marked_environment);
    if (marked_environment != NULL) {
        memcpy(marked_environment, environ, count * sizeof *environ);
        marked_environment[count] = MARK;
    }
    image_set_damage_handler(handle_damage);
    sigaction(
        SIGBUS,
        &(struct sigaction){.sa_sigaction = handle_bus_error, .sa_flags = SA_SIGINFO | SA_NODEFER},
        NULL);
}

bool restart_allow(void)
{
    is_allowed = !is_second_start && marked_environment != NULL;
    return is_allowed;
}

void restart_forbid(void)
{
    is_allowed = false;
}
