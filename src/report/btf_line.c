#include "report/btf_line.h"

#include <inttypes.h>

BtfLine btf_line_of_event(const Trace *trace, const Event *event, ShortText *scratch)
{
    const Symbols *symbols = trace_symbols(trace);
    const Subject subject = symbols_subject(symbols, event->subject);
    return (BtfLine){event->time,
                     symbols_name(symbols, event->source),
                     event->source_instance,
                     symbols_type(symbols, subject.type),
                     symbols_name(symbols, subject.name),
                     event->target_instance,
                     symbols_verb(symbols, event->verb),
                     symbols_note(symbols, event->note, scratch)};
}

static void add_field(Buffer *out, const char *text, const char *special)
{
    buffer_add_byte(out, ',');
    if (strpbrk(text, special) == NULL) {
        text_add_safe(out, text);
        return;
    }
    Buffer safe = {0};
    text_add_safe(&safe, text);
    buffer_add_byte(out, '"');
    for (size_t i = 0; i < safe.length; i++)
        buffer_add(out, safe.bytes[i] == '"' ? span_of("\"\"") : (Span){safe.bytes + i, 1});
    buffer_add_byte(out, '"');
    buffer_free(&safe);
}

void btf_line_format(const BtfLine *line, Buffer *out)
{
    buffer_set(out, text_short("%" PRId64, line->time).text);
    add_field(out, line->source, ",\"");
    buffer_add_string(out, text_short(",%" PRId64, line->source_instance).text);
    add_field(out, line->type, ",\"");
    add_field(out, line->target, ",\"");
    buffer_add_string(out, text_short(",%" PRId64, line->target_instance).text);
    add_field(out, line->event, ",\"");
    if (line->note[0] != '\0')
        add_field(out, line->note, "\"");
    buffer_add_byte(out, '\n');
}
