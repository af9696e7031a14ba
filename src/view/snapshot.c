#include "view/snapshot.h"

#include "base/paths.h"
#include "ui/grid_svg.h"
#include "view/inspector/inspector.h"
#include "view/inspector/inspector_pane.h"
#include "view/timeline/timeline_view.h"

/* Crowded cells are filled in a slice at a time. */
static void compose_fully(Shell *shell)
{
    do {
        shell->wants_frame = shell->has_new_input = false;
        TIMELINE_VIEW.compose(shell);
    } while (shell->wants_frame && shell->scene.document->has_finished);
}

bool snapshot_write(Shell *shell, FILE *stream)
{
    const Scene *scene = &shell->scene;
    TIMELINE_VIEW.prepare(shell);
    if (inspector_await(shell) == NULL)
        return false;
    compose_fully(shell);
    const TimeRange window = viewport_window(&scene->here->viewport);
    Frame frame = {.scene = scene,
                   .grid.glyphs = GLYPHS_FULL,
                   .theme = theme_reduce(&scene->settings->theme, DEPTH_256)};
    Buffer title = {0};
    Buffer description = {0};
    grid_resize(&frame.grid, scene->body.width, scene->body.y + scene->body.height + 1);
    frame_clear(&frame);
    TIMELINE_VIEW.draw(&frame);
    buffer_printf(&title, "%s: %s to %s", paths_last_part(scene->document->name),
                  scene_moment(scene, window.from).text, scene_moment(scene, window.to).text);
    Pen pen = frame_pen(&frame, (Rect){1, 0, scene->body.width - 1, 1}, 0);
    pen_text(&pen, ROLE_STRONG, buffer_text(&title));
    pen = frame_pen_from_bottom(&frame, 1);
    pen.x++;
    TIMELINE_VIEW.draw_legend(&frame, &pen);
    inspector_pane_write_text(inspector_read(scene), &description);
    grid_svg_write(&frame.grid, buffer_text(&title), buffer_text(&description), stream);
    buffer_free(&title);
    buffer_free(&description);
    frame_free(&frame);
    return true;
}
