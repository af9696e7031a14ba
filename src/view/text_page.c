#include "view/text_page.h"

#include "base/matcher.h"

const char *const TEXT_PAGE_HINTS[] = {"up/down scroll", "page-up/page-down page",
                                       "search search",  "filter filter",
                                       "leave back",     NULL};

static void clear(void *content)
{
    TextPage *pages = content;
    for (ViewId view = 0; view < VIEW_COUNT; view++) {
        buffer_free(&pages[view].text);
        VECTOR_FREE(&pages[view].lines);
    }
}

static const SlotKind PAGES = {VIEW_COUNT * sizeof(TextPage), clear};

TextPage *text_page_of(Shell *shell)
{
    TextPage *pages = slots_get(&shell->states, &PAGES);
    return &pages[shell->scene.here->view];
}

static const char *line_at(const TextPage *page, size_t index)
{
    return buffer_text(&page->text) + page->lines.items[index].offset;
}

void text_page_empty(TextPage *page)
{
    buffer_truncate(&page->text, 0);
    page->lines.count = 0;
}

void text_page_add_line(TextPage *page, const char *format, ...)
{
    va_list arguments;
    VECTOR_PUSH(&page->lines, (PageLine){page->text.length, NULL});
    va_start(arguments, format);
    buffer_vprintf(&page->text, format, arguments);
    va_end(arguments);
    buffer_add_byte(&page->text, '\0');
}

void text_page_link_line(TextPage *page, const Action *action)
{
    page->lines.items[page->lines.count - 1].action = action;
}

void text_page_add_heading(TextPage *page, const char *title)
{
    if (page->lines.count > 0)
        text_page_add_line(page, "%s", "");
    text_page_add_line(page, HEADING "%s", title);
}

int text_page_padding(const char *text, int width)
{
    return MAX(width - text_width(text), 1);
}

void text_page_scroll(Shell *shell, int64_t lines)
{
    TextPage *page = text_page_of(shell);
    page->top = CLAMP(page->top + lines, 0, INT32_MAX);
}

/* With its action's name, which a narrow page has no room for. */
static void write_plain(const TextPage *page, size_t index, Buffer *text)
{
    const Action *action = page->lines.items[index].action;
    buffer_truncate(text, 0);
    pen_strip_markup(line_at(page, index), text);
    if (action != NULL && strstr(buffer_text(text), text_short(":%s", action->name).text) == NULL)
        buffer_printf(text, "  :%s", action->name);
}

static void apply_filter(TextPage *page, const char *filter)
{
    Matcher matcher;
    Buffer text = {0};
    size_t kept = 0;
    matcher_init(&matcher, filter, NULL);
    do {
        for (size_t i = 0; i < page->lines.count; i++) {
            write_plain(page, i, &text);
            if (matcher_matches(&matcher, buffer_text(&text)))
                page->lines.items[kept++] = page->lines.items[i];
        }
    } while (kept == 0 && matcher_split(&matcher));
    page->lines.count = kept;
    matcher_free(&matcher);
    buffer_free(&text);
}

void text_page_fit(TextPage *page, const Scene *scene, int column_width)
{
    const Rect body = scene->body;
    if (scene->filters[scene->here->view].length > 0)
        apply_filter(page, buffer_text(&scene->filters[scene->here->view]));
    const int count = page->lines.count;
    page->columns = CLAMP(body.width / column_width, 1, count / MAX(body.height, 1) + 1);
    page->column_length = MAX((count + page->columns - 1) / page->columns, 1);
    page->top = CLAMP(page->top, 0, page->column_length - body.height);
}

static void run_line(Shell *shell, Invocation call)
{
    const Action *action = text_page_of(shell)->lines.items[call.variant].action;
    const bool needs_argument = action->argument != NULL && action->argument[0] != '[';
    navigation_switch(shell->navigation, VIEW_HELP);
    if (needs_argument)
        prompt_open(&shell->prompt, PROMPT_COMMAND, text_short("%s ", action->name).text);
    else if (shell_view(shell)->prepare != NULL)
        shell_view(shell)->prepare(shell);
    if (!needs_argument)
        action->run(shell, (Invocation){action->variant, ""});
}

void text_page_draw(Frame *frame)
{
    const TextPage *pages = slots_read(frame->scene->states, &PAGES);
    const TextPage *page = &pages[frame->scene->here->view];
    const Rect body = frame->scene->body;
    const int width = body.width / page->columns;
    for (size_t i = 0; i < page->lines.count; i++) {
        const int place = i;
        const int y = place % page->column_length - page->top;
        Pen pen = frame_pen(
            frame, (Rect){place / page->column_length * width + 1, body.y, width - 1, body.height},
            y);
        if (y < 0 || y >= body.height)
            continue;
        if (i + 1 == page->marked)
            pen_fill(&pen, ROLE_SELECTION, ' ');
        if (i + 1 == page->marked && frame->is_plain_text)
            grid_put(pen.grid, pen.x - 1, pen.y, '>', pen_style(&pen, ROLE_TEXT));
        if (page->lines.items[i].action != NULL)
            frame_add_hotspot(frame, (Rect){pen.x, pen.y, width - 1, 1}, run_line, i);
        pen_markup(&pen, line_at(page, i));
    }
    Pen pen = frame_pen(frame, (Rect){0, body.y + body.height, body.width, body.height > 0}, 0);
    if (page->top + body.height < page->column_length)
        pen_right(&pen, ROLE_ACCENT, body.width - 1, "↓ more");
}

static size_t count_lines(Shell *shell)
{
    shell_view(shell)->compose(shell);
    return text_page_of(shell)->lines.count;
}

static void write_line(Shell *shell, size_t index, Buffer *text)
{
    buffer_truncate(text, 0);
    if (index != SIZE_MAX)
        write_plain(text_page_of(shell), index, text);
}

static size_t marked_line(Shell *shell)
{
    return MAX(text_page_of(shell)->marked, 1) - 1;
}

/* The first line is a heading, and stands for no mark. */
static void mark_line(Shell *shell, size_t index)
{
    TextPage *page = text_page_of(shell);
    const int line = index % MAX(page->column_length, 1);
    page->marked = index > 0 ? index + 1 : 0;
    if (line < page->top || line >= page->top + shell->scene.body.height)
        page->top = MAX(line - shell->scene.body.height / 2, 0);
}

const ViewLines TEXT_PAGE_LINES = {count_lines, write_line, marked_line, mark_line};
