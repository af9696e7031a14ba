/* Reads archives with libarchive, and also any compression whose codec was not built in. */
#ifndef BTFTOP_BTF_UNPACK_H
#define BTFTOP_BTF_UNPACK_H

#include "btf/byte_layer.h"
#include "btf/packing.h"

/* Which member of an archive is read. Set the first two; the rest starts as zeros. */
typedef struct {
    const char *wanted;  /* a name or a glob; NULL: the first that is named like a trace */
    bool is_last_chance; /* there is no second pass, so one that looks like a trace will do */
    Buffer chosen;
    Buffer lookalike; /* the first that only looks like a trace, for a second pass */
    /* The other traces: complete once the chosen one has been read to its end. */
    Buffer others;
    size_t other_count;
} MemberChoice;

/* Owns the layer below, also if it fails with NULL and the cause. The choice must outlive it. */
ByteLayer *unpack_open(ByteLayer *below, const Packing *packing, MemberChoice *choice,
                       Buffer *error);

#endif
