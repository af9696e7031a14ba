#include "base/threads.h"

#include <sched.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/compiler.h"
#include "base/memory.h"

/* The default of 8 MiB each counts against ulimit -v. */
enum { STACK_BYTES = 1 << 20, NICENESS = 10 };

size_t threads_available(void)
{
    long count = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        count = CPU_COUNT(&allowed);
#endif
    return CLAMP(count, 1, THREADS_MOST);
}

bool threads_start(pthread_t *thread, void *(*run)(void *), void *context)
{
    static const int FAULTS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    for (size_t i = 0; i < COUNT_OF(FAULTS); i++)
        sigdelset(&blocked, FAULTS[i]);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    const bool started = pthread_create(thread, &attributes, run, context) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

void threads_give_way(void)
{
#ifdef __linux__ /* elsewhere a priority belongs to the whole process */
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
#endif
}

typedef struct {
    void *(*run)(void *);
    void *context;
    MemoryWatch *watch;
} Help;

static void *help(void *context)
{
    const Help *shared = context;
    memory_watch(shared->watch);
    return shared->run(shared->context);
}

void threads_run(size_t count, void *(*run)(void *), void *context)
{
    pthread_t helpers[THREADS_MOST];
    Help shared = {run, context, memory_current_watch()};
    size_t started = 0;
    while (started + 1 < MIN(count, THREADS_MOST) &&
           threads_start(&helpers[started], help, &shared))
        started++;
    run(context);
    while (started > 0)
        pthread_join(helpers[--started], NULL);
}
