/* Splits a line of a public format into words. */
#ifndef WEIR_INPUT_FORMATS_WORDS_H
#define WEIR_INPUT_FORMATS_WORDS_H

#include "input/tables/file.h"

/* The words of the current line, up to `comment` (0 for none). Each character of `marks` is a
 * word by itself. The words last until the next call with the same Words. */
typedef struct {
    Arena *arena;
    LIST(char) buffer;
    Strings list;
} Words;

void split_words(Words *words, const Lines *lines, char comment, const char *marks);

#endif
