/* Turns a chunk's lines into events. Needs nothing from other chunks, so threads can share out. */
#ifndef BTFTOP_BTF_TOKENIZER_H
#define BTFTOP_BTF_TOKENIZER_H

#include "btf/chunk.h"
#include "btf/scan.h"
#include "btf/symbols.h"

typedef struct Tokenizer Tokenizer;

/* One for each thread, which must take its chunks in file order. */
Tokenizer *tokenizer_new(Symbols *symbols, const ScanPath *path);
void tokenizer_free(Tokenizer *tokenizer);
void tokenizer_run(Tokenizer *tokenizer, Chunk *chunk);

#endif
