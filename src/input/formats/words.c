#include "input/formats/words.h"

#include <ctype.h>
#include <string.h>

void split_words(Words *words, const Lines *lines, char comment, const char *marks) {
    words->list.count = 0;
    while (words->buffer.room < 2 * lines->length + 2 && !words->arena->failed)
        words->buffer.at = arena_grow(words->arena, words->buffer.at, &words->buffer.room, 1);
    if (words->arena->failed)
        return;
    char *to = words->buffer.at;
    for (const char *at = lines->at, *end = at + lines->length; at < end && *at != comment;) {
        if (isspace((unsigned char)*at)) {
            at++;
            continue;
        }
        PUSH(words->arena, words->list, to);
        const bool mark = strchr(marks, *at);
        do
            *to++ = *at++;
        while (!mark && at < end && *at != comment && !isspace((unsigned char)*at) &&
               !strchr(marks, *at));
        *to++ = '\0';
    }
}
