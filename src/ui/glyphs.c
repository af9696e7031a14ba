#include "ui/glyphs.h"

#include <uchar.h>

#include "base/compiler.h"

/* Full, basic, ASCII. */
static const char32_t *const GLYPHS[GLYPH_COUNT] = {
    [GLYPH_RUNNING] = U"▆█#",  [GLYPH_READY] = U"━==",      [GLYPH_ACTIVE] = U"┄--",
    [GLYPH_WAITING] = U"∼~~",  [GLYPH_POLLING] = U"▒%%",    [GLYPH_PARKING] = U"═&&",
    [GLYPH_OFF] = U"···",      [GLYPH_SUSPENDED] = U"──-",  [GLYPH_OVERLAP] = U"▚XX",
    [GLYPH_SOLID] = U"██#",    [GLYPH_SLIVER] = U"▏│|",     [GLYPH_INSTANT] = U"↑↑^",
    [GLYPH_INSTANTS] = U"⇑**", [GLYPH_NOTICE] = U"◇oo",     [GLYPH_ERROR] = U"✖XX",
    [GLYPH_WARNING] = U"!!!",  [GLYPH_TAG] = U"◆TT",        [GLYPH_CURSOR] = U"▼▼v",
    [GLYPH_VICTIM] = U"◀<<",   [GLYPH_PREEMPTOR] = U"▶>>",  [GLYPH_FOLDED] = U"▸++",
    [GLYPH_UNFOLDED] = U"▾--", [GLYPH_PIN] = U"•**",        [GLYPH_HORIZONTAL] = U"──-",
    [GLYPH_VERTICAL] = U"││|", [GLYPH_TICK] = U"┴┴+",       [GLYPH_RANGE] = U"━==",
    [GLYPH_THUMB] = U"┃║H",    [GLYPH_TAGS] = U"╌tt",       [GLYPH_WINDOW] = U"█║H",
    [GLYPH_BOOST] = U"▲▲^",    [GLYPH_CONTENDED] = U"▓▓@",  [GLYPH_DIAGNOSIS] = U"●•@",
    [GLYPH_SWATCH] = U"▌▌|",   [GLYPH_SPAN_START] = U"├├[", [GLYPH_SPAN_END] = U"┤┤]",
    [GLYPH_LIMIT] = U"┊::",    [GLYPH_LEVEL] = U"╌--",      [GLYPH_POINT] = U"••o",
    [GLYPH_READ] = U"╷''",     [GLYPH_CORNER] = U"└└`",     [GLYPH_ARROW] = U"▸>>",
    [GLYPH_UNKNOWN] = U"???",
};

static const double HAIRLINE_SHARE = 0.03;

uint32_t glyphs_get(GlyphSet set, Glyph glyph)
{
    return glyphs_substitute(set, GLYPHS[glyph][set - GLYPHS_FULL]);
}

uint32_t glyphs_share(GlyphSet set, double share, int tallest)
{
    if (share < HAIRLINE_SHARE)
        return '_';
    if (set == GLYPHS_FULL) {
        const int eighths = share >= 1 ? tallest : 1 + share * (tallest - 1);
        return U'▁' + eighths - 1;
    }
    if (share >= 1)
        return glyphs_get(set, GLYPH_SOLID);
    if (set == GLYPHS_BASIC)
        return share < 0.5 ? U'░' : U'▒';
    return share < 0.3 ? ',' : share < 0.65 ? ':' : '+';
}

uint32_t glyphs_shade(GlyphSet set, int shade)
{
    return (set == GLYPHS_ASCII ? U" .:+#" : U" ░▒▓█")[CLAMP(shade, 0, GLYPH_SHADES)];
}

uint32_t glyphs_width(GlyphSet set, int eighths)
{
    if (eighths == 0)
        return ' ';
    if (set == GLYPHS_FULL)
        return U'█' + GLYPH_HEIGHTS - eighths;
    return glyphs_get(set, eighths > GLYPH_HEIGHTS / 2 ? GLYPH_SOLID : GLYPH_SLIVER);
}

uint32_t glyphs_substitute(GlyphSet set, uint32_t character)
{
    /* What the program's own sentences use, as in GLYPHS. */
    static const char32_t *const PROSE[] = {U"µµu", U"→→>", U"←←<", U"↑↑^", U"↓↓v",
                                            U"··.", U"…~~", U"–--", U"××x", U"ΣΣ+"};
    if (character < 0x80 || set == GLYPHS_FULL)
        return character;
    for (size_t i = 0; i < COUNT_OF(PROSE); i++)
        if (PROSE[i][0] == character)
            return PROSE[i][set - GLYPHS_FULL];
    return set == GLYPHS_ASCII ? '?' : character;
}
