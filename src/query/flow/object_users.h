/* An address tells the reader nothing, so a queue or a lock is labelled with its users too. */
#ifndef BTFTOP_QUERY_FLOW_OBJECT_USERS_H
#define BTFTOP_QUERY_FLOW_OBJECT_USERS_H

#include "base/buffer.h"
#include "index/trace.h"

/*
 * Appends "Sensor → Filter", or for a lock "Motor, Nav"; nothing if no task is known to use it. To
 * fit the width it names fewer tasks, but at least one on each side.
 */
void object_users_add(const Trace *trace, const Entity *object, int width, Buffer *text);

#endif
