/* The user's clipboard, from the far end of SSH. Whether it worked cannot be known. */
#ifndef BTFTOP_TERM_CLIPBOARD_H
#define BTFTOP_TERM_CLIPBOARD_H

void clipboard_copy(int terminal, const char *text);

#endif
