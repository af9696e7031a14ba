#include "ui/colors.h"

#include <stdlib.h>

#include "base/compiler.h"

enum { CUBE_START = 16, GREY_START = 232, PALETTE_SIZE = 256, BRIGHT = 8, WHITE = 7 };

static const uint8_t CUBE_LEVELS[] = {0, 95, 135, 175, 215, 255};

uint32_t colors_rgb(Color color)
{
    static const uint32_t BASIC[CUBE_START] = {
        0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5,
        0x7f7f7f, 0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff};
    if (color < CUBE_START)
        return BASIC[color];
    if (color >= GREY_START)
        return (8 + 10 * (color - GREY_START)) * 0x010101;
    const int cube = color - CUBE_START;
    return CUBE_LEVELS[cube / 36] << 16 | CUBE_LEVELS[cube / 6 % 6] << 8 | CUBE_LEVELS[cube % 6];
}

static int channel(uint32_t rgb, int index)
{
    return rgb >> 8 * (2 - index) & 0xff;
}

static Color nearest(uint32_t rgb)
{
    Color best = CUBE_START;
    int least = INT32_MAX;
    for (int color = CUBE_START; color < PALETTE_SIZE; color++) {
        int distance = 0;
        for (int i = 0; i < 3; i++) {
            const int difference = channel(rgb, i) - channel(colors_rgb(color), i);
            distance += difference * difference;
        }
        if (distance < least) {
            least = distance;
            best = color;
        }
    }
    return best;
}

bool colors_parse(Span text, Color *color)
{
    static const char *const NAMES[] = {"black", "red",     "green", "yellow",
                                        "blue",  "magenta", "cyan",  "white"};
    int64_t number = -1;
    char hex[7] = {0};
    if (span_is(text, "default")) {
        *color = COLOR_TERMINAL;
        return true;
    }
    if (span_starts_with(text, "#") && text.length == sizeof hex) {
        memcpy(hex, text.start + 1, sizeof hex - 1);
        if (strspn(hex, "0123456789abcdefABCDEF") == sizeof hex - 1)
            number = nearest(strtoul(hex, NULL, 16));
    }
    const bool bright = span_starts_with(text, "bright-");
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (span_is(span_skip(text, bright ? strlen("bright-") : 0), NAMES[i]))
            number = i + (bright ? BRIGHT : 0);
    span_to_integer(text, &number);
    if (number >= 0 && number < PALETTE_SIZE)
        *color = number;
    return number >= 0 && number < PALETTE_SIZE;
}

/* By hue, not by distance: the nearest of eight colours to any pastel is white. */
Color colors_reduce(Color color, ColorDepth depth)
{
    if (color == COLOR_KEEP || depth == DEPTH_256)
        return color;
    if (color == COLOR_TERMINAL || depth == DEPTH_NONE)
        return COLOR_TERMINAL;
    if (color < CUBE_START)
        return depth == DEPTH_16 ? color : color % BRIGHT;
    const uint32_t rgb = colors_rgb(color);
    const int high = MAX(channel(rgb, 0), MAX(channel(rgb, 1), channel(rgb, 2)));
    const int low = MIN(channel(rgb, 0), MIN(channel(rgb, 1), channel(rgb, 2)));
    if (high - low < 30 && depth == DEPTH_8)
        return high < 128 ? 0 : WHITE;
    if (high - low < 30)
        return high < 72 ? 0 : high < 136 ? BRIGHT : high < 236 ? WHITE : WHITE + BRIGHT;
    Color hue = 0;
    for (int i = 0; i < 3; i++)
        hue |= (channel(rgb, i) * 2 >= high + low) << i;
    return hue + (depth == DEPTH_16 && high == 255 ? BRIGHT : 0);
}

Color colors_tint(Color color)
{
    if (color < CUBE_START)
        return color;
    if (color >= GREY_START)
        return color + (color < 250 ? 4 : -4);
    const int cube = color - CUBE_START;
    const int levels[] = {cube / 36, cube / 6 % 6, cube % 6};
    const int step = levels[0] + levels[1] + levels[2] > 12 ? -1 : 1;
    int tinted = 0;
    for (int i = 0; i < 3; i++)
        tinted = tinted * 6 + CLAMP(levels[i] + step, 0, 5);
    return CUBE_START + tinted;
}
