/* The fuzz target's index files: sound, damaged, and made of any bytes. */
#ifndef BTFTOP_TESTS_INDEX_FILES_H
#define BTFTOP_TESTS_INDEX_FILES_H

#include "base/span.h"

/*
 * Gives the trace an index file, which the input may then spoil. Aborts if a spoilt one is taken,
 * or a sound one passed over. The caller removes it.
 */
void index_files_try(const char *trace_path, const char *index_path, Span input, size_t variant);

#endif
