#include "query/comparison/rhythm.h"

#include "index/track_cursor.h"

/* With fewer gaps, a sporadic process would too often look regular by chance. */
enum { LEAST_JITTERY_GAPS = 5 };

Time rhythm_period(const EntityStatistics *process)
{
    if (process->period != TIME_UNKNOWN)
        return process->period;
    const Summary *activations = &process->metrics[METRIC_ACTIVATE_TO_ACTIVATE];
    const Summary *gaps =
        activations->count > 0 ? activations : &process->metrics[METRIC_START_TO_START];
    if (gaps->count < LEAST_JITTERY_GAPS)
        return TIME_UNKNOWN;
    const Time median = gaps->figures[FIGURE_P50];
    const bool is_regular = median > 0 && median - gaps->figures[FIGURE_MIN] <= median / 2 &&
                            gaps->figures[FIGURE_P99] - median <= median / 2;
    return is_regular ? median : TIME_UNKNOWN;
}

Rhythm rhythm_measure(const EntityStatistics *process, TimeRange run, Progress *progress)
{
    Rhythm rhythm = {.period = rhythm_period(process), .first = run, .last = run};
    int64_t on_core = 0;
    bool has_run = false;
    TrackCursor cursor;
    track_open(&cursor, entity_track(process->entity, TRACK_STATES));
    while (track_step(&cursor) && progress_step(progress, 1)) {
        const Change *change = &cursor.last;
        const bool was_silent = on_core == 0;
        on_core += state_is_on_core(change->to) - state_is_on_core(change->from);
        if (was_silent && on_core > 0) {
            const TimeRange silence = {rhythm.last.from, change->time};
            if (!has_run)
                rhythm.first = silence;
            else if (times_length(silence) > times_length(rhythm.longest))
                rhythm.longest = silence;
            rhythm.silences += has_run;
            has_run = true;
            rhythm.last.from = run.to;
        } else if (!was_silent && on_core == 0) {
            rhythm.last.from = change->time;
        }
    }
    rhythm.is_deleted = has_run && process->entity->deleted_at <= run.to;
    return rhythm;
}
