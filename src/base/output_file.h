/* Writing a file so that it appears whole or not at all, and never in place of an input. */
#ifndef BTFTOP_BASE_OUTPUT_FILE_H
#define BTFTOP_BASE_OUTPUT_FILE_H

#include <stdbool.h>
#include <stdio.h>

#include "base/buffer.h"

typedef struct {
    FILE *stream;
    Buffer path, temporary;
    bool is_nameless; /* until it is committed, so that not even a kill leaves it behind */
    bool is_cache;    /* its reader notices damage, so nobody waits for the disk */
} OutputFile;

/*
 * From now on no output replaces this file, by whatever name or link. "-" is standard input.
 * `role` is a literal that completes "this is ...". Any thread may call this.
 */
void output_file_protect(const char *path, const char *role);
/* The role of the input that writing to `path` would replace, or NULL. */
const char *output_file_input_at(const char *path);

/*
 * Opens a temporary file beside `path`; a device, a pipe or an open descriptor is written as it is.
 * One file can be open at a time. Failures return false with errno set, to EEXIST for an input.
 */
bool output_file_open(OutputFile *file, const char *path);
/* Flushes and renames. On failure the older file stays as it was. */
bool output_file_commit(OutputFile *file);
void output_file_abandon(OutputFile *file);

/* Returns false to leave no file, with the cause in `error` if there is one to tell. */
typedef bool OutputWriter(void *context, FILE *stream, Buffer *error);

/* Opens, writes and commits. On failure, false and "FILE: cause". */
bool output_file_write(const char *path, OutputWriter *writer, void *context, Buffer *error);

/* Removes the temporary file, if there is one. Safe in a signal handler. */
void output_file_remove_pending(void);

/* Whether writing to `path` would replace the input, for which "-" is standard input. */
bool output_file_is_same(const char *path, const char *input_path);

/* Creates the folders that lead to a file, for their owner alone. */
bool output_file_make_folders(const char *path);

#endif
