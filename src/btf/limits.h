/* Limits that keep hostile input from taking the machine. doc/reading.md lists them. */
#ifndef BTFTOP_BTF_LIMITS_H
#define BTFTOP_BTF_LIMITS_H

enum {
    LIMIT_LINE_BYTES = 1 << 20,
    /* A file with neither a header nor an event in this many bytes is no trace. */
    LIMIT_NOISE_BYTES = 16 << 20,
    LIMIT_NAMES = 1000000,
    LIMIT_ENTITIES = 250000,
    LIMIT_LIVE_INSTANCES = 1000000,
    LIMIT_NESTING = 1000,
    /* Beyond these, more are counted or ignored, and reading goes on. */
    LIMIT_HEADER_ENTRIES = 1000,
    LIMIT_FINDINGS_PER_CODE = 250000,
    /* Beyond these, a note is stored each time that it comes. */
    LIMIT_INTERNED_NOTES = 1 << 15,
    LIMIT_INTERNED_NOTE_BYTES = 256,
};

#endif
