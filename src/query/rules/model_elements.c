#include "query/rules/model_elements.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char TOO_OLD[] = ", which is too old (APP4MC's model migration converts it)";

typedef struct {
    ModelElements *elements;
    const char *name;
    const char *const *attributes;
    uint64_t line;
} Element;

static const char *local_name(const char *name)
{
    return strrchr(name, ':') != NULL ? strrchr(name, ':') + 1 : name;
}

static bool is(const Element *element, const char *name)
{
    return strcmp(element->name, name) == 0;
}

static const char *attribute(const Element *element, const char *name)
{
    for (const char *const *each = element->attributes; *each != NULL; each += 2)
        if (strcmp(each[0], name) == 0)
            return each[1];
    return NULL;
}

static bool has(const Element *element, const char *name, const char *value)
{
    const char *given = attribute(element, name);
    return given != NULL && strcmp(given, value) == 0;
}

static const char *keep(const Element *element, const char *text)
{
    return text != NULL ? rules_keep(element->elements->rules, span_of(text)) : NULL;
}

static const char *kept(const Element *element, const char *name)
{
    return keep(element, attribute(element, name));
}

static const char *place_of(const Element *element)
{
    return rules_print(element->elements->rules, "%s:%" PRIu64, element->elements->path,
                       element->line);
}

static const char *decode_name(const Element *element, Span text)
{
    Buffer name = {0};
    for (size_t i = 0; i < text.length; i++) {
        char digits[3] = {0};
        if (text.start[i] == '%' && i + 2 < text.length)
            memcpy(digits, text.start + i + 1, 2);
        const bool is_escape =
            strspn(digits, "0123456789abcdefABCDEF") == 2 && strcmp(digits, "00") != 0;
        buffer_add_byte(&name, is_escape              ? strtol(digits, NULL, 16)
                               : text.start[i] == '+' ? ' '
                                                      : text.start[i]);
        i += is_escape ? 2 : 0;
    }
    const char *decoded = keep(element, buffer_text(&name));
    buffer_free(&name);
    return decoded;
}

/* "name?type=Class", as an attribute or as a child's href. Nothing is ever fetched. */
static void take_reference(const Element *element, const char *role, ModelReference *reference)
{
    static const char TYPE[] = "?type=";
    const char *text = is(element, role) ? attribute(element, "href") : attribute(element, role);
    if (text == NULL)
        return;
    text = strchr(text, '#') != NULL ? strchr(text, '#') + 1 : text;
    const char *type = strstr(text, TYPE);
    const Span name = type != NULL ? (Span){text, type - text} : span_of(text);
    /* A slash within a name is written as %2F. */
    const char *slash = memrchr(name.start, '/', name.length);
    reference->name = decode_name(element, name);
    reference->own_name = slash != NULL
                              ? decode_name(element, span_skip(name, slash + 1 - name.start))
                              : reference->name;
    reference->type = type != NULL ? keep(element, type + strlen(TYPE)) : NULL;
    model_note_name(element->elements->model, *reference);
}

static const char *type_of(const Element *element)
{
    const char *type = attribute(element, "xsi:type");
    return type != NULL ? keep(element, local_name(type)) : NULL;
}

static void fill_event(const Element *element, ModelEvent *event)
{
    take_reference(element, "entity", &event->entity);
    take_reference(element, "process", &event->process);
    take_reference(element, "runnable", &event->runnable);
    take_reference(element, "processingUnit", &event->core);
}

static void note_declaration(const Element *element)
{
    ModelReference space = {0};
    const char *name = attribute(element, "name");
    const char *type = is(element, "runnables") ? "Runnable"
                       : is(element, "labels")  ? "Label"
                                                : NULL;
    if (name == NULL || type == NULL)
        return;
    take_reference(element, "namespace", &space);
    Buffer whole = {0};
    buffer_printf(&whole, "%s/%s", space.name != NULL ? space.name : "", name);
    model_note_name(element->elements->model,
                    (ModelReference){space.name != NULL ? buffer_text(&whole) : name, type, name});
    buffer_free(&whole);
}

/* A value of 0 is left out of the file. */
static ModelTime time_of(const Element *element)
{
    return (ModelTime){attribute(element, "value") != NULL ? kept(element, "value") : "0",
                       kept(element, "unit")};
}

static void fill_chain(const Element *element, ModelChain *chain)
{
    take_reference(element, "stimulus", &chain->stimulus);
    take_reference(element, "response", &chain->response);
}

/* `parent` is a number from 1, or 0. */
static size_t add_chain(const Element *element, size_t parent)
{
    Model *model = element->elements->model;
    ModelChain chain = {.name = kept(element, "name"),
                        .place = place_of(element),
                        .is_part = parent != 0,
                        .is_parallel = has(element, "itemType", "parallel")};
    fill_chain(element, &chain);
    take_reference(element, "eventChain", &chain.same_as);
    VECTOR_PUSH(&model->chains, chain);
    if (parent != 0) {
        ModelChain *whole = &model->chains.items[parent - 1];
        *(whole->last_part != 0 ? &model->chains.items[whole->last_part - 1].next_part
                                : &whole->first_part) = model->chains.count;
        whole->last_part = model->chains.count;
    }
    return model->chains.count - 1;
}

static OpenElement open_in_chain(const Element *element, size_t index)
{
    ModelChain *chain = &element->elements->model->chains.items[index];
    if (is(element, "stimulus") || is(element, "response"))
        fill_chain(element, chain);
    chain->is_parallel |= is(element, "strands");
    if (!is(element, "segments") && !is(element, "items"))
        return (OpenElement){IN_NOTHING, 0};
    if (attribute(element, "eventChain") != NULL)
        add_chain(element, index + 1);
    return (OpenElement){IN_CHAIN_ITEM, index};
}

static void fill_subject(const Element *element, ModelLimit *limit)
{
    static const char *const ROLES[] = {"process", "runnable", "processChain", "component",
                                        "scope"};
    for (size_t i = 0; i < COUNT_OF(ROLES); i++)
        take_reference(element, ROLES[i], &limit->subject);
}

static OpenElement open_in_constraints(const Element *element)
{
    Model *model = element->elements->model;
    if (is(element, "eventChains"))
        return (OpenElement){IN_CHAIN, add_chain(element, 0)};
    if (!is(element, "requirements") && !is(element, "timingConstraints") &&
        !is(element, "dataAgeConstraints"))
        return (OpenElement){IN_NOTHING, 0};
    ModelLimit limit = {.name = kept(element, "name"),
                        .place = place_of(element),
                        .type = is(element, "dataAgeConstraints") ? "DataAgeConstraint"
                                                                  : type_of(element),
                        .metric = kept(element, "type")};
    fill_subject(element, &limit);
    VECTOR_PUSH(&model->limits, limit);
    return (OpenElement){IN_LIMIT, model->limits.count - 1};
}

static OpenElement open_in_limit(const Element *element, size_t index)
{
    ModelLimit *limit = &element->elements->model->limits.items[index];
    fill_subject(element, limit);
    take_reference(element, "hardwareContext", &limit->core);
    if (is(element, "minimum"))
        limit->least = time_of(element);
    if (is(element, "maximum") || is(element, "limitValue"))
        limit->most = time_of(element);
    if (!is(element, "limit"))
        return (OpenElement){IN_NOTHING, 0};
    limit->metric = kept(element, "metric");
    limit->is_lower = has(element, "limitType", "LowerLimit");
    limit->most.value = kept(element, "limitValue");
    return (OpenElement){IN_LIMIT, index};
}

static bool names_priority(const char *key)
{
    return key != NULL &&
           span_starts_with(span_of(strchr(key, '#') != NULL ? strchr(key, '#') + 1 : key),
                            "priority?");
}

static OpenElement open_in_allocation(const Element *element, OpenElement parent)
{
    ModelAllocation *allocation = &element->elements->model->allocations.items[parent.index];
    take_reference(element, "task", &allocation->process);
    take_reference(element, "isr", &allocation->process);
    if (attribute(element, "priority") != NULL)
        allocation->priority = kept(element, "priority");
    if (parent.context == IN_PRIORITY && is(element, "value"))
        allocation->priority = time_of(element).value;
    /* Across files, the key is a child that comes before the value. */
    if (is(element, "key") && names_priority(attribute(element, "href")))
        element->elements->open[element->elements->depth - 1].context = IN_PRIORITY;
    if (!is(element, "schedulingParameters"))
        return (OpenElement){IN_NOTHING, 0};
    return (OpenElement){names_priority(attribute(element, "key")) ? IN_PRIORITY : IN_ALLOCATION,
                         parent.index};
}

static OpenElement open_in_section(const Element *element, ElementContext section)
{
    Model *model = element->elements->model;
    if (section == IN_SOFTWARE)
        note_declaration(element);
    if (section == IN_EVENT_MODEL && is(element, "events")) {
        ModelEvent event = {.name = kept(element, "name"),
                            .type = type_of(element),
                            .kind = kept(element, "eventType")};
        fill_event(element, &event);
        VECTOR_PUSH(&model->events, event);
        return (OpenElement){IN_EVENT, model->events.count - 1};
    }
    if (section == IN_MAPPING && (is(element, "taskAllocation") || is(element, "isrAllocation"))) {
        VECTOR_PUSH(&model->allocations, (ModelAllocation){0});
        const OpenElement opened = {IN_ALLOCATION, model->allocations.count - 1};
        open_in_allocation(element, opened);
        return opened;
    }
    return section == IN_CONSTRAINTS ? open_in_constraints(element) : (OpenElement){IN_NOTHING, 0};
}

static OpenElement open_in(const Element *element, OpenElement parent)
{
    switch (parent.context) {
    case IN_NOTHING:
        return parent;
    case IN_ROOT:
        return (OpenElement){is(element, "eventModel")         ? IN_EVENT_MODEL
                             : is(element, "swModel")          ? IN_SOFTWARE
                             : is(element, "constraintsModel") ? IN_CONSTRAINTS
                             : is(element, "mappingModel")     ? IN_MAPPING
                                                               : IN_NOTHING,
                             0};
    case IN_EVENT:
        fill_event(element, &element->elements->model->events.items[parent.index]);
        return (OpenElement){IN_NOTHING, 0};
    case IN_CHAIN:
        return open_in_chain(element, parent.index);
    case IN_CHAIN_ITEM:
        return is(element, "eventChain")
                   ? (OpenElement){IN_CHAIN, add_chain(element, parent.index + 1)}
                   : (OpenElement){IN_NOTHING, 0};
    case IN_LIMIT:
        return open_in_limit(element, parent.index);
    case IN_ALLOCATION:
    case IN_PRIORITY:
        return open_in_allocation(element, parent);
    default:
        return open_in_section(element, parent.context);
    }
}

static const char *refusal_of_version(Rules *rules, Span version)
{
    if (span_starts_with(version, "0.9") || span_starts_with(version, "1.") ||
        span_starts_with(version, "2.") || span_starts_with(version, "3."))
        return NULL;
    return rules_print(rules, "this is AMALTHEA %s%s; expected 0.9 to 3.x",
                       text_excerpt(version).text, span_starts_with(version, "0.") ? TOO_OLD : "");
}

static const char *refusal_of_root(const Element *element)
{
    static const char PATH[] = "/amalthea/";
    Rules *rules = element->elements->rules;
    for (const char *const *each = element->attributes; *each != NULL; each += 2) {
        if (!span_starts_with(span_of(each[0]), "xmlns"))
            continue;
        /* Its versions went up to 1.3, and began again at 0.7 when it became APP4MC. */
        if (strstr(each[1], "amalthea.itea2.org") != NULL)
            return rules_print(rules, "this is AMALTHEA from before APP4MC%s; expected 0.9 to 3.x",
                               TOO_OLD);
        if (strstr(each[1], PATH) != NULL &&
            span_is(span_of(local_name(element->name)), "Amalthea"))
            return refusal_of_version(rules, span_of(strstr(each[1], PATH) + strlen(PATH)));
    }
    return "this is no AMALTHEA model; expected <am:Amalthea xmlns:am=\".../amalthea/VERSION\">";
}

const char *model_elements_open(ModelElements *elements, const char *name,
                                const char *const *attributes, uint64_t line)
{
    const Element element = {elements, name, attributes, line};
    const Model *model = elements->model;
    const char *refusal = elements->depth == 0 ? refusal_of_root(&element) : NULL;
    if (refusal != NULL)
        return refusal;
    if (elements->depth == MODEL_MOST_DEPTH)
        return rules_print(elements->rules, "it is nested more than %d deep", MODEL_MOST_DEPTH);
    if (model->events.count + model->chains.count + model->limits.count + model->allocations.count >
        MODEL_MOST_ITEMS)
        return rules_print(elements->rules,
                           "it has more than %s events, chains, requirements and allocations",
                           text_count(MODEL_MOST_ITEMS).text);
    const OpenElement opened = elements->depth == 0
                                   ? (OpenElement){IN_ROOT, 0}
                                   : open_in(&element, elements->open[elements->depth - 1]);
    elements->open[elements->depth++] = opened;
    return NULL;
}

void model_elements_close(ModelElements *elements)
{
    elements->depth -= elements->depth > 0;
}
