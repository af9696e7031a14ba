#include "term/clipboard.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/buffer.h"

enum { SCREEN_PIECE_BYTES = 76 };

static void add_base64(Buffer *out, Span text)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    while (text.length > 0) {
        uint8_t bytes[3] = {0};
        const size_t count = span_move(&text, bytes, sizeof bytes);
        const uint32_t bits = bytes[0] << 16 | bytes[1] << 8 | bytes[2];
        for (size_t i = 0; i < 4; i++)
            buffer_add_byte(out, i <= count ? DIGITS[bits >> (18 - 6 * i) & 0x3f] : '=');
    }
}

static void write_all(int descriptor, Span bytes)
{
    for (ssize_t count = 0;
         bytes.length > 0 && (count = write(descriptor, bytes.start, bytes.length)) > 0;)
        bytes = span_skip(bytes, count);
}

/*
 * By default tmux drops OSC 52 from its panes, but passes on what is loaded with -w. Returns false
 * if it refuses, as it does before 3.2.
 */
static bool hand_to_tmux(const char *text, bool to_terminal)
{
    char words[][16] = {"tmux", "load-buffer", "-w", "-"};
    char *const arguments[] = {words[0], words[1], words[to_terminal ? 2 : 3],
                               to_terminal ? words[3] : NULL, NULL};
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    pid_t child = 0;
    const bool started =
        posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[0]);
    if (started)
        write_all(ends[1], span_of(text));
    close(ends[1]);
    int status = -1;
    return started && waitpid(child, &status, 0) == child && status == 0;
}

/* GNU screen shows as text what is beyond a short sequence, but passes the inside of a DCS on. */
static void write_through_screen(int terminal, Span sequence)
{
    Buffer wrapped = {0};
    while (sequence.length > 0) {
        const Span piece = {sequence.start, MIN(sequence.length, SCREEN_PIECE_BYTES)};
        buffer_add_string(&wrapped, "\033P");
        buffer_add(&wrapped, piece);
        buffer_add_string(&wrapped, "\033\\");
        sequence = span_skip(sequence, piece.length);
    }
    write_all(terminal, buffer_span(&wrapped));
    buffer_free(&wrapped);
}

/* Its own buffer gets the text, and before 3.3 it lets a wrapped sequence through unasked. */
static void write_through_old_tmux(int terminal, const char *text, Span sequence)
{
    hand_to_tmux(text, false);
    write_all(terminal, span_of("\033Ptmux;\033"));
    write_all(terminal, sequence);
    write_all(terminal, span_of("\033\\"));
}

void clipboard_copy(int terminal, const char *text)
{
    const char *name = getenv("TERM");
    const Span term = span_of(name != NULL ? name : "");
    const bool in_tmux = getenv("TMUX") != NULL;
    /* These would print the sequence instead of obeying or ignoring it. */
    const bool prints_it =
        span_is(term, "linux") || span_starts_with(term, "vt1") || span_starts_with(term, "vt2");
    Buffer sequence = {0};
    buffer_add_string(&sequence, "\033]52;c;");
    add_base64(&sequence, span_of(text));
    buffer_add_byte(&sequence, '\a');
    if (!in_tmux && (getenv("STY") != NULL || span_starts_with(term, "screen")))
        write_through_screen(terminal, buffer_span(&sequence));
    else if (!prints_it)
        write_all(terminal, buffer_span(&sequence));
    if (in_tmux && !hand_to_tmux(text, true))
        write_through_old_tmux(terminal, text, buffer_span(&sequence));
    buffer_free(&sequence);
}
