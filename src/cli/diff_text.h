/* `diff` for people: what changed, and then what followed. */
#ifndef BTFTOP_CLI_DIFF_TEXT_H
#define BTFTOP_CLI_DIFF_TEXT_H

#include "cli/diff_report.h"

void diff_text_print(const DiffReport *report);

#endif
