#include "view/timeline/family_bars.h"

#include "view/timeline/family_loads.h"

enum { TALLEST = 6 };

Style family_bars_style(const Chart *chart, const Row *family)
{
    const Entity *member = chart->scene->rows->kin.items[family->first_member];
    const uint32_t number = labels_of(&chart->scene->document->labels, member->id).family;
    if (number != 0)
        return frame_family_style(chart->frame, number);
    return chart->frame->theme.styles[member->idle                ? ROLE_OFF
                                      : entity_is_process(member) ? ROLE_RUNNING
                                                                  : ROLE_HELD];
}

void family_bars_draw(const Chart *chart, const Row *family, int y)
{
    const int columns = chart->layout->bars.width;
    const Entity *const *members = chart->scene->rows->kin.items + family->first_member;
    Frame *frame = chart->frame;
    /* Full height is all that could run at once. */
    const double most = CLAMP(chart->scene->document->kind_counts[KIND_CORE], 1,
                              entity_is_process(members[0]) ? family->members : 1);
    const FamilyCell *sums = family_loads_of(chart->scene, family);
    for (int column = 0; column < columns; column++) {
        if (!sums[column].is_known)
            grid_put(&frame->grid, chart->layout->bars.x + column, y,
                     glyphs_substitute(frame->grid.glyphs, U'…'), frame->theme.styles[ROLE_OFF]);
        else if (sums[column].load > 0)
            grid_put(&frame->grid, chart->layout->bars.x + column, y,
                     glyphs_share(frame->grid.glyphs, sums[column].load / most, TALLEST),
                     family_bars_style(chart, family));
        else if (sums[column].has_events)
            grid_put(&frame->grid, chart->layout->bars.x + column, y,
                     glyphs_get(frame->grid.glyphs, GLYPH_READ), frame->theme.styles[ROLE_DIM]);
    }
}

double family_bars_load(const Chart *chart, const Row *family)
{
    double load = 0;
    for (size_t i = 0; i < family->members && family->group <= GROUP_TASKS; i++) {
        const Entity *member = chart->scene->rows->kin.items[family->first_member + i];
        const Cell total = cells_total(entity_track(member, TRACK_STATES),
                                       viewport_window(&chart->scene->here->viewport));
        load += total.span > 0 ? 1.0 * cells_load(member, &total) / total.span : 0;
    }
    return load;
}
