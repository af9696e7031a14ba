#include "view/statistics/cost_line.h"

#include "query/jobs/costs.h"
#include "report/cause_text.h"
#include "view/inspector/inspector.h"
#include "view/statistics/sorted_table.h"

enum { LABEL_WIDTH = 48 };

typedef struct {
    const Entity *process; /* NULL if the selected row is none */
    TimeRange range;
} CostQuestion;

typedef struct {
    CostQuestion question;
    Answer answer;
} Costs;

static bool is_same(const void *earlier, UNUSED const void *answer, const void *question)
{
    const CostQuestion *before = earlier;
    const CostQuestion *now = question;
    return before->process == now->process && times_equal(before->range, now->range);
}

static bool sum(const Trace *trace, const void *question, void *answer, Progress *progress)
{
    const CostQuestion *asked = question;
    progress->total = 3 * track_count(entity_track(asked->process, TRACK_STATES));
    return costs_sum(trace, asked->process, asked->range, answer, progress);
}

static const Inquiry COSTS = {sizeof(CostQuestion), sizeof(Blame),          is_same, sum,
                              blame_clear,          background_always_final};
static const SlotKind STATE = {sizeof(Costs), NULL};

void cost_line_update(Shell *shell)
{
    const TableRow *row = sorted_table_selected(&shell->scene);
    Costs *costs = document_cache(shell->document, &STATE);
    *costs = (Costs){0};
    if (row == NULL || row->entity == NULL || !entity_is_process(row->entity->entity))
        return;
    costs->question =
        (CostQuestion){row->entity->entity, sorted_table_read(&shell->scene)->statistics->range};
    costs->answer = background_ask(document_background(shell->document), &COSTS, &costs->question);
}

static void go_to_part(Shell *shell, Invocation call)
{
    const Scene *scene = &shell->scene;
    const Costs *costs = slots_read(&scene->document->caches, &STATE);
    const Blame *blame = costs->answer.content;
    const BlamePart *part = &blame->items[call.variant];
    Buffer label = {0};
    cause_text(scene->trace, costs->question.process, part, &label);
    /* On the row of the one who suffers, so that the inspector explains that job. */
    inspector_land(shell,
                   (Focus){.kind = FOCUS_CAUSE,
                           .ordinal = ORDINAL_NONE,
                           .entity = part->entity != NULL ? part->entity->id : ENTITY_NONE},
                   part->at, costs->question.process);
    navigation_frame(shell->navigation,
                     (TimeRange){times_add(part->at, -part->longest),
                                 times_add(part->at, times_multiply(part->longest, 2))});
    rows_make_way(shell->rows, viewport_window(&scene->here->viewport));
    shell_say(shell, "The longest stretch of %s: %s", buffer_text(&label),
              scene_length(scene, part->longest).text);
    buffer_free(&label);
}

void cost_line_follow(Shell *shell)
{
    if (!sorted_table_await(shell))
        return;
    cost_line_update(shell);
    Costs *costs = document_cache(shell->document, &STATE);
    if (costs->answer.is_pending)
        costs->answer = shell_await(shell, "Summing the causes", &COSTS, &costs->question);
    const Blame *blame = costs->answer.content;
    const BlamePart *part = blame != NULL ? blame_main_culprit(blame) : NULL;
    if (part != NULL)
        go_to_part(shell, (Invocation){part - blame->items, ""});
    else if (!costs->answer.is_pending)
        shell_warn(shell, costs->question.process != NULL ? "Nobody else costs it any time"
                                                          : "Select a task to follow its cause");
}

void cost_line_draw(Frame *frame, Pen pen)
{
    const Scene *scene = frame->scene;
    const Costs *costs = slots_read(&scene->document->caches, &STATE);
    const Blame *blame = costs->answer.content;
    Buffer label = {0};
    if (costs->question.process == NULL || (blame != NULL && blame->count == 0))
        return;
    pen_text(&pen, ROLE_DIM,
             blame != NULL              ? " its time:"
             : costs->answer.has_failed ? " its time: not enough memory"
                                        : " its time: summing");
    for (size_t i = 0; blame != NULL && i < blame->count; i++) {
        const BlamePart *part = &blame->items[i];
        const double percent = 100.0 * part->time / blame_total(blame);
        cause_text(scene->trace, costs->question.process, part, &label);
        const FittedText name = text_shorten(buffer_text(&label), LABEL_WIDTH);
        const ShortText share = text_short(percent < 1 ? " <1%%" : " %.0f%%", percent);
        const int width = text_width(name.text) + text_width(share.text) + 3;
        if (i > 0 && pen.x + width > pen.right)
            break;
        frame_add_hotspot(frame, (Rect){pen.x + 2, pen.y, width - 2, 1}, go_to_part, i);
        pen.x += 2;
        if (frame->theme.palette_size > 0)
            grid_put(pen.grid, pen.x++, pen.y, glyphs_get(pen.grid->glyphs, GLYPH_SWATCH),
                     frame_cause_style(frame, part->cause, part->entity));
        pen_text(&pen, ROLE_TEXT, name.text);
        pen_text(&pen, ROLE_STRONG, share.text);
    }
    buffer_free(&label);
}
