/* gzip, with its checksum verified: by ISA-L where that was built in, and else by zlib. */
#ifndef BTFTOP_BTF_GUNZIP_H
#define BTFTOP_BTF_GUNZIP_H

#include "btf/byte_layer.h"

/* Takes over the layer below. */
ByteLayer *gunzip_open(ByteLayer *below);

#endif
