/* weights.file: a scheduler weight per link and class. */
#include "input/loader.h"
#include "input/topology.h"

#include <math.h>

enum { LINK, CLASS, WEIGHT, FROM, TO };

static const Field FIELDS[] = {
    [LINK] = {"link linkid", FIELD_TEXT, true}, [CLASS] = {CLASS_NAMES, FIELD_TEXT, true},
    [WEIGHT] = {"weight", FIELD_NUMBER, true},  [FROM] = {FROM_NAMES, FIELD_TEXT, false},
    [TO] = {TO_NAMES, FIELD_TEXT, false},
};

static Status read_row(Loader *loader, const Sheet *sheet, Record row, Context *cx) {
    Scenario *scenario = loader->scenario;
    uint32_t number, link, cls;
    TRY(read_link_number(&scenario->network, field_text(sheet, row, LINK), &number, cx));
    if (numbered_link(&scenario->network, number, &link, cx) != OK)
        return OK; /* it is down, and needs no weights */
    TRY(names_require(&loader->classes, "class", field_text(sheet, row, CLASS), &cls, cx));
    const Link *at = link_at(scenario, link);
    const char *from = field_text(sheet, row, FROM), *to = field_text(sheet, row, TO);
    if (*from && *to &&
        (names_find(&scenario->network.names, from) != at->from ||
         names_find(&scenario->network.names, to) != at->to))
        return FAIL(cx, ERR_INPUT, "the row is for %s>%s, but in this network it is link %s", from,
                    to, link_name(&scenario->network, link).text);
    double *weight = &scenario->given_weights[link * class_count(scenario) + cls];
    if (!isnan(*weight))
        return FAIL(cx, ERR_INPUT, "link %u has a second weight for class %s", number,
                    class_at(scenario, cls)->name);
    return field_number(sheet, row, WEIGHT, ZERO_OR_MORE, 1, weight, cx);
}

/* A link with no rows keeps the classes' own weights. One with some must have all, as the scales
 * could differ. */
static Status fill_missing(Scenario *scenario, const char *path, Context *cx) {
    const size_t classes = class_count(scenario);
    size_t unlisted = 0;
    for (uint32_t e = 0; e < link_count(scenario); e++) {
        double *weight = &scenario->given_weights[e * classes];
        size_t missing = 0, example = 0;
        for (size_t c = 0; c < classes; c++)
            if (isnan(weight[c]))
                weight[example = c] = class_at(scenario, c)->weight, missing++;
        if (missing > 0 && missing < classes)
            return FAIL(
                cx, ERR_INPUT,
                "%s: link %s has no weight for class %s; give every class one, 0 if need be", path,
                link_name(&scenario->network, e).text, class_at(scenario, example)->name);
        unlisted += missing > 0;
    }
    if (unlisted)
        note(cx, "%s: %zu link%s with no rows got the weights of class.NAME.weight", path, unlisted,
             plural(unlisted));
    return OK;
}

Status read_weights(Loader *loader, const File *file, Context *cx) {
    Scenario *scenario = loader->scenario;
    SCRATCH(scratch);
    Sheet sheet;
    TRY(read_sheet(file, (SheetSpec){FIELDS, COUNT_OF(FIELDS), NULL}, &sheet, &scratch, cx));
    scenario->given_weights = NEW(&scenario->arena, double, queue_count(scenario));
    TRY(arena_check(&scenario->arena, cx));
    for (size_t q = 0; q < queue_count(scenario); q++)
        scenario->given_weights[q] = NAN;
    for (size_t r = 0; r < sheet.rows.count; r++)
        TRY(AT_LINE(cx, file->path, sheet.rows.at[r].line,
                    read_row(loader, &sheet, sheet.rows.at[r], cx)));
    return fill_missing(scenario, file->path, cx);
}
