#include "term/clipboard.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/buffer.h"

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

/* By default tmux drops OSC 52 from its panes, but passes on what is loaded like this. */
static void hand_to_tmux(const char *text)
{
    char words[][16] = {"tmux", "load-buffer", "-w", "-"};
    char *const arguments[] = {words[0], words[1], words[2], words[3], NULL};
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return;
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
    if (started)
        waitpid(child, NULL, 0);
}

void clipboard_copy(int terminal, const char *text)
{
    const char *term = getenv("TERM");
    Buffer sequence = {0};
    buffer_add_string(&sequence, "\033]52;c;");
    add_base64(&sequence, span_of(text));
    buffer_add_byte(&sequence, '\a');
    /* These would print the sequence instead of obeying or ignoring it. */
    if (term == NULL || (strcmp(term, "linux") != 0 && strncmp(term, "vt1", 3) != 0 &&
                         strncmp(term, "vt2", 3) != 0))
        write_all(terminal, buffer_span(&sequence));
    buffer_free(&sequence);
    if (getenv("TMUX") != NULL)
        hand_to_tmux(text);
}
