#include "input/tables/heading.h"

#include "base/text.h"

#include <ctype.h>
#include <math.h>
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

int field_name_length(const Field *field) {
    return (int)strcspn(field->names, " ");
}

/* Keeps the letters, in lower case, and the digits. */
static size_t fold(const char *heading, size_t length, char word[LONGEST_HEADING]) {
    size_t size = 0;
    for (size_t i = 0; i < length && size + 1 < LONGEST_HEADING; i++)
        if (isalnum((unsigned char)heading[i]) || (unsigned char)heading[i] > 127)
            word[size++] = (char)tolower((unsigned char)heading[i]);
    word[size] = '\0';
    return size;
}

/* The place of the heading's first `length` bytes among the field's names, or -1. */
static int rank_among(const Field *field, const char *heading, size_t length) {
    char word[LONGEST_HEADING];
    const size_t size = fold(heading, length, word);
    int rank = 0;
    for (const char *name = field->names; *name; rank++) {
        const size_t own = strcspn(name, " ");
        if (own == size && memcmp(name, word, size) == 0)
            return rank;
        rank += *name == '|' ? FALLBACK_RANK : 0;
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

/* The unit that follows a word ending at `cut`, or null. With `joined` no separator is needed, as
 * igraph drops the underscore of "delay_ms" from GML. "delay_min" is no time in minutes. */
static const char *unit_after(const char *heading, size_t cut, Dimension dimension, bool joined) {
    const char *at = heading + cut;
    const bool camel =
        cut > 0 && islower((unsigned char)at[-1]) && isupper((unsigned char)*at) && at[1];
    const bool spelled = strncasecmp(at, " in ", 4) == 0;
    if (strchr(" _-/", *at))
        at += spelled ? 4 : 1;
    else if (!camel && !(joined && at[1]))
        return NULL;
    return is_unit(at, dimension) && (spelled || !same_word(at, "min")) ? at : NULL;
}

const char *trailing_unit(const char *heading, Dimension dimension) {
    if (strlen(heading) > 1 && is_unit(heading, dimension) && !same_word(heading, "min"))
        return heading;
    for (size_t cut = 0; heading[cut] && cut < LONGEST_HEADING; cut++) {
        const char *unit = unit_after(heading, cut, dimension, false);
        if (unit && (strlen(unit) > 1 || dimension == DIM_TIME))
            return unit;
    }
    return NULL;
}

Match match_heading(const Field *field, const char *heading) {
    const size_t bracket = strcspn(heading, "([");
    const Dimension dimension = field_dimension(field);
    Match match = {.rank = rank_among(field, heading, bracket)};
    if (heading[bracket])
        snprintf(match.unit, sizeof match.unit, "%.*s", (int)strcspn(heading + bracket + 1, ")]"),
                 heading + bracket + 1);
    if (heading[bracket] || dimension == DIM_NONE || bracket > LONGEST_HEADING)
        return match;
    for (size_t cut = bracket; match.rank < 0 && cut-- > 0;) {
        const int rank = rank_among(field, heading, cut);
        const char *unit = rank < 0 ? NULL : unit_after(heading, cut, dimension, true);
        if (!unit)
            continue;
        match.rank = rank;
        snprintf(match.unit, sizeof match.unit, "%s", unit);
    }
    return match;
}

/* The choice may leave out the heading's unit, or spell it otherwise, at a lower rank. */
static Match match_choice(const Field *field, const char *choice, const char *heading) {
    char name[LONGEST_HEADING];
    fold(choice, strlen(choice), name);
    Match match = match_heading(&(Field){name, field->kind, false}, heading);
    match.rank = strcmp(choice, heading) == 0                    ? 0
                 : match.rank == 0 || same_word(choice, heading) ? 1
                                                                 : -1;
    const char *unit =
        match.rank < 0 || *match.unit ? NULL : trailing_unit(heading, field_dimension(field));
    if (unit)
        snprintf(match.unit, sizeof match.unit, "%s", unit);
    return match;
}

const char *demanded_heading(FieldSet set, size_t field) {
    const char *choice = set.chosen ? set.chosen[field] : NULL;
    return choice && !same_word(choice, "none") ? choice : NULL;
}

Match match_field(FieldSet set, size_t field, const char *heading) {
    const Match none = {.rank = -1};
    if (set.chosen && set.chosen[field])
        return demanded_heading(set, field)
                   ? match_choice(&set.fields[field], set.chosen[field], heading)
                   : none;
    for (size_t f = 0; f < set.count; f++)
        if (demanded_heading(set, f) &&
            match_choice(&set.fields[f], set.chosen[f], heading).rank >= 0)
            return none;
    return match_heading(&set.fields[field], heading);
}

Status heading_unit(const Field *field, const char *text, double *unit, Context *cx) {
    char copy[LONGEST_HEADING];
    snprintf(copy, sizeof copy, "%s", text);
    const char *name = trim(copy);
    *unit = field->kind == FIELD_NUMBER && strcmp(name, "%") == 0 ? 0.01 : NAN;
    if (!*name || field_dimension(field) == DIM_NONE)
        return OK;
    return parse_unit(name + (starts_with(name, "in ") ? 3 : 0), field_dimension(field), unit, cx);
}

const char *describe_ignored(const char *what, Strings names, Arena *arena) {
    enum { LISTED = 8 };
    Text text = {.arena = arena};
    text_add(&text, "ignored %zu %s%s: ", names.count, what, plural(names.count));
    for (size_t i = 0; i < names.count && i < LISTED; i++)
        text_add(&text, "%s'%.40s'", i ? ", " : "", names.at[i]);
    text_add(&text, "%s", names.count > LISTED ? ", ..." : "");
    return text_string(&text);
}
