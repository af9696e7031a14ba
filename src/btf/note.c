#include "btf/note.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_DIGITS = 16, MOST_WIDE_DIGITS = 19, DECIMALS_BITS = 4, PAGE_BYTES = 16 << 10 };

typedef struct {
    uint64_t digits;
    unsigned decimals;
    bool negative;
} Decimal;

void note_init_all(Notes *notes)
{
    *notes = (Notes){.write = NULL};
    interner_init(&notes->interned);
}

void note_free_all(Notes *notes)
{
    interner_free(&notes->interned);
    arena_free(&notes->arena);
}

/* Accepts only what prints back the same: no plus sign, no leading zero, no exponent. */
static bool parse_decimal(Span text, size_t most_length, Decimal *decimal)
{
    const bool negative = text.length > 0 && text.start[0] == '-';
    text = span_skip(text, negative);
    if (text.length == 0 || text.length > most_length)
        return false;
    uint64_t digits = 0;
    size_t whole = text.length;
    for (size_t i = 0; i < text.length; i++) {
        const uint8_t digit = text.start[i] - '0';
        if (digit <= 9)
            digits = digits * 10 + digit;
        else if (text.start[i] == '.' && whole == text.length)
            whole = i;
        else
            return false;
    }
    *decimal = (Decimal){digits, whole < text.length ? text.length - whole - 1 : 0, negative};
    return whole > 0 && whole + 1 != text.length && (whole == 1 || text.start[0] != '0');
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

Note note_from_number(Span text)
{
    Decimal decimal;
    if (!parse_decimal(text, MOST_DIGITS, &decimal))
        return NOTE_NONE;
    if (!decimal.negative && decimal.decimals == 0)
        return note_from_integer(decimal.digits);
    const uint64_t bits = (decimal.digits << DECIMALS_BITS | decimal.decimals) << 1;
    return (bits | decimal.negative) << NOTE_KIND_BITS | NOTE_DECIMAL;
}

Note note_from_text(Notes *notes, Span text)
{
    const Note number = note_from_number(text);
    if (number != NOTE_NONE)
        return number;
    const Note id = interner_add(&notes->interned, text);
    return id << NOTE_KIND_BITS | NOTE_INTERNED;
}

const char *note_lent_text(Note lent)
{
    const uintptr_t address = lent ^ NOTE_LENT;
    const char *text = NULL;
    memcpy(&text, &address, sizeof text);
    return text;
}

/* It is the number of a page, and a place in that. A long text has a page to itself. */
Note note_keep(Notes *notes, Note lent)
{
    const char *text = note_lent_text(lent);
    const size_t size = strlen(text) + 1;
    if (size > notes->room) {
        notes->write = arena_alloc(&notes->arena, MAX(size, PAGE_BYTES));
        notes->room = PAGE_BYTES;
        paged_push(&notes->pages, &notes->arena, &notes->write, sizeof notes->write);
    }
    const uint64_t place = UINT64_C(1) * paged_count(&notes->pages) * PAGE_BYTES - notes->room;
    notes->write = mempcpy(notes->write, text, size);
    notes->room -= MIN(size, notes->room);
    return place << NOTE_LOOSE_BITS | NOTE_LOOSE;
}

/* NULL for a number. */
static const char *written_text(const Notes *notes, Note note)
{
    if (note_kind(note) == NOTE_INTERNED)
        return interner_get(&notes->interned, note_text_id(note)).start;
    if (note_kind(note) != NOTE_LOOSE)
        return NULL;
    if (note_is_lent(note))
        return note_lent_text(note);
    const uint64_t place = note >> NOTE_LOOSE_BITS;
    const char *const *page = paged_at(&notes->pages, place / PAGE_BYTES, sizeof *page);
    return paged_follow_text(&notes->pages, *page + place % PAGE_BYTES);
}

bool note_equal(const Notes *notes, Note a, Note b)
{
    if (a == b || (note_kind(a) != NOTE_LOOSE && note_kind(b) != NOTE_LOOSE))
        return a == b;
    const char *left = written_text(notes, a);
    const char *right = written_text(notes, b);
    return left != NULL && right != NULL && strcmp(left, right) == 0;
}

const char *note_text(const Notes *notes, Note note, ShortText *scratch)
{
    const char *text = written_text(notes, note);
    if (text != NULL)
        return text;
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

/*
 * Scripts print 17 digits, for which strtod() is slow. A wider division gives the same, unless its
 * result lies just between two doubles.
 */
static bool divide_long_decimal(const char *text, double *value)
{
    Decimal decimal;
    if (LDBL_MANT_DIG < 64 || !parse_decimal(span_of(text), MOST_WIDE_DIGITS, &decimal))
        return false;
    const long double digits = decimal.digits;
    const long double wide = digits / divisor_of(decimal);
    const double rounded = wide;
    const long double beyond = rounded + 2 * (wide - rounded);
    const double rounded_beyond = beyond;
    *value = decimal.negative ? -rounded : rounded;
    return wide == rounded || beyond != rounded_beyond;
}

static double value_of_text(const char *text)
{
    double value = NAN;
    if ((text[0] | 0x20) >= 'a' && (text[0] | 0x20) <= 'z')
        return NAN;
    if (divide_long_decimal(text, &value))
        return value;
    char *end = NULL;
    value = strtod(text, &end);
    return end != text && *end == '\0' && isfinite(value) ? value : NAN;
}

double note_value(const Notes *notes, Note note)
{
    if (note_kind(note) == NOTE_INTERNED || note_kind(note) == NOTE_LOOSE)
        return value_of_text(written_text(notes, note));
    const Decimal decimal = unpack_decimal(note);
    const double digits = decimal.digits;
    return (decimal.negative ? -digits : digits) / divisor_of(decimal);
}
