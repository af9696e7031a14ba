/* The Findings view: a group for each code, so that one that repeats buries no other. */
#include <inttypes.h>

#include "query/finding_text.h"
#include "view/commands.h"
#include "view/drawing.h"

enum { MOST_UNFOLDED_AT_FIRST = 8, LINE_WIDTH = 10, TIME_WIDTH = 14, DETAIL_LINES = 3 };

typedef struct {
    FindingCode code; /* FINDING_CODE_COUNT beyond the list's end */
    size_t index;     /* SIZE_MAX for the group's heading */
} Line;

static size_t lines_of(const Viewer *viewer, FindingCode code)
{
    const size_t kept = findings_kept(trace_findings(viewer->trace, code));
    const bool unfolded = (kept <= MOST_UNFOLDED_AT_FIRST) != viewer->findings.toggled[code];
    return kept == 0 ? 0 : 1 + (unfolded ? kept : 0);
}

static Line line_at(const Viewer *viewer, size_t position)
{
    FindingCode code = 0;
    for (size_t lines = 0;
         code < FINDING_CODE_COUNT && position >= (lines = lines_of(viewer, code)); code++)
        position -= lines;
    return (Line){code, position - 1};
}

static Rect list_rect(const Viewer *viewer)
{
    Rect rect = viewer->layout.body;
    rect.height -= rect.height > 3 * DETAIL_LINES ? DETAIL_LINES + 1 : 0;
    return rect;
}

static void move(Viewer *viewer, int64_t lines)
{
    size_t count = 0;
    for (FindingCode code = 0; code < FINDING_CODE_COUNT; code++)
        count += lines_of(viewer, code);
    screen_move_in_list(&viewer->findings.selected, &viewer->findings.top, count,
                        list_rect(viewer).height, lines);
}

static void prepare(Viewer *viewer)
{
    move(viewer, 0);
}

static void draw_heading(const Viewer *viewer, Pen pen, FindingCode code)
{
    static const Role ROLES[SEVERITY_COUNT] = {ROLE_ERROR, ROLE_WARNING, ROLE_HEADING};
    const FindingInfo *info = &FINDING_INFO[code];
    const FindingList *list = trace_findings(viewer->trace, code);
    pen.x++;
    pen_glyph(&pen, ROLE_DIM, lines_of(viewer, code) > 1 ? GLYPH_UNFOLDED : GLYPH_FOLDED);
    pen_printf(&pen, ROLES[info->severity], " %-8s", SEVERITY_NAMES[info->severity]);
    pen_printf(&pen, ROLE_STRONG, "%s ×%s", info->code, text_count(list->count).text);
    pen_printf(&pen, ROLE_DIM, "  %s", info->title);
    if (list->count > findings_kept(list))
        pen_printf(&pen, ROLE_DIM, " (the first %s are kept)",
                   text_count(findings_kept(list)).text);
}

static void draw_finding(const Viewer *viewer, Pen pen, const Finding *finding, Buffer *text)
{
    pen.x += 3;
    pen_printf(&pen, ROLE_DIM, "line %-*" PRIu64, LINE_WIDTH - 3, finding->line);
    const ShortText time =
        finding->time != TIME_UNKNOWN ? viewer_moment(viewer, finding->time) : (ShortText){""};
    pen_right(&pen, ROLE_DIM, MAX(text_width(time.text) + 1, TIME_WIDTH), time.text);
    pen.x += 2;
    finding_text(viewer->trace, finding, text);
    pen_text(&pen, ROLE_TEXT, buffer_text(text));
}

/* The selected finding in full, since the list cuts it. */
static void draw_detail(Viewer *viewer, Buffer *text)
{
    const Rect body = viewer->layout.body;
    const Rect rect = {0, body.y + list_rect(viewer).height, body.width,
                       body.height - list_rect(viewer).height};
    const Line line = line_at(viewer, viewer->findings.selected);
    if (rect.height == 0 || line.code == FINDING_CODE_COUNT)
        return;
    screen_draw_rule(viewer, rect, ROLE_DIM,
                     line.index != SIZE_MAX ? "Finding" : "First of the group");
    finding_text(viewer->trace,
                 findings_at(trace_findings(viewer->trace, line.code),
                             line.index != SIZE_MAX ? line.index : 0),
                 text);
    Buffer safe = {0};
    text_add_safe(&safe, buffer_text(text));
    Span rest = buffer_span(&safe);
    for (int y = 1; y < rect.height && rest.length > 0; y++)
        grid_text(&viewer->grid, 1, rect.y + y, rect.width, text_wrap(&rest, rect.width - 2),
                  viewer->theme.styles[ROLE_TEXT]);
    buffer_free(&safe);
}

static void draw(Viewer *viewer)
{
    const FindingsState *state = &viewer->findings;
    const Rect rect = list_rect(viewer);
    Buffer text = {0};
    for (int y = 0; y < rect.height; y++) {
        const Line line = line_at(viewer, state->top + y);
        Pen pen = viewer_pen(viewer, rect, y);
        if (line.code == FINDING_CODE_COUNT) {
            if (y == 0)
                pen_printf(&pen, ROLE_DIM, " No errors, warnings or notes%s.",
                           viewer->has_finished ? "" : " so far");
            break;
        }
        screen_draw_list_line(viewer, pen, state->top + y, state->selected);
        if (line.index == SIZE_MAX)
            draw_heading(viewer, pen, line.code);
        else
            draw_finding(viewer, pen,
                         findings_at(trace_findings(viewer->trace, line.code), line.index), &text);
    }
    draw_detail(viewer, &text);
    buffer_free(&text);
}

/* On a heading, Enter unfolds; once that is done, it goes to the first. */
static void open_selected(Viewer *viewer)
{
    const Line line = line_at(viewer, viewer->findings.selected);
    if (line.code == FINDING_CODE_COUNT)
        return;
    if (line.index == SIZE_MAX && lines_of(viewer, line.code) == 1) {
        viewer->findings.toggled[line.code] ^= true;
        return;
    }
    const size_t index = line.index != SIZE_MAX ? line.index : 0;
    stepping_go_to_finding(viewer, steps_finding_place(viewer->trace, line.code, index));
    rows_select_entity(
        &viewer->rows,
        trace_entity(viewer->trace,
                     findings_at(trace_findings(viewer->trace, line.code), index)->entity));
}

static void fold(Viewer *viewer, int direction)
{
    FindingsState *state = &viewer->findings;
    const Line line = line_at(viewer, state->selected);
    if (line.code == FINDING_CODE_COUNT ||
        (lines_of(viewer, line.code) > 1) == (direction == FORWARD))
        return;
    state->toggled[line.code] ^= true;
    state->selected -= line.index + 1;
}

static const char *const HINTS[] = {"open go there", "left/right fold",
                                    "next-error/previous-error step", "leave back", NULL};

const View FINDINGS_VIEW = {"Findings", HINTS, prepare, draw, move, fold, open_selected, NULL};
