/* Worker threads. */
#ifndef BTFTOP_BASE_THREADS_H
#define BTFTOP_BASE_THREADS_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

enum { THREADS_MOST = 16 };

/* The cores that this process may use, at most THREADS_MOST. */
size_t threads_available(void);

/* Starts a thread that has a modest stack and leaves signals to the main one. */
bool threads_start(pthread_t *thread, void *(*run)(void *), void *context);

/* Lowers the priority of this thread and of those that it starts, where the system can. */
void threads_give_way(void);

/* Runs `run` on up to `count` threads, the caller's among them, and waits for all.
 * They share the caller's memory watch. */
void threads_run(size_t count, void *(*run)(void *), void *context);

#endif
