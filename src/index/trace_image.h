/*
 * A trace in an image. Its lists stay there and are read in place; its symbols, entities and names
 * are in an attachment, from which they are built again.
 */
#ifndef BTFTOP_INDEX_TRACE_IMAGE_H
#define BTFTOP_INDEX_TRACE_IMAGE_H

#include "index/trace.h"

typedef enum {
    ATTACHED_STAMP,
    ATTACHED_TRACE,
    ATTACHED_DIAGNOSES,
    ATTACHED_CATALOG,
    ATTACHED_COLORS,
    ATTACHED_TOTAL,
    ATTACHED_CELLS,
    ATTACHED_VALUES,
    ATTACHED_OCCUPANCY,
    ATTACHED_FAMILY,
} Attached;

/* Attachments of one kind and scale are neighbours in the table. */
static inline MapKey trace_image_key(Attached kind, Time scale, uint32_t number)
{
    return (MapKey){scale, map_pack(kind, number)};
}

/* The trace must be complete. */
void trace_image_save(const Trace *trace, ImageWriter *writer, Progress *progress);
/* Fills a new file. NULL if the image makes no sense; it must outlive both. */
Trace *trace_image_load(const Image *image, TraceFile *file);

/* False if the trace was not loaded, or has no such attachment. */
bool trace_image_recall(const Trace *trace, MapKey key, WireReader *in);
/* After such an attachment has been read: counts it as damage unless it made sense. */
void trace_image_end_recall(const WireReader *in);

/* An entity of the trace, or NULL. */
void trace_image_put_entity(Buffer *out, const Entity *entity);
const Entity *trace_image_get_entity(const Trace *trace, WireReader *in);

#endif
