/* Runs every check. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_DIAGNOSE_H
#define BTFTOP_QUERY_DIAGNOSIS_DIAGNOSE_H

#include "query/diagnosis/diagnosis.h"
#include "query/rules/rules.h"

/* Of all that has been indexed. Replaces the contents. False if cancelled or out of memory. */
bool diagnose_trace(const Trace *trace, const Rules *rules, Diagnoses *diagnoses,
                    Progress *progress);

/* The line at which an occurrence begins. */
uint64_t diagnose_line(const Trace *trace, const Diagnosis *diagnosis,
                       const Occurrence *occurrence);

#endif
