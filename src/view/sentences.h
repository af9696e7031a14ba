/* Events and preemptions in words. These append markup. */
#ifndef BTFTOP_VIEW_SENTENCES_H
#define BTFTOP_VIEW_SENTENCES_H

#include "query/events/preemption.h"
#include "ui/pen.h"
#include "view/scene.h"

void sentences_add_instance(const Scene *scene, Buffer *out, const Entity *entity,
                            int64_t instance);
void sentences_add_event(const Scene *scene, Buffer *out, const Event *event);
/* Close to the line as it was written. */
void sentences_add_event_line(const Scene *scene, Buffer *out, const Event *event);
void sentences_add_preemption(const Scene *scene, Buffer *out, const Preemption *preemption);

#endif
