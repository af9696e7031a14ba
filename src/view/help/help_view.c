#include "view/help/help_view.h"

#include "view/shell.h"
#include "view/text_page.h"

enum { KEYS_WIDTH = 10, HELP_WIDTH = 30, NAME_WIDTH = 23, MOST_KEYS = 3 };

static void add_action(const Scene *scene, TextPage *page, const Action *action, bool with_name)
{
    Buffer keys = {0};
    Key key = 0;
    for (size_t i = 0; i < MOST_KEYS && settings_key_of(scene->settings, action, i, &key); i++)
        if (i == 0 ||
            text_width(buffer_text(&keys)) + text_width(keys_label(key).text) + 1 < KEYS_WIDTH)
            buffer_printf(&keys, "%s%s", i > 0 ? " " : "", keys_label(key).text);
    const bool has_keys = keys.length > 0;
    if (!has_keys && !with_name)
        buffer_printf(&keys, ":%s", action->name);
    const ShortText name =
        text_short("%*s" DIM ":%s", text_page_padding(action->help, HELP_WIDTH), "", action->name);
    text_page_add_line(page, STRONG "%s%*s" PLAIN "%s%s %s", buffer_text(&keys),
                       text_page_padding(buffer_text(&keys), KEYS_WIDTH), "", action->help,
                       with_name ? name.text : "",
                       with_name && !has_keys && action->argument != NULL ? action->argument : "");
    text_page_link_line(page, action);
    buffer_free(&keys);
}

static void add_mouse(TextPage *page)
{
    static const char *const GESTURES[][2] = {
        {"click", "select; again: go or unfold"}, {"drag", "pan; on the ruler, measure"},
        {"wheel", "scroll; over the ruler, pan"}, {"C-wheel", "zoom at the pointer"},
        {"click", "here: do what the line says"},
    };
    text_page_add_heading(page, "Mouse");
    for (size_t i = 0; i < COUNT_OF(GESTURES); i++)
        text_page_add_line(page, STRONG "%-*s" PLAIN "%s", KEYS_WIDTH, GESTURES[i][0],
                           GESTURES[i][1]);
}

static void add_marks(GlyphSet glyphs, TextPage *page)
{
    static const struct {
        Glyph glyph;
        const char *meaning;
    } MARKS[] = {
        {GLYPH_DIAGNOSIS, "a diagnosis"},
        {GLYPH_ERROR, "an error"},
        {GLYPH_LIMIT, "a job's deadline or period"},
        {GLYPH_WARNING, "a warning"},
        {GLYPH_TAG, "a tag"},
        {GLYPH_VICTIM, "victim of the preemption"},
        {GLYPH_PREEMPTOR, "its preemptor"},
        {GLYPH_RUNNING, "ran; lower: for a part of it"},
        {GLYPH_SLIVER, "too short to show: zoom in"},
        {GLYPH_BOOST, "it inherits a priority"},
        {GLYPH_OVERLAP, "two processes on one core"},
        {GLYPH_UNKNOWN, "unknown: an event was lost"},
        {GLYPH_INSTANT, "an event"},
        {GLYPH_INSTANTS, "several events"},
        {GLYPH_READ, "reads, or events throughout"},
        {GLYPH_NOTICE, "an event, but no new state"},
    };
    text_page_add_heading(page, "Marks");
    for (size_t i = 0; i < COUNT_OF(MARKS); i++) {
        Buffer glyph = {0};
        buffer_add_character(&glyph, glyphs_get(glyphs, MARKS[i].glyph));
        text_page_add_line(page, STRONG "%s%*s" PLAIN "%s", buffer_text(&glyph), KEYS_WIDTH - 1, "",
                           MARKS[i].meaning);
        buffer_free(&glyph);
    }
}

static void compose(Shell *shell)
{
    TextPage *page = text_page_of(shell);
    /* The names of the actions are shown where they cost no second column. */
    const int width = shell->scene.body.width;
    const bool has_names = width >= 2 * (KEYS_WIDTH + HELP_WIDTH + NAME_WIDTH) ||
                           width < 2 * (KEYS_WIDTH + HELP_WIDTH) ||
                           shell->filters[VIEW_HELP].length > 0;
    text_page_empty(page);
    for (const Action *action = shell->settings->actions; action->help != NULL; action++) {
        if (action->name == NULL)
            text_page_add_heading(page, action->help);
        else
            add_action(&shell->scene, page, action, has_names);
    }
    add_mouse(page);
    add_marks(shell->work.frame->grid.glyphs, page);
    text_page_fit(page, &shell->scene, KEYS_WIDTH + HELP_WIDTH + (has_names ? NAME_WIDTH : 0));
}

static bool leave(Shell *shell)
{
    navigation_switch(shell->navigation, VIEW_HELP);
    return true;
}

const View HELP_VIEW = {
    .title = "Help",
    .hints = TEXT_PAGE_HINTS,
    .compose = compose,
    .draw = text_page_draw,
    .move = text_page_scroll,
    .lines = &TEXT_PAGE_LINES,
    .leave = leave,
};
