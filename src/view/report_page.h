/* The whole trace as one page of HTML, for someone who does not have it. */
#ifndef BTFTOP_VIEW_REPORT_PAGE_H
#define BTFTOP_VIEW_REPORT_PAGE_H

#include <stdio.h>

#include "view/shell.h"

/* Leaves the viewer where it was. False, and a message, if it was cancelled or memory ran out. */
bool report_page_write(Shell *shell, FILE *stream);

#endif
