/* The chart's characters, in three sets. Every state has a glyph of its own in each. */
#ifndef BTFTOP_UI_GLYPHS_H
#define BTFTOP_UI_GLYPHS_H

#include <stdint.h>

/* Basic is what Linux console fonts have. */
typedef enum { GLYPHS_AUTO, GLYPHS_FULL, GLYPHS_BASIC, GLYPHS_ASCII, GLYPHS_COUNT } GlyphSet;

typedef enum {
    GLYPH_RUNNING,
    GLYPH_READY,
    GLYPH_ACTIVE,
    GLYPH_WAITING,
    GLYPH_POLLING,
    GLYPH_PARKING,
    GLYPH_OFF,
    GLYPH_SUSPENDED,
    GLYPH_OVERLAP,
    GLYPH_UNKNOWN,
    GLYPH_SOLID,
    GLYPH_SLIVER,
    GLYPH_INSTANT,
    GLYPH_INSTANTS,
    GLYPH_NOTICE,
    GLYPH_ERROR,
    GLYPH_WARNING,
    GLYPH_TAG,
    GLYPH_TAGS,
    GLYPH_WINDOW,
    GLYPH_CURSOR,
    GLYPH_VICTIM,
    GLYPH_PREEMPTOR,
    GLYPH_FOLDED,
    GLYPH_UNFOLDED,
    GLYPH_PIN,
    GLYPH_HORIZONTAL,
    GLYPH_VERTICAL,
    GLYPH_TICK,
    GLYPH_RANGE,
    GLYPH_THUMB,
    GLYPH_BOOST,
    GLYPH_CONTENDED,
    GLYPH_DIAGNOSIS,
    GLYPH_SWATCH,
    GLYPH_SPAN_START,
    GLYPH_SPAN_END,
    GLYPH_LIMIT,
    GLYPH_LEVEL,
    GLYPH_POINT,
    GLYPH_READ,
    GLYPH_CORNER,
    GLYPH_ARROW,
    GLYPH_COUNT
} Glyph;

enum { GLYPH_HEIGHTS = 8, GLYPH_SHADES = 4 };

uint32_t glyphs_get(GlyphSet set, Glyph glyph);
/* For a share above 0: a hairline, or a bar of 1 to `tallest` eighths. Only 1 gets the tallest. */
uint32_t glyphs_share(GlyphSet set, double share, int tallest);
/* From 0, which is blank, to GLYPH_SHADES, which is solid. */
uint32_t glyphs_shade(GlyphSet set, int shade);
/* A bar of 0 to 8 eighths of a cell's width. */
uint32_t glyphs_width(GlyphSet set, int eighths);
/* The character itself, or what stands in for it where the set lacks it. */
uint32_t glyphs_substitute(GlyphSet set, uint32_t character);

#endif
