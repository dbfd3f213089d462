#include "input/heading.h"

#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

Dimension field_dimension(const Field *field) {
    static const Dimension DIMENSIONS[] = {[FIELD_TEXT] = DIM_NONE,
                                           [FIELD_NUMBER] = DIM_NONE,
                                           [FIELD_RATE] = DIM_RATE,
                                           [FIELD_SIZE] = DIM_SIZE,
                                           [FIELD_TIME] = DIM_TIME};
    return DIMENSIONS[field->kind];
}

/* The place of the heading's first `length` bytes among the field's names, or -1. */
static int rank_among(const Field *field, const char *heading, size_t length) {
    char word[LONGEST_HEADING];
    size_t size = 0;
    for (size_t i = 0; i < length && size < sizeof word; i++)
        if (isalnum((unsigned char)heading[i]) || (unsigned char)heading[i] > 127)
            word[size++] = (char)tolower((unsigned char)heading[i]);
    int rank = 0;
    for (const char *name = field->names; *name; rank++) {
        const size_t own = strcspn(name, " ");
        if (own == size && memcmp(name, word, size) == 0)
            return rank;
        name += own + (name[own] == ' ');
    }
    return -1;
}

bool is_among(const char *names, const char *text, size_t length) {
    return rank_among(&(Field){.names = names}, text, length) >= 0;
}

bool is_unit(const char *text, Dimension dimension) {
    Context quiet = {0};
    double factor;
    return parse_unit(text, dimension, &factor, &quiet) == OK ||
           (dimension == DIM_RATE && strlen(text) <= strlen("MBPS") &&
            (ends_with(text, "BPS") || ends_with(text, "B/S")));
}

/* The unit that follows a word ending at `cut`, or null. */
static const char *unit_after(const char *heading, size_t cut, Dimension dimension) {
    const char *at = heading + cut;
    const bool camel =
        cut > 0 && islower((unsigned char)at[-1]) && isupper((unsigned char)*at) && at[1];
    if (!camel && !strchr(" _-/", *at))
        return NULL;
    at += camel ? 0 : strncasecmp(at, " in ", 4) == 0 ? 4 : 1;
    return is_unit(at, dimension) ? at : NULL;
}

const char *trailing_rate_unit(const char *heading) {
    if (strlen(heading) > 1 && is_unit(heading, DIM_RATE))
        return heading;
    for (size_t cut = 0; heading[cut] && cut < LONGEST_HEADING; cut++) {
        const char *unit = unit_after(heading, cut, DIM_RATE);
        if (unit && strlen(unit) > 1)
            return unit;
    }
    return NULL;
}

Match match_heading(const Field *field, const char *heading) {
    const size_t bracket = strcspn(heading, "([");
    Match match = {.rank = rank_among(field, heading, bracket)};
    if (heading[bracket])
        snprintf(match.unit, sizeof match.unit, "%.*s", (int)strcspn(heading + bracket + 1, ")]"),
                 heading + bracket + 1);
    for (size_t cut = bracket;
         match.rank < 0 && !heading[bracket] && field_dimension(field) != DIM_NONE && cut-- > 0;) {
        const char *unit =
            bracket > LONGEST_HEADING ? NULL : unit_after(heading, cut, field_dimension(field));
        if (!unit)
            continue;
        match.rank = rank_among(field, heading, cut);
        snprintf(match.unit, sizeof match.unit, "%s", unit);
    }
    return match;
}
