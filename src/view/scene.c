#include "view/scene.h"

#include "ui/pen.h"

enum { NAME_WIDTH = 64 };

TimeDisplay scene_time_display(const Scene *scene)
{
    return (TimeDisplay){trace_unit(scene->trace), scene_option(scene, OPTION_UNIT),
                         scene->here->zero};
}

ShortText scene_moment(const Scene *scene, Time time)
{
    return ruler_format_moment(scene_time_display(scene), time);
}

ShortText scene_exact(const Scene *scene, Time time)
{
    const TimeDisplay display = scene_time_display(scene);
    if (display.fixed_unit != UNIT_COUNT || display.zero != 0)
        return ruler_format_moment(display, time);
    return times_format_exact(time, display.trace_unit);
}

ShortText scene_length(const Scene *scene, Time length)
{
    return ruler_format_length(scene_time_display(scene), length);
}

FittedText scene_name(const Scene *scene, NameId name)
{
    return text_shorten(trace_name(scene->trace, trace_canonical_name(scene->trace, name)),
                        NAME_WIDTH);
}

ShortText scene_key_for(const Scene *scene, const char *action)
{
    return settings_hint(scene->settings, action);
}

Wording scene_wording(const Scene *scene)
{
    return (Wording){scene->trace, scene_time_display(scene), STRONG, PLAIN};
}

bool scene_is_in_both(const Scene *scene, const Diagnosis *diagnosis, bool is_old)
{
    const Entity *other =
        (is_old ? pairing_new_entity : pairing_old_entity)(scene->pairing, diagnosis->entity);
    return other != NULL && diagnosis_look_up((is_old ? scene : scene->old)->document->diagnoses,
                                              diagnosis->code, other->id) != SIZE_MAX;
}

const char *scene_diagnosis_mark(const Scene *scene, const Diagnosis *diagnosis)
{
    if (scene->old == NULL)
        return "";
    return scene->old->document->diagnoses == NULL     ? "     "
           : scene_is_in_both(scene, diagnosis, false) ? DIM "both "
                                                       : CAUTION "new  ";
}
