#include "term/display.h"

#define NCURSES_WIDECHAR 1
#include <curses.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"

/* term.h takes these words for its own. */
#undef columns
#undef lines

enum { PAIR_COLORS = 257, MOST_SIDE = 2000 };

static const char MOUSE_ON[] = "\033[?1002h\033[?1006h";
static const char MOUSE_OFF[] = "\033[?1002l\033[?1006l";
static const char PASTE_ON[] = "\033[?2004h";
static const char PASTE_OFF[] = "\033[?2004l";
/* Terminals that know these show a frame at once; the others ignore them. */
static const char FRAME_BEGINS[] = "\033[?2026h";
static const char FRAME_ENDS[] = "\033[?2026l";

struct Display {
    FILE *stream;
    SCREEN *screen;
    ColorDepth depth;
    bool is_direct, has_default_colors;
    bool is_xterm_like; /* takes the private modes above */
    bool mouse_wanted, mouse_is_on, is_entered;
    /* By foreground and background plus one; 0 until allocated. */
    short pairs[PAIR_COLORS][PAIR_COLORS];
    int pair_count;
    Grid shown;
    cchar_t line[MOST_SIDE];
};

/* The number of colours in the entry: 0 for none, and -1 if it is missing or of no use. */
static int probe(const char *name)
{
    int status = 0;
    if (name == NULL || name[0] == '\0' || setupterm(name, STDOUT_FILENO, &status) != OK)
        return -1;
    const int colors = tigetstr("cup") != NULL ? MAX(tigetnum("colors"), 0) : -1;
    del_curterm(cur_term);
    return colors;
}

bool display_settle_term(ColorDepth wanted)
{
    const char *term = getenv("TERM");
    const int needed = wanted == DEPTH_256  ? 256
                       : wanted == DEPTH_16 ? 16
                       : wanted == DEPTH_8  ? 8
                                            : 0;
    if (term != NULL && strcmp(term, "dumb") == 0)
        return false;
    /* A server often lacks the entry of a newer terminal, all of which speak xterm. */
    const ShortText own = text_short("%s", term != NULL ? term : "");
    const ShortText richer = text_short("%.40s-256color", own.text);
    const char *const candidates[] = {own.text, richer.text, "xterm-256color",
                                      own.text, "xterm",     "vt100"};
    for (size_t i = 0; i < COUNT_OF(candidates); i++)
        if (probe(candidates[i]) >= (i < 3 ? needed : 0))
            return setenv("TERM", candidates[i], 1) == 0;
    return false;
}

static void send(const Display *display, const char *bytes)
{
    if (display->is_xterm_like) {
        fputs(bytes, display->stream);
        fflush(display->stream);
    }
}

static void apply_mouse(Display *display)
{
    const bool on = display->mouse_wanted && display->is_entered;
    if (on != display->mouse_is_on)
        send(display, on ? MOUSE_ON : MOUSE_OFF);
    display->mouse_is_on = on;
}

/* With OPOST, the kernel goes through each frame byte by byte. */
static void stop_output_processing(int terminal)
{
    struct termios modes;
    if (tcgetattr(terminal, &modes) == 0) {
        modes.c_oflag &= ~OPOST;
        tcsetattr(terminal, TCSANOW, &modes);
        def_prog_mode();
    }
}

Display *display_open(int terminal)
{
    /* Exported, these would freeze the size that ncurses believes in. */
    unsetenv("LINES");
    unsetenv("COLUMNS");
    FILE *stream = fdopen(dup(terminal), "r+");
    SCREEN *screen = stream != NULL ? newterm(NULL, stream, stream) : NULL;
    if (screen == NULL) {
        if (stream != NULL)
            fclose(stream);
        return NULL;
    }
    Display *display = memory_alloc(sizeof *display);
    display->stream = stream;
    display->screen = screen;
    raw();
    noecho();
    nonl();
    stop_output_processing(terminal);
    typeahead(-1);
    leaveok(stdscr, true);
    const int colors = has_colors() && start_color() == OK ? COLORS : 0;
    display->has_default_colors = colors > 0 && use_default_colors() == OK;
    display->is_direct = tigetflag("RGB") == 1 || colors > UINT16_MAX;
    display->depth = colors >= 256  ? DEPTH_256
                     : colors >= 16 ? DEPTH_16
                     : colors >= 8  ? DEPTH_8
                                    : DEPTH_NONE;
    display->is_xterm_like = tigetstr("kmous") != NULL;
    display_enter(display);
    return display;
}

void display_enter(Display *display)
{
    display->is_entered = true;
    reset_prog_mode();
    curs_set(0);
    send(display, PASTE_ON);
    apply_mouse(display);
}

void display_leave(Display *display)
{
    display->is_entered = false;
    apply_mouse(display);
    send(display, PASTE_OFF);
    endwin();
}

void display_close(Display *display)
{
    display_leave(display);
    delscreen(display->screen);
    fclose(display->stream);
    grid_free(&display->shown);
    memory_free(display);
}

ColorDepth display_depth(const Display *display)
{
    return display->depth;
}

void display_measure(Display *display, int *width, int *height)
{
    struct winsize size = {0};
    /* A serial line tells no size. */
    const bool known = ioctl(fileno(display->stream), TIOCGWINSZ, &size) == 0 && size.ws_col > 0 &&
                       size.ws_row > 0;
    *width = MIN(known ? size.ws_col : COLS, MOST_SIDE);
    *height = MIN(known ? size.ws_row : LINES, MOST_SIDE);
    resizeterm(*height, *width);
    clearok(curscr, true);
    grid_free(&display->shown);
}

void display_set_mouse(Display *display, bool wanted)
{
    display->mouse_wanted = wanted;
    apply_mouse(display);
}

static int curses_color(const Display *display, Color color, int fallback)
{
    color = colors_reduce(color, display->depth);
    if (color < 0)
        return display->has_default_colors ? -1 : fallback;
    if (!display->is_direct || color < 8)
        return color;
    /* With direct colour a number is red, green and blue, but the lowest name the palette. */
    const int rgb = colors_rgb(color);
    return rgb < 256 ? rgb | 0x100 : rgb;
}

/* -1 if the terminal has no pair left. */
static int pair_of(Display *display, Style style)
{
    if (display->depth == DEPTH_NONE || (style.foreground < 0 && style.background < 0))
        return 0;
    short *pair = &display->pairs[MAX(style.foreground, -1) + 1][MAX(style.background, -1) + 1];
    if (*pair != 0)
        return *pair;
    if (display->pair_count + 1 >= MIN(COLOR_PAIRS, INT16_MAX))
        return -1;
    *pair = ++display->pair_count;
    init_extended_pair(*pair, curses_color(display, style.foreground, COLOR_WHITE),
                       curses_color(display, style.background, COLOR_BLACK));
    return *pair;
}

static attr_t attributes_of(Style style)
{
    return (style.attributes & ATTRIBUTE_BOLD ? A_BOLD : 0) |
           (style.attributes & ATTRIBUTE_DIM ? A_DIM : 0) |
           (style.attributes & ATTRIBUTE_UNDERLINE ? A_UNDERLINE : 0) |
           (style.attributes & ATTRIBUTE_REVERSE ? A_REVERSE : 0);
}

static bool line_is_shown(const Display *display, const Grid *grid, int y)
{
    const GridCell *old = grid_at(&display->shown, 0, y);
    const GridCell *new = grid_at(grid, 0, y);
    for (int x = 0; old != NULL && x < grid->width; x++)
        if (old[x].character != new[x].character || old[x].accent != new[x].accent ||
            !styles_equal(old[x].style, new[x].style))
            return false;
    return old != NULL;
}

static bool blanks_look_alike(Style a, Style b)
{
    return a.background == b.background &&
           !((a.attributes | b.attributes) & (ATTRIBUTE_UNDERLINE | ATTRIBUTE_REVERSE));
}

/* False if the pairs ran out. A blank keeps the style before it, which saves sending two. */
static bool put_line(Display *display, const Grid *grid, int y)
{
    const GridCell *cells = grid_at(grid, 0, y);
    bool complete = true;
    int count = 0;
    Style style = cells[0].style;
    for (int x = 0; x < MIN(grid->width, MOST_SIDE); x++) {
        if (cells[x].character == 0)
            continue;
        const wchar_t text[] = {cells[x].character, cells[x].accent, 0};
        if (cells[x].character != ' ' || !blanks_look_alike(style, cells[x].style))
            style = cells[x].style;
        const int pair = pair_of(display, style);
        complete &= pair >= 0;
        /* Not COLOR_PAIR(), which wraps above 255. */
        setcchar(&display->line[count++], text, attributes_of(style), MAX(pair, 0), NULL);
    }
    mvadd_wchnstr(y, 0, display->line, count);
    return complete;
}

static bool put_grid(Display *display, const Grid *grid)
{
    bool complete = true;
    for (int y = 0; y < grid->height; y++)
        if (!line_is_shown(display, grid, y))
            complete &= put_line(display, grid, y);
    return complete;
}

void display_present(Display *display, const Grid *grid)
{
    if (display->shown.width != grid->width || display->shown.height != grid->height)
        grid_free(&display->shown);
    if (!put_grid(display, grid)) {
        /* Those of earlier frames may be out of use by now. */
        memset(display->pairs, 0, sizeof display->pairs);
        display->pair_count = 0;
        grid_free(&display->shown);
        clearok(curscr, true);
        put_grid(display, grid);
    }
    if (display->shown.cells == NULL)
        grid_resize(&display->shown, grid->width, grid->height);
    memcpy(display->shown.cells, grid->cells, sizeof *grid->cells * grid->width * grid->height);
    send(display, FRAME_BEGINS);
    refresh();
    send(display, FRAME_ENDS);
}

void display_describe_reset(const Display *display, Buffer *bytes)
{
    static const char *const CAPABILITIES[] = {"sgr0", "cnorm", "rmkx", "rmcup"};
    if (display->is_xterm_like)
        buffer_printf(bytes, "%s%s%s", FRAME_ENDS, MOUSE_OFF, PASTE_OFF);
    for (size_t i = 0; i < COUNT_OF(CAPABILITIES); i++) {
        const char *value = tigetstr(CAPABILITIES[i]);
        /* What follows a $ is a delay, not a byte to send. */
        if (value != NULL)
            buffer_add(bytes, (Span){value, strcspn(value, "$")});
    }
    buffer_add_string(bytes, "\r\n");
}
