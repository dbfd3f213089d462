/* The files of scenarios/, built into the program by tools/embed.sh so that it needs no data
 * folder. */
#ifndef WEIR_CLI_EXAMPLES_H
#define WEIR_CLI_EXAMPLES_H

#include <stddef.h>

typedef struct {
    const char *example, *name;
    const unsigned char *bytes; /* ends with a NUL */
} ExampleFile;

/* Ends with a null `example`. */
extern const ExampleFile EXAMPLE_FILES[];

#endif
