#include "term/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "base/clean_up.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "base/output_file.h"

enum { CRASH_STACK_BYTES = 64 << 10 };

static const int ENDING[] = {SIGTERM, SIGHUP, SIGINT, SIGQUIT};
static const int NOTICED[] = {SIGWINCH, SIGTSTP, SIGCONT};
/* Not SIGBUS, which may only mean a damaged index file: its handler runs the clean-up too. */
static const int FATAL[] = {SIGSEGV, SIGFPE,  SIGILL,  SIGABRT, SIGTRAP,
                            SIGSYS,  SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2};

/* A handler has no way to get a context. */
static atomic_bool arrived[NSIG];
static int wake_pipe[2];
static int terminal_descriptor;
static struct termios shell_modes;
static _Atomic(const char *) reset_bytes;

static void write_once(int descriptor, const char *bytes, size_t length)
{
    while (write(descriptor, bytes, length) < 0 && errno == EINTR)
        continue;
}

static void notice(int number)
{
    const int saved = errno;
    arrived[number] = true;
    write_once(wake_pipe[1], "", 1);
    errno = saved;
}

static void restore_terminal(void)
{
    const char *bytes = atomic_exchange(&reset_bytes, NULL);
    output_file_remove_pending();
    if (bytes != NULL) {
        write_once(terminal_descriptor, bytes, strlen(bytes));
        tcsetattr(terminal_descriptor, TCSAFLUSH, &shell_modes);
    }
}

static void crash(int number)
{
    restore_terminal();
    signals_end_by(number);
}

static void handle(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART | SA_ONSTACK};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

int signals_install(int terminal)
{
    /* So that an overflow of the stack is handled too. */
    static char crash_stack[CRASH_STACK_BYTES];
    const stack_t stack = {.ss_sp = crash_stack, .ss_size = sizeof crash_stack};
    stack_t present;
    if (tcgetattr(terminal, &shell_modes) != 0 || pipe2(wake_pipe, O_NONBLOCK | O_CLOEXEC) != 0)
        return -1;
    if (sigaltstack(NULL, &present) == 0 && (present.ss_flags & SS_DISABLE))
        sigaltstack(&stack, NULL);
    terminal_descriptor = terminal;
    clean_up_set(restore_terminal);
    for (size_t i = 0; i < COUNT_OF(ENDING); i++)
        handle(ENDING[i], notice);
    for (size_t i = 0; i < COUNT_OF(NOTICED); i++)
        handle(NOTICED[i], notice);
    for (size_t i = 0; i < COUNT_OF(FATAL); i++)
        handle(FATAL[i], crash);
    return wake_pipe[0];
}

void signals_set_reset(const char *bytes)
{
    reset_bytes = bytes;
}

bool signals_take(int number)
{
    return atomic_exchange(&arrived[number], false);
}

void signals_drain(void)
{
    char bytes[64];
    while (read(wake_pipe[0], bytes, sizeof bytes) > 0)
        continue;
}

int signals_ending(void)
{
    for (size_t i = 0; i < COUNT_OF(ENDING); i++)
        if (arrived[ENDING[i]])
            return ENDING[i];
    return 0;
}

void signals_suspend(void)
{
    /* The whole group, as Ctrl-Z would: the shell waits for every part of a pipeline. */
    handle(SIGTSTP, SIG_DFL);
    kill(0, SIGTSTP);
    handle(SIGTSTP, notice);
}

void signals_end_by(int number)
{
    handle(number, SIG_DFL);
    raise(number);
}
