#include "view/findings/findings_view.h"

#include "view/actions/stepping.h"
#include <inttypes.h>

#include "query/findings/finding_text.h"

enum { MOST_UNFOLDED_AT_FIRST = 8, LINE_WIDTH = 10, TIME_WIDTH = 14, DETAIL_LINES = 3 };

typedef struct {
    FindingCode code; /* FINDING_CODE_COUNT beyond the list's end */
    size_t index;     /* SIZE_MAX for the group's heading */
} Line;

typedef struct {
    bool toggled[FINDING_CODE_COUNT]; /* against how the group starts */
    size_t selected, top;
} FindingsState;

static const SlotKind STATE = {sizeof(FindingsState), NULL};

static const FindingsState *state_of(const Scene *scene)
{
    return slots_read(scene->states, &STATE);
}

static size_t lines_of(const Scene *scene, FindingCode code)
{
    const size_t kept = findings_kept(finding_set_list(scene->document->findings, code));
    const bool unfolded = (kept <= MOST_UNFOLDED_AT_FIRST) != state_of(scene)->toggled[code];
    return kept == 0 ? 0 : 1 + (unfolded ? kept : 0);
}

static Line line_at(const Scene *scene, size_t position)
{
    FindingCode code = 0;
    for (size_t lines = 0; code < FINDING_CODE_COUNT && position >= (lines = lines_of(scene, code));
         code++)
        position -= lines;
    return (Line){code, position - 1};
}

static Rect list_rect(const Scene *scene)
{
    Rect rect = scene->body;
    rect.height -= rect.height > 3 * DETAIL_LINES ? DETAIL_LINES + 1 : 0;
    return rect;
}

static void move(Shell *shell, int64_t lines)
{
    FindingsState *state = slots_get(&shell->states, &STATE);
    size_t count = 0;
    for (FindingCode code = 0; code < FINDING_CODE_COUNT; code++)
        count += lines_of(&shell->scene, code);
    widgets_move_in_list(&state->selected, &state->top, count, list_rect(&shell->scene).height,
                         lines);
}

static void prepare(Shell *shell)
{
    move(shell, 0);
}

static void draw_heading(const Scene *scene, Pen pen, FindingCode code)
{
    static const Role ROLES[SEVERITY_COUNT] = {ROLE_ERROR, ROLE_WARNING, ROLE_HEADING};
    const FindingInfo *info = &FINDING_INFO[code];
    const FindingList *list = finding_set_list(scene->document->findings, code);
    pen.x++;
    pen_glyph(&pen, ROLE_DIM, lines_of(scene, code) > 1 ? GLYPH_UNFOLDED : GLYPH_FOLDED);
    pen_printf(&pen, ROLES[info->severity], " %-8s", SEVERITY_NAMES[info->severity]);
    pen_printf(&pen, ROLE_STRONG, "%s ×%s", info->code, text_count(list->count).text);
    pen_printf(&pen, ROLE_DIM, "  %s", info->title);
    if (list->count > findings_kept(list))
        pen_printf(&pen, ROLE_DIM, " (the first %s are kept)",
                   text_count(findings_kept(list)).text);
}

static void draw_finding(const Scene *scene, Pen pen, const Finding *finding, Buffer *text)
{
    pen.x += 3;
    pen_printf(&pen, ROLE_DIM, "line %-*" PRIu64, LINE_WIDTH - 3, finding->line);
    const ShortText time =
        finding->time != TIME_UNKNOWN ? scene_moment(scene, finding->time) : (ShortText){""};
    pen_right(&pen, ROLE_DIM, MAX(text_width(time.text) + 1, TIME_WIDTH), time.text);
    pen.x += 2;
    finding_text(scene->trace, finding, text);
    pen_text(&pen, ROLE_TEXT, buffer_text(text));
}

/* The selected finding in full, since the list cuts it. */
static void draw_detail(Frame *frame, Buffer *text)
{
    const Rect body = frame->scene->body;
    const Rect rect = {0, body.y + list_rect(frame->scene).height, body.width,
                       body.height - list_rect(frame->scene).height};
    const Line line = line_at(frame->scene, state_of(frame->scene)->selected);
    if (rect.height == 0 || line.code == FINDING_CODE_COUNT)
        return;
    widgets_draw_rule(frame_pen(frame, rect, 0), ROLE_DIM,
                      line.index != SIZE_MAX ? "Finding" : "First of the group");
    finding_text(frame->scene->trace,
                 findings_at(finding_set_list(frame->scene->document->findings, line.code),
                             line.index != SIZE_MAX ? line.index : 0),
                 text);
    Buffer safe = {0};
    text_add_safe(&safe, buffer_text(text));
    Span rest = buffer_span(&safe);
    for (int y = 1; y < rect.height && rest.length > 0; y++)
        grid_text(&frame->grid, 1, rect.y + y, rect.width, text_wrap(&rest, rect.width - 2),
                  frame->theme.styles[ROLE_TEXT]);
    buffer_free(&safe);
}

static void draw(Frame *frame)
{
    const FindingsState *state = state_of(frame->scene);
    const Rect rect = list_rect(frame->scene);
    Buffer text = {0};
    for (int y = 0; y < rect.height; y++) {
        const Line line = line_at(frame->scene, state->top + y);
        Pen pen = frame_pen(frame, rect, y);
        if (line.code == FINDING_CODE_COUNT) {
            if (y == 0)
                pen_printf(&pen, ROLE_DIM, " No errors, warnings or notes%s.",
                           frame->scene->document->has_finished &&
                                   !frame->scene->document->misses.is_pending
                               ? ""
                               : " so far");
            break;
        }
        frame_draw_list_line(frame, pen, state->top + y, state->selected);
        if (line.index == SIZE_MAX)
            draw_heading(frame->scene, pen, line.code);
        else
            draw_finding(frame->scene, pen,
                         findings_at(finding_set_list(frame->scene->document->findings, line.code),
                                     line.index),
                         &text);
    }
    draw_detail(frame, &text);
    buffer_free(&text);
}

/* On a heading, Enter unfolds; once that is done, it goes to the first. */
static void open_selected(Shell *shell)
{
    FindingsState *state = slots_get(&shell->states, &STATE);
    const Line line = line_at(&shell->scene, state->selected);
    if (line.code == FINDING_CODE_COUNT)
        return;
    if (line.index == SIZE_MAX && lines_of(&shell->scene, line.code) == 1) {
        state->toggled[line.code] ^= true;
        return;
    }
    const size_t index = line.index != SIZE_MAX ? line.index : 0;
    const FindingSet findings = shell->scene.document->findings;
    const EntityId entity = findings_at(finding_set_list(findings, line.code), index)->entity;
    stepping_go_to_finding(shell, finding_steps_place(findings, line.code, index));
    rows_select_entity(shell->rows, trace_entity(shell->scene.trace, entity));
}

static void fold(Shell *shell, int direction)
{
    FindingsState *state = slots_get(&shell->states, &STATE);
    const Line line = line_at(&shell->scene, state->selected);
    if (line.code == FINDING_CODE_COUNT ||
        (lines_of(&shell->scene, line.code) > 1) == (direction == FORWARD))
        return;
    state->toggled[line.code] ^= true;
    state->selected -= line.index + 1;
}

static const char *const HINTS[] = {"open go there", "left/right fold",
                                    "next-error/previous-error step", "leave back", NULL};

const View FINDINGS_VIEW = {
    .title = "Findings",
    .hints = HINTS,
    .prepare = prepare,
    .draw = draw,
    .move = move,
    .move_sideways = fold,
    .open = open_selected,
};
