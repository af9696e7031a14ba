/* A diagnosis as one sentence, with its figures and its cause. */
#ifndef BTFTOP_REPORT_DIAGNOSIS_TEXT_H
#define BTFTOP_REPORT_DIAGNOSIS_TEXT_H

#include "query/chart/ruler.h"
#include "query/diagnosis/diagnosis.h"

/* How names and times are written. */
typedef struct {
    const Trace *trace;
    TimeDisplay display;
    /* If not NULL, names are made safe and short, and put between these. */
    const char *before_name, *after_name;
} Wording;

/* Names as they are, and times in a unit that suits. */
Wording diagnosis_text_plain(const Trace *trace);

/* These append. The first is about the worst occurrence and how many there are. */
void diagnosis_text_add(Wording wording, const Diagnosis *diagnosis, Buffer *text);
void diagnosis_text_add_occurrence(Wording wording, const Diagnosis *diagnosis,
                                   const Occurrence *occurrence, Buffer *text);
/* The busiest core and the task most at risk; nothing if the trace has neither. */
void diagnosis_text_add_calm(Wording wording, const Diagnoses *diagnoses, Buffer *text);

#endif
