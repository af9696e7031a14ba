/* The shipped themes and default configuration, compiled in so that a lone binary has them. */
#ifndef BTFTOP_UI_EMBEDDED_H
#define BTFTOP_UI_EMBEDDED_H

typedef struct {
    const char *name; /* the file's, without folder and extension */
    const char *text;
} EmbeddedFile;

/* Each ends with an entry whose name is NULL. */
extern const EmbeddedFile EMBEDDED_THEMES[];
extern const EmbeddedFile EMBEDDED_CONFIG[];

#endif
