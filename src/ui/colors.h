/* Colours as numbers of xterm's palette of 256, and what they become with fewer. */
#ifndef BTFTOP_UI_COLORS_H
#define BTFTOP_UI_COLORS_H

#include <stdint.h>

#include "base/span.h"

typedef int16_t Color;
enum {
    COLOR_TERMINAL = -1, /* the terminal's own */
    COLOR_KEEP = -2,     /* as a background: whatever is beneath */
};

typedef enum { DEPTH_AUTO, DEPTH_256, DEPTH_16, DEPTH_8, DEPTH_NONE, DEPTH_COUNT } ColorDepth;

#define COLOR_SYNTAX "0 to 255, #rrggbb, default, or a name such as red or bright-red"

bool colors_parse(Span text, Color *color);
/* 0xrrggbb. The colour must be one of the palette. */
uint32_t colors_rgb(Color color);
Color colors_reduce(Color color, ColorDepth depth);
/* A lighter shade that is still of the same hue, or a darker one if it is light already. */
Color colors_tint(Color color);

#endif
