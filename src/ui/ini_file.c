#include "ui/ini_file.h"

#include <ini.h>

typedef struct {
    const char *name;
    Span rest;
    int line;
    Span comment;
    bool expects_entry; /* the line in hand is neither blank, a comment nor a section */
    IniHandler *handler;
    void *context;
    Buffer *mistakes;
} Parse;

static void report(const Parse *parse, const char *mistake)
{
    buffer_printf(parse->mistakes, "%s:%d: %s\n", parse->name, parse->line, mistake);
}

/* inih tells only the first line that it cannot read, so the others are noticed here. */
static char *next_line(char *line, int room, void *context)
{
    Parse *parse = context;
    if (parse->expects_entry)
        report(parse, "expected 'name = value', '[section]' or a comment that begins with # or ;");
    if (parse->rest.length == 0)
        return NULL;
    Span text = span_take_line(&parse->rest);
    parse->line++;

    /* To inih an indented line would continue the one before. */
    text = span_trim(text);
    const bool is_comment = text.length == 0 || text.start[0] == '#' || text.start[0] == ';';
    const size_t longest = room - 3;
    if (!is_comment && text.length > longest)
        report(parse, "the line is too long");
    if (is_comment || text.length > longest)
        text.length = 0;
    parse->expects_entry =
        text.length > 0 && (text.start[0] != '[' || memchr(text.start, ']', text.length) == NULL);
    parse->comment = text;
    for (bool after_blank = false;
         parse->comment.length > 0 && !(after_blank && parse->comment.start[0] == ';');
         parse->comment = span_skip(parse->comment, 1))
        after_blank = parse->comment.start[0] == ' ' || parse->comment.start[0] == '\t';
    line[span_move(&text, line, longest)] = '\0';
    return line;
}

static int take_entry(void *context, const char *section, const char *key, const char *value)
{
    Parse *parse = context;
    Buffer mistake = {0};
    parse->expects_entry = false;
    parse->handler(parse->context, (IniEntry){section, key, value, parse->comment}, &mistake);
    if (mistake.length > 0)
        report(parse, buffer_text(&mistake));
    buffer_free(&mistake);
    return 1;
}

void ini_file_parse(const char *name, const char *text, IniHandler *handler, void *context,
                    Buffer *mistakes)
{
    Parse parse = {.name = name,
                   .rest = span_of(text),
                   .handler = handler,
                   .context = context,
                   .mistakes = mistakes};
    ini_parse_stream(next_line, &parse, take_entry, &parse);
}
