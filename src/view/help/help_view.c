#include "view/help/help_view.h"

#include "view/shell.h"
#include "view/text_page.h"

enum { KEYS_WIDTH = 14, HELP_WIDTH = 39, NAME_WIDTH = 20, MOST_KEYS = 3 };

static const SlotKind PAGE = {sizeof(TextPage), text_page_clear};

static void add_action(const Scene *scene, TextPage *page, const Action *action)
{
    Buffer keys = {0};
    Key key = 0;
    for (size_t i = 0; i < MOST_KEYS && settings_key_of(scene->settings, action, i, &key); i++)
        buffer_printf(&keys, "%s%s", i > 0 ? " " : "", keys_label(key).text);
    text_page_add_line(page, STRONG "  %s%*s" PLAIN "%s%*s" DIM ":%s %s", buffer_text(&keys),
                       text_page_padding(buffer_text(&keys), KEYS_WIDTH), "", action->help,
                       text_page_padding(action->help, HELP_WIDTH), "", action->name,
                       action->argument != NULL && keys.length == 0 ? action->argument : "");
    buffer_free(&keys);
}

static void add_marks(GlyphSet glyphs, TextPage *page)
{
    static const struct {
        Glyph glyph;
        const char *meaning;
    } MARKS[] = {
        {GLYPH_ERROR, "an error"},
        {GLYPH_WARNING, "a warning"},
        {GLYPH_TAG, "a tag"},
        {GLYPH_VICTIM, "the victim of the preemption"},
        {GLYPH_PREEMPTOR, "its preemptor"},
        {GLYPH_RUNNING, "ran; lower where it ran for a part of the cell"},
        {GLYPH_SLIVER, "something too short to show: zoom in"},
        {GLYPH_BOOST, "it inherits a priority from here on"},
        {GLYPH_OVERLAP, "two processes on one core"},
        {GLYPH_INSTANT, "an event"},
        {GLYPH_INSTANTS, "several events"},
        {GLYPH_NOTICE, "an event that changes no state"},
    };
    text_page_add_heading(page, "Marks");
    for (size_t i = 0; i < COUNT_OF(MARKS); i++) {
        Buffer glyph = {0};
        buffer_add_character(&glyph, glyphs_get(glyphs, MARKS[i].glyph));
        text_page_add_line(page, STRONG "  %s%*s" PLAIN "%s", buffer_text(&glyph), KEYS_WIDTH - 1,
                           "", MARKS[i].meaning);
        buffer_free(&glyph);
    }
}

static void compose(Shell *shell)
{
    TextPage *page = slots_get(&shell->states, &PAGE);
    text_page_empty(page);
    for (const Action *action = shell->settings->actions; action->help != NULL; action++) {
        if (action->name == NULL)
            text_page_add_heading(page, action->help);
        else
            add_action(&shell->scene, page, action);
    }
    add_marks(shell->work.frame->grid.glyphs, page);
    text_page_fit(page, shell->scene.body, KEYS_WIDTH + HELP_WIDTH + NAME_WIDTH + 4);
}

static void draw(Frame *frame)
{
    text_page_draw(slots_read(frame->scene->states, &PAGE), frame);
}

static void scroll(Shell *shell, int64_t lines)
{
    text_page_scroll(slots_get(&shell->states, &PAGE), lines);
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
    .draw = draw,
    .move = scroll,
    .leave = leave,
};
