/* All that a screen is drawn from, read-only, and how times and names are written on it. */
#ifndef BTFTOP_VIEW_SCENE_H
#define BTFTOP_VIEW_SCENE_H

#include "query/chart/ruler.h"
#include "report/diagnosis_text.h"
#include "view/bookmarks.h"
#include "view/document.h"
#include "view/pairing.h"
#include "view/rows.h"

/* How much of a track or of the events one frame may walk for one answer. */
enum { FRAME_BUDGET = 40000 };

typedef struct Scene {
    const Trace *trace; /* the document's */
    const DocumentState *document;
    const Location *here;
    const Rows *rows;
    const Bookmarks *bookmarks;
    const Settings *settings;
    const Buffer *filters; /* by view */
    const Slots *states;   /* each view's own */
    Rect body;             /* between the title and the status line */

    /* With two runs, this scene is the new one's. With one run, these are NULL. */
    const struct Scene *old;
    const Pairing *pairing;
} Scene;

TimeDisplay scene_time_display(const Scene *scene);
ShortText scene_moment(const Scene *scene, Time time);
/* Every digit in the trace's unit, unless the user has fixed a unit or a zero. */
ShortText scene_exact(const Scene *scene, Time time);
ShortText scene_length(const Scene *scene, Time length);
/* Safe for markup. */
FittedText scene_name(const Scene *scene, NameId name);
/* For the sentences of diagnoses, as markup. */
Wording scene_wording(const Scene *scene);
/* Whether the other run has it too; false while that is not known. */
bool scene_is_in_both(const Scene *scene, const Diagnosis *diagnosis, bool is_old);
/* For one of the new run: markup of a fixed width that says so, or nothing with a single run. */
const char *scene_diagnosis_mark(const Scene *scene, const Diagnosis *diagnosis);
ShortText scene_key_for(const Scene *scene, const char *action);

static inline size_t scene_option(const Scene *scene, OptionId option)
{
    return scene->settings->values[option];
}

static inline Time scene_cursor(const Scene *scene)
{
    return scene->here->viewport.cursor;
}

#endif
