#include "view/findings/findings_view.h"

#include "view/actions/comparing.h"
#include "view/actions/diagnosing.h"
#include "view/actions/stepping.h"
#include "view/findings/finding_lines.h"

enum { DETAIL_LINES = 3 };

typedef struct {
    size_t selected, top;
} FindingsState;

static const SlotKind STATE = {sizeof(FindingsState), NULL};

static const FindingsState *state_of(const Scene *scene)
{
    return slots_read(scene->states, &STATE);
}

static FindingLine selected_line(const Scene *scene)
{
    return finding_lines_at(scene, state_of(scene)->selected);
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
    widgets_move_in_list(&state->selected, &state->top, finding_lines_count(&shell->scene),
                         list_rect(&shell->scene).height, lines);
}

static void prepare(Shell *shell)
{
    finding_lines_update(shell);
    move(shell, 0);
}

/* The selected line in full, since the list cuts it. */
static void draw_detail(Frame *frame, Buffer *markup)
{
    const Rect body = frame->scene->body;
    const Rect rect = {0, body.y + list_rect(frame->scene).height, body.width,
                       body.height - list_rect(frame->scene).height};
    const FindingLine line = selected_line(frame->scene);
    if (rect.height == 0 || line.kind == LINE_OF_NOTHING)
        return;
    widgets_draw_rule(frame_pen(frame, rect, 0), ROLE_DIM,
                      finding_lines_is_cut(frame->scene)
                          ? "The filter looks at the first 10,000 of a group"
                      : line.kind == LINE_OF_OLD_DIAGNOSIS ? "Diagnosis of the old run"
                      : line.kind == LINE_OF_DIAGNOSIS     ? "Diagnosis"
                      : line.index == SIZE_MAX             ? "First of the group"
                      : line.kind == LINE_OF_TAG           ? "Tag"
                                                           : "Finding");
    finding_lines_write(frame->scene, line, false, markup);
    frame_draw_wrapped(frame, (Rect){0, rect.y + 1, rect.width, DETAIL_LINES}, 0,
                       buffer_text(markup));
}

static void say_why_no_lines(const Scene *scene, Pen *pen)
{
    const DocumentState *document = scene->document;
    if (scene->filters[VIEW_FINDINGS].length > 0)
        pen_text(pen, ROLE_DIM, " None is left by the filter.");
    else if (document->has_finished && !document_is_judging(document) &&
             document->diagnoses != NULL)
        pen_printf(pen, ROLE_DIM, " No errors, warnings or notes, and no diagnosis%s.",
                   document_names(document)->proviso);
    else
        pen_text(pen, ROLE_DIM, " No errors, warnings or notes so far.");
}

static void draw(Frame *frame)
{
    const Scene *scene = frame->scene;
    const FindingsState *state = state_of(scene);
    const Rect rect = list_rect(scene);
    Buffer markup = {0};
    for (int y = 0; y < rect.height; y++) {
        const FindingLine line = finding_lines_at(scene, state->top + y);
        Pen pen = frame_pen(frame, rect, y);
        if (line.kind == LINE_OF_NOTHING) {
            if (y == 0)
                say_why_no_lines(scene, &pen);
            break;
        }
        frame_draw_list_line(frame, pen, state->top + y, state->selected);
        pen.x++;
        if (line.index == SIZE_MAX && finding_lines_members(scene, line) > 0)
            pen_glyph(&pen, ROLE_DIM,
                      finding_lines_is_unfolded(scene, line) ? GLYPH_UNFOLDED : GLYPH_FOLDED);
        pen.x = rect.x + 3;
        finding_lines_write(scene, line, true, &markup);
        pen_markup(&pen, buffer_text(&markup));
    }
    draw_detail(frame, &markup);
    buffer_free(&markup);
}

/* On the heading of findings or tags, Enter unfolds; once that is done, it goes to the first. */
static void open_selected(Shell *shell)
{
    const Scene *scene = &shell->scene;
    const FindingLine line = selected_line(scene);
    const size_t member = line.index != SIZE_MAX ? line.index : 0;
    if (line.kind == LINE_OF_DIAGNOSIS) {
        const size_t index = finding_lines_diagnosis(scene, line);
        diagnosing_go_to(shell, index, scene->document->diagnoses->list.items[index].worst);
    } else if (line.kind == LINE_OF_OLD_DIAGNOSIS) {
        comparing_go_to_old(shell, &scene->old->document->diagnoses->list.items[line.group]);
    } else if (line.kind != LINE_OF_NOTHING && !finding_lines_is_unfolded(scene, line)) {
        finding_lines_toggle(shell, line);
    } else if (line.kind == LINE_OF_TAG) {
        stepping_go_to_tag(shell, finding_lines_tags(scene), member);
    } else if (line.kind == LINE_OF_FINDING) {
        stepping_go_to_finding(
            shell, finding_steps_place(scene->document->findings, line.group, member), true);
    }
}

static void fold(Shell *shell, int direction)
{
    const FindingLine line = selected_line(&shell->scene);
    if (line.kind == LINE_OF_NOTHING || shell->filters[VIEW_FINDINGS].length > 0 ||
        finding_lines_is_unfolded(&shell->scene, line) == (direction == FORWARD))
        return;
    move(shell, -(line.index + 1));
    finding_lines_toggle(shell, line);
}

static size_t count_lines(Shell *shell)
{
    return finding_lines_count(&shell->scene);
}

static void write_line(Shell *shell, size_t index, Buffer *text)
{
    Buffer markup = {0};
    buffer_truncate(text, 0);
    finding_lines_write(&shell->scene, finding_lines_at(&shell->scene, index), true, &markup);
    pen_strip_markup(buffer_text(&markup), text);
    buffer_free(&markup);
}

static size_t selected_index(Shell *shell)
{
    return state_of(&shell->scene)->selected;
}

static void select_line(Shell *shell, size_t index)
{
    move(shell, index - selected_index(shell));
}

static const char *const HINTS[] = {"open go there",
                                    "left/right fold",
                                    "next-diagnosis diagnosis",
                                    "next-error/previous-error error",
                                    "filter filter",
                                    "leave back",
                                    NULL};

const View FINDINGS_VIEW = {
    .title = "Findings",
    .hints = HINTS,
    .prepare = prepare,
    .draw = draw,
    .move = move,
    .move_sideways = fold,
    .open = open_selected,
    .lines = &(const ViewLines){count_lines, write_line, selected_index, select_line},
};
