#include "view/findings/finding_lines.h"

#include <inttypes.h>

#include "base/matcher.h"
#include "query/findings/finding_text.h"
#include "view/sentences.h"

enum { MOST_UNFOLDED_AT_FIRST = 8, MOST_FILTERED = 10000, LINE_WIDTH = 13, TIME_WIDTH = 15 };

typedef struct {
    Answer tags;
    /* With a filter: the lines that pass, and what they were chosen from. */
    VECTOR(FindingLine) passing;
    Buffer filter;
    uint64_t version;
    bool is_cut;
} Lines;

static void clear_lines(void *content)
{
    Lines *lines = content;
    VECTOR_FREE(&lines->passing);
    buffer_free(&lines->filter);
}

static void clear_toggled(void *content)
{
    map_free(content);
}

static const SlotKind LINES = {sizeof(Lines), clear_lines};
/* The groups that are folded otherwise than they start. */
static const SlotKind TOGGLED = {sizeof(Map), clear_toggled};

static const Lines *lines_of(const Scene *scene)
{
    return slots_read(&scene->document->caches, &LINES);
}

const TagStops *finding_lines_tags(const Scene *scene)
{
    return lines_of(scene)->tags.content;
}

bool finding_lines_is_cut(const Scene *scene)
{
    return lines_of(scene)->filter.length > 0 && lines_of(scene)->is_cut;
}

/* The heading of the n-th group, which may be empty. */
static FindingLine heading_at(const Scene *scene, size_t number)
{
    const size_t diagnoses =
        scene->document->diagnoses != NULL ? scene->document->diagnoses->count : 0;
    if (number < diagnoses)
        return (FindingLine){LINE_OF_DIAGNOSIS, number, SIZE_MAX};
    number -= diagnoses;
    const Diagnoses *old = scene->old != NULL && scene->document->diagnoses != NULL
                               ? scene->old->document->diagnoses
                               : NULL;
    if (old != NULL && number < old->count)
        return (FindingLine){LINE_OF_OLD_DIAGNOSIS, number, SIZE_MAX};
    number -= old != NULL ? old->count : 0;
    return (FindingLine){number < FINDING_CODE_COUNT    ? LINE_OF_FINDING
                         : number == FINDING_CODE_COUNT ? LINE_OF_TAG
                                                        : LINE_OF_NOTHING,
                         number, SIZE_MAX};
}

size_t finding_lines_members(const Scene *scene, FindingLine line)
{
    if (line.kind == LINE_OF_DIAGNOSIS)
        return scene->document->diagnoses->list.items[line.group].folded_count;
    if (line.kind == LINE_OF_FINDING)
        return findings_kept(finding_set_list(scene->document->findings, line.group));
    return line.kind == LINE_OF_TAG && finding_lines_tags(scene) != NULL
               ? finding_lines_tags(scene)->count
               : 0;
}

static MapKey key_of(const Scene *scene, FindingLine line)
{
    const Diagnosis *diagnosis =
        line.kind == LINE_OF_DIAGNOSIS ? &scene->document->diagnoses->list.items[line.group] : NULL;
    return (MapKey){line.kind, diagnosis != NULL ? map_pack(diagnosis->code, diagnosis->entity->id)
                                                 : line.group};
}

bool finding_lines_is_unfolded(const Scene *scene, FindingLine line)
{
    return lines_of(scene)->filter.length > 0 ||
           (finding_lines_members(scene, line) <= MOST_UNFOLDED_AT_FIRST) !=
               (map_get(slots_read(scene->states, &TOGGLED), key_of(scene, line)) != 0);
}

void finding_lines_toggle(Shell *shell, FindingLine line)
{
    Map *toggled = slots_get(&shell->states, &TOGGLED);
    const MapKey key = key_of(&shell->scene, line);
    if (map_get(toggled, key) != 0)
        map_remove(toggled, key);
    else
        map_put(toggled, key, 1);
}

static size_t height_of(const Scene *scene, FindingLine heading)
{
    const size_t members = finding_lines_members(scene, heading);
    if (heading.kind == LINE_OF_OLD_DIAGNOSIS)
        return !scene_is_in_both(scene, &scene->old->document->diagnoses->list.items[heading.group],
                                 true);
    return members == 0 ? heading.kind == LINE_OF_DIAGNOSIS
                        : 1 + (finding_lines_is_unfolded(scene, heading) ? members : 0);
}

size_t finding_lines_count(const Scene *scene)
{
    size_t count = 0;
    if (lines_of(scene)->filter.length > 0)
        return lines_of(scene)->passing.count;
    for (size_t number = 0; heading_at(scene, number).kind != LINE_OF_NOTHING; number++)
        count += height_of(scene, heading_at(scene, number));
    return count;
}

FindingLine finding_lines_at(const Scene *scene, size_t position)
{
    const Lines *lines = lines_of(scene);
    if (lines->filter.length > 0)
        return position < lines->passing.count ? lines->passing.items[position]
                                               : (FindingLine){.kind = LINE_OF_NOTHING};
    FindingLine line = heading_at(scene, 0);
    for (size_t number = 1; line.kind != LINE_OF_NOTHING && position >= height_of(scene, line);
         line = heading_at(scene, number++))
        position -= height_of(scene, line);
    line.index = position - 1;
    return line;
}

size_t finding_lines_diagnosis(const Scene *scene, FindingLine line)
{
    return line.index == SIZE_MAX
               ? line.group
               : scene->document->diagnoses->list.items[line.group].first_folded + line.index;
}

static void add_place(const Scene *scene, uint64_t line, Time time, Buffer *markup)
{
    const ShortText moment = time != TIME_UNKNOWN ? scene_moment(scene, time) : (ShortText){""};
    buffer_printf(markup, DIM "%*s%*s%s  ", LINE_WIDTH, text_short("line %" PRIu64, line).text,
                  MAX(TIME_WIDTH - text_width(moment.text), 1), "", moment.text);
}

static void write_heading(const Scene *scene, FindingLine line, Buffer *markup)
{
    static const char *const MARKUP[SEVERITY_COUNT] = {ALARM, CAUTION, HEADING};
    if (line.kind == LINE_OF_TAG) {
        buffer_printf(markup, HEADING "tags      " STRONG "×%s",
                      text_count(finding_lines_members(scene, line)).text);
        return;
    }
    const FindingInfo *info = &FINDING_INFO[line.group];
    const FindingList *list = finding_set_list(scene->document->findings, line.group);
    buffer_printf(markup, "%s%-10s" STRONG "%s ×%s" DIM "  %s", MARKUP[info->severity],
                  SEVERITY_NAMES[info->severity], info->code, text_count(list->count).text,
                  info->title);
    if (list->count > findings_kept(list))
        buffer_printf(markup, " (the first %s are kept)", text_count(findings_kept(list)).text);
}

static void write_tag(const Scene *scene, TagStop stop, bool with_lead, Buffer *markup)
{
    const Event event = event_store_get(&scene->trace->events, stop.ordinal);
    if (with_lead)
        add_place(scene, event.line, event.time, markup);
    buffer_add_string(markup, PLAIN);
    sentences_add_event(scene, markup, &event);
    if (stop.samples > 1)
        buffer_printf(markup, DIM ", the first of %s samples", text_count(stop.samples).text);
}

static void write_finding(const Scene *scene, const Finding *finding, bool with_lead,
                          Buffer *markup)
{
    Buffer text = {0};
    if (with_lead)
        add_place(scene, finding->line, finding->time, markup);
    finding_text(scene->trace, finding, &text);
    buffer_add_string(markup, PLAIN);
    text_add_safe(markup, buffer_text(&text));
    buffer_free(&text);
}

void finding_lines_write(const Scene *scene, FindingLine line, bool with_lead, Buffer *markup)
{
    const size_t member = line.index != SIZE_MAX ? line.index : 0;
    buffer_set(markup, "");
    if (line.kind == LINE_OF_DIAGNOSIS) {
        const Diagnosis *diagnosis =
            &scene->document->diagnoses->list.items[finding_lines_diagnosis(scene, line)];
        if (with_lead)
            buffer_printf(
                markup, line.index == SIZE_MAX ? ALARM "%-9s %s" PLAIN : DIM "  also %-9s %s" PLAIN,
                DIAGNOSIS_CODES[diagnosis->code], scene_diagnosis_mark(scene, diagnosis));
        diagnosis_text_add(scene_wording(scene), diagnosis, markup);
    } else if (line.kind == LINE_OF_OLD_DIAGNOSIS) {
        const Diagnosis *diagnosis = &scene->old->document->diagnoses->list.items[line.group];
        if (with_lead)
            buffer_printf(markup, DIM "%-9s " HEADING "gone " PLAIN,
                          DIAGNOSIS_CODES[diagnosis->code]);
        diagnosis_text_add(scene_wording(scene->old), diagnosis, markup);
    } else if (line.kind != LINE_OF_NOTHING && line.index == SIZE_MAX && with_lead) {
        write_heading(scene, line, markup);
    } else if (line.kind == LINE_OF_TAG) {
        write_tag(scene, finding_lines_tags(scene)->items[member], with_lead, markup);
    } else if (line.kind == LINE_OF_FINDING) {
        write_finding(scene,
                      findings_at(finding_set_list(scene->document->findings, line.group), member),
                      with_lead, markup);
    }
}

static bool passes(const Scene *scene, const Matcher *matcher, FindingLine line)
{
    Buffer markup = {0};
    Buffer text = {0};
    finding_lines_write(scene, line, true, &markup);
    pen_strip_markup(buffer_text(&markup), &text);
    const bool matches = matcher_matches(matcher, buffer_text(&text));
    buffer_free(&markup);
    buffer_free(&text);
    return matches;
}

/* A heading that passes brings its members, and a member its heading. */
static void filter_group(const Scene *scene, const Matcher *matcher, FindingLine line, Lines *lines)
{
    const size_t members = finding_lines_members(scene, line);
    const size_t before = lines->passing.count;
    const bool takes_all = passes(scene, matcher, line);
    lines->is_cut |= members > MOST_FILTERED;
    VECTOR_PUSH(&lines->passing, line);
    for (line.index = 0; line.index < MIN(members, MOST_FILTERED); line.index++)
        if (takes_all || passes(scene, matcher, line))
            VECTOR_PUSH(&lines->passing, line);
    lines->passing.count -= !takes_all && lines->passing.count == before + 1;
}

void finding_lines_update(Shell *shell)
{
    const Scene *scene = &shell->scene;
    const RangeQuestion question = document_question(shell->document, TIMES_ALL);
    const Buffer *filter = &shell->filters[VIEW_FINDINGS];
    Lines *lines = document_cache(shell->document, &LINES);
    slots_get(&shell->states, &TOGGLED);
    lines->tags = background_ask(document_background(shell->document), &DOCUMENT_TAGS, &question);
    /* Each part only grows, so the sum changes whenever one does. */
    uint64_t version = lines->tags.serial + scene->document->diagnosing.serial +
                       scene->document->misses.serial + scene->document->assessing.serial;
    if (scene->old != NULL)
        version += scene->old->document->diagnosing.serial + scene->pairing->version;
    for (Severity severity = 0; severity < SEVERITY_COUNT; severity++)
        version += finding_set_count((FindingSet){.trace = scene->trace}, severity);
    if (version == lines->version && span_equal(buffer_span(filter), buffer_span(&lines->filter)))
        return;
    Matcher matcher;
    buffer_set(&lines->filter, buffer_text(filter));
    lines->version = version;
    lines->passing.count = 0;
    lines->is_cut = false;
    matcher_init(&matcher, buffer_text(filter), NULL);
    do {
        for (size_t number = 0;
             filter->length > 0 && heading_at(scene, number).kind != LINE_OF_NOTHING; number++)
            if (height_of(scene, heading_at(scene, number)) > 0)
                filter_group(scene, &matcher, heading_at(scene, number), lines);
    } while (lines->passing.count == 0 && matcher_split(&matcher));
    matcher_free(&matcher);
}
