#include "view/work.h"

enum {
    /* Work that ends before this is over before a key would have been answered. */
    QUIET_MS = 25,
    LOOK_INTERVAL_MS = 4,
    FRAME_INTERVAL_MS = 60,
    GAUGE_WIDTH = 20,
};

static void show(const Work *work, double fraction)
{
    Pen pen = frame_pen_from_bottom(work->frame, 2);
    pen_fill(&pen, ROLE_TEXT, ' ');
    pen_printf(&pen, ROLE_TEXT, " %s ", work->title);
    widgets_draw_gauge(&pen, GAUGE_WIDTH, fraction);
    pen_markup(&pen, "  " STRONG "Esc" DIM " cancels");
    work->host.present(work->host.context, &work->frame->grid);
}

static bool report(void *context, double fraction)
{
    Work *work = context;
    const int64_t now = times_clock_ms();
    if (now < work->next_look_ms)
        return true;
    work->next_look_ms = now + LOOK_INTERVAL_MS;
    if (now >= work->next_frame_ms) {
        work->next_frame_ms = now + FRAME_INTERVAL_MS;
        show(work, fraction);
    }
    const bool is_young = work->by == INTERRUPT_BY_NEW_KEY && now < work->began_ms + QUIET_MS;
    return !work->host.is_interrupted(work->host.context,
                                      is_young ? INTERRUPT_BY_ESCAPE : work->by);
}

Progress *work_begin(Work *work, const char *title, uint64_t total, Interruption by)
{
    work->title = title;
    work->by = by;
    work->began_ms = work->next_look_ms = times_clock_ms();
    work->next_frame_ms = work->began_ms + QUIET_MS;
    work->progress = (Progress){
        .report = work->host.present != NULL ? report : NULL, .context = work, .total = total};
    return &work->progress;
}

Answer work_await(Work *work, Background *background, const Inquiry *inquiry, const void *question)
{
    const bool is_growing = !work->frame->scene->document->has_finished;
    for (;;) {
        const Answer answer = background_ask(background, inquiry, question);
        if (!answer.is_pending || (answer.content != NULL && is_growing))
            return answer;
        if (work->progress.report != NULL && !report(work, answer.fraction)) {
            work->progress.cancelled = true;
            return (Answer){.is_pending = true, .fraction = answer.fraction};
        }
        background_wait(background, inquiry, LOOK_INTERVAL_MS);
    }
}
