/* The diagnoses that a trace has without any rules, as an index file keeps them. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_STORED_DIAGNOSES_H
#define BTFTOP_QUERY_DIAGNOSIS_STORED_DIAGNOSES_H

#include "index/trace_image.h"
#include "query/diagnosis/diagnosis.h"

void stored_diagnoses_attach(const Diagnoses *diagnoses, ImageWriter *writer);
/* Fills empty ones. False if the trace has none stored. */
bool stored_diagnoses_recall(const Trace *trace, Diagnoses *diagnoses);

#endif
