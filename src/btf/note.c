#include "btf/note.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_DIGITS = 16, DECIMALS_BITS = 4 };

typedef struct {
    uint64_t digits;
    unsigned decimals;
    bool negative;
} Decimal;

/* Accepts only what prints back the same: no plus sign, no leading zero, no exponent. */
static bool parse_decimal(Span text, Decimal *decimal)
{
    *decimal = (Decimal){.negative = text.length > 0 && text.start[0] == '-'};
    text = span_skip(text, decimal->negative);
    const size_t whole = span_count_digits(text);
    if (whole == 0 || (whole > 1 && text.start[0] == '0') || text.length > MOST_DIGITS)
        return false;
    if (whole < text.length) {
        decimal->decimals = span_count_digits(span_skip(text, whole + 1));
        if (text.start[whole] != '.' || decimal->decimals == 0 ||
            whole + 1 + decimal->decimals != text.length)
            return false;
    }
    for (size_t i = 0; i < text.length; i++)
        if (i != whole)
            decimal->digits = decimal->digits * 10 + (text.start[i] - '0');
    return true;
}

static Decimal unpack_decimal(Note note)
{
    const uint64_t bits = note >> NOTE_KIND_BITS;
    if (note_kind(note) == NOTE_INTEGER)
        return (Decimal){.digits = bits};
    return (Decimal){.digits = bits >> (DECIMALS_BITS + 1),
                     .decimals = bits >> 1 & ((1 << DECIMALS_BITS) - 1),
                     .negative = bits & 1};
}

static uint64_t divisor_of(Decimal decimal)
{
    uint64_t divisor = 1;
    for (unsigned i = 0; i < decimal.decimals; i++)
        divisor *= 10;
    return divisor;
}

Note note_from_text(Interner *notes, Span text)
{
    Decimal decimal;
    if (!parse_decimal(text, &decimal)) {
        const Note id = interner_add(notes, text);
        return id << NOTE_KIND_BITS | NOTE_TEXT;
    }
    if (!decimal.negative && decimal.decimals == 0)
        return note_from_integer(decimal.digits);
    const uint64_t bits = (decimal.digits << DECIMALS_BITS | decimal.decimals) << 1;
    return (bits | decimal.negative) << NOTE_KIND_BITS | NOTE_DECIMAL;
}

const char *note_text(const Interner *notes, Note note, ShortText *scratch)
{
    if (note_kind(note) == NOTE_TEXT)
        return interner_get(notes, note_text_id(note)).start;
    Decimal decimal = unpack_decimal(note);
    char *start = scratch->text + sizeof scratch->text - 1;
    *start = '\0';
    for (unsigned place = 0; place <= decimal.decimals || decimal.digits > 0; place++) {
        if (place > 0 && place == decimal.decimals)
            *--start = '.';
        *--start = '0' + decimal.digits % 10;
        decimal.digits /= 10;
    }
    if (decimal.negative)
        *--start = '-';
    return start;
}

double note_value(const Interner *notes, Note note)
{
    if (note_kind(note) == NOTE_TEXT) {
        const char *text = interner_get(notes, note_text_id(note)).start;
        char *end = NULL;
        const double value = strtod(text, &end);
        return end != text && *end == '\0' && isfinite(value) ? value : NAN;
    }
    const Decimal decimal = unpack_decimal(note);
    const double digits = decimal.digits;
    return (decimal.negative ? -digits : digits) / divisor_of(decimal);
}
