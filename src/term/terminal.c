#include "term/terminal.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include "term/clipboard.h"
#include "term/display.h"
#include "term/environment.h"
#include "term/keyboard.h"
#include "term/signals.h"

/* An endless stream of input still gets a frame this often. */
enum { LONGEST_BATCH_MS = 250 };

typedef struct {
    Viewer *viewer;
    const Settings *settings;
    int terminal, signal_pipe;
    Display *display;
    Keyboard *keyboard;
    Buffer reset;
    bool is_over, needs_frame;
    bool has_new_key; /* one came after the input in hand was taken */
} Terminal;

bool terminal_is_usable(const Settings *settings)
{
    return isatty(STDOUT_FILENO) && display_settle_term(settings->values[OPTION_COLORS]);
}

static void present(void *context, const Grid *grid)
{
    const Terminal *terminal = context;
    display_present(terminal->display, grid);
}

static bool is_interrupted(void *context, Interruption by)
{
    Terminal *terminal = context;
    const size_t typed_ahead = keyboard_count_keys(terminal->keyboard);
    terminal->is_over |= !keyboard_read(terminal->keyboard) || signals_ending() != 0;
    terminal->has_new_key |= keyboard_count_keys(terminal->keyboard) > typed_ahead;
    const Input *next = keyboard_peek(terminal->keyboard);
    if (terminal->is_over || next == NULL || by == INTERRUPT_BY_ANY_KEY)
        return terminal->is_over || next != NULL;
    const Action *action =
        next->kind == INPUT_KEY ? settings_action_of(terminal->settings, next->key) : NULL;
    return action == action_find(terminal->settings->actions, span_of("quit")) ||
           keyboard_take_escape(terminal->keyboard) ||
           (by == INTERRUPT_BY_NEW_KEY && terminal->has_new_key);
}

static void measure(Terminal *terminal)
{
    int width = 0;
    int height = 0;
    display_measure(terminal->display, &width, &height);
    viewer_resize(terminal->viewer, width, height);
    terminal->needs_frame = true;
}

static void suspend(Terminal *terminal)
{
    keyboard_stop(terminal->keyboard);
    display_leave(terminal->display);
    signals_set_reset(NULL);
    signals_suspend();
    signals_take(SIGCONT);
    signals_set_reset(buffer_text(&terminal->reset));
    display_enter(terminal->display);
    keyboard_start(terminal->keyboard);
    measure(terminal);
}

static void serve_requests(Terminal *terminal)
{
    const unsigned requests = viewer_take_requests(terminal->viewer);
    terminal->is_over |= (requests & REQUEST_QUIT) != 0;
    if (requests & REQUEST_COPY)
        clipboard_copy(terminal->terminal, viewer_clipboard(terminal->viewer));
    if (requests & REQUEST_REDRAW)
        measure(terminal);
    if (requests & REQUEST_SUSPEND)
        suspend(terminal);
}

/* All that has piled up is applied before anything is drawn, so the screen never runs behind. */
static void apply_input(Terminal *terminal)
{
    const int64_t deadline = times_clock_ms() + LONGEST_BATCH_MS;
    Input input;
    do {
        terminal->is_over |= !keyboard_read(terminal->keyboard);
        if (keyboard_peek(terminal->keyboard) == NULL)
            return;
        while (!terminal->is_over && keyboard_take(terminal->keyboard, &input)) {
            terminal->has_new_key = false;
            if (input.kind == INPUT_MOUSE)
                viewer_mouse(terminal->viewer, input.mouse);
            else
                (input.kind == INPUT_KEY ? viewer_key : viewer_paste)(terminal->viewer, input.key);
            terminal->needs_frame = true;
            serve_requests(terminal);
        }
    } while (!terminal->is_over && times_clock_ms() < deadline);
}

static void wait_for_news(Terminal *terminal)
{
    Indexer *indexer = viewer_indexer(terminal->viewer);
    Indexer *old = viewer_old_indexer(terminal->viewer);
    struct pollfd waits[] = {
        {.fd = terminal->terminal, .events = POLLIN},
        {.fd = terminal->signal_pipe, .events = POLLIN},
        {.fd = indexer_wake_descriptor(indexer), .events = POLLIN},
        {.fd = old != NULL ? indexer_wake_descriptor(old) : -1, .events = POLLIN}};
    const int for_keys =
        keyboard_peek(terminal->keyboard) != NULL ? 0 : keyboard_timeout_ms(terminal->keyboard);
    const int for_frame = viewer_timeout_ms(terminal->viewer);
    const bool frame_is_sooner = for_frame >= 0 && (for_keys < 0 || for_frame <= for_keys);
    if (poll(waits, COUNT_OF(waits), frame_is_sooner ? for_frame : for_keys) == 0 &&
        frame_is_sooner)
        terminal->needs_frame = true;
    signals_drain();
    if (waits[2].revents != 0) {
        indexer_drain(indexer);
        terminal->needs_frame = true;
    }
    if (waits[3].revents != 0) {
        indexer_drain(old);
        terminal->needs_frame = true;
    }
    terminal->is_over |= signals_ending() != 0;
    if (signals_take(SIGTSTP))
        suspend(terminal);
    /* After a SIGSTOP the shell has had the terminal. */
    const bool continued = signals_take(SIGCONT);
    if (continued)
        display_enter(terminal->display);
    if (signals_take(SIGWINCH) || continued)
        measure(terminal);
}

static void run_loop(Terminal *terminal)
{
    measure(terminal);
    while (!terminal->is_over) {
        if (terminal->needs_frame) {
            const Grid *grid = viewer_draw(terminal->viewer);
            if (viewer_failure(terminal->viewer) != NULL)
                return;
            display_set_mouse(terminal->display, terminal->settings->values[OPTION_MOUSE]);
            display_present(terminal->display, grid);
            terminal->needs_frame = false;
        }
        wait_for_news(terminal);
        apply_input(terminal);
    }
}

int terminal_run(Viewer *viewer, const Settings *settings, GlyphSet glyphs)
{
    Terminal terminal = {.viewer = viewer, .settings = settings};
    /* Standard input may be the trace. libtermkey writes too, so read-only would not do. */
    terminal.terminal = open("/dev/tty", O_RDWR | O_CLOEXEC);
    if (terminal.terminal < 0)
        terminal.terminal = dup(STDOUT_FILENO);
    terminal.signal_pipe = signals_install(terminal.terminal);
    terminal.display = terminal.signal_pipe >= 0 ? display_open(terminal.terminal) : NULL;
    terminal.keyboard = terminal.display != NULL ? keyboard_open(terminal.terminal) : NULL;
    if (terminal.keyboard != NULL) {
        display_describe_reset(terminal.display, &terminal.reset);
        signals_set_reset(buffer_text(&terminal.reset));
        viewer_set_host(viewer, (ViewerHost){&terminal, present, is_interrupted},
                        environment_forbids_color() ? DEPTH_NONE : display_depth(terminal.display),
                        glyphs);
        run_loop(&terminal);
        viewer_set_host(viewer, (ViewerHost){0}, DEPTH_NONE, glyphs);
        keyboard_close(terminal.keyboard);
    }
    if (terminal.display != NULL)
        display_close(terminal.display);
    signals_set_reset(NULL);
    buffer_free(&terminal.reset);
    close(terminal.terminal);
    return terminal.keyboard != NULL ? signals_ending() : -1;
}
