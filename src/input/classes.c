/* Which classes there are, and their shares of the demands that name none. */
#include "input/loader.h"
#include "input/topology.h"

#include <math.h>
#include <string.h>

Status class_in(Loader *loader, const Sheet *sheet, Record row, size_t field, uint32_t *cls,
                Context *cx) {
    const char *name = field_text(sheet, row, field);
    *cls = NONE;
    if (!*name || (strcmp(name, "NA") == 0 && loader->config->classes_in_file > 0 &&
                   names_find(&loader->classes, name) == NONE))
        return OK;
    if (loader->config->classes_in_file > 0)
        return names_require(&loader->classes, "class", name, cls, cx);
    TRY(check_name("class", name, cx));
    *cls = names_add(&loader->classes, loader->arena, name);
    if (loader->classes.list.count > MAX_CLASSES)
        return FAIL(cx, ERR_INPUT, "more classes than the limit of %d", MAX_CLASSES);
    return arena_check(loader->arena, cx);
}

Status count_sharing_classes(const Loader *loader, size_t *count, Context *cx) {
    const Strings *names = &loader->config->classes.list;
    size_t positive = 0;
    for (size_t c = 0; c < names->count; c++) {
        Class cls;
        TRY(config_class(loader->config, &loader->scenario->settings, names->at[c], &cls, cx));
        positive += cls.share > 0;
    }
    *count = positive ? positive : names->count ? names->count : 1;
    return OK;
}

/* Marks the classes that rows name. Returns the first row that names none, or null. */
static const InputRow *mark_named_classes(const InputRows *entries, bool *named) {
    const InputRow *unnamed = NULL;
    for (const InputRow *entry = entries->at; entry < entries->at + entries->count; entry++) {
        if (entry->demand.cls != NONE)
            named[entry->demand.cls] = true;
        else if (!unnamed)
            unnamed = entry;
    }
    return unnamed;
}

/* The option that named a class. */
static const char *origin_of(const Config *config, const char *name) {
    const uint32_t cls = names_find(&config->classes, name);
    for (size_t i = 0; i < config->settings.count; i++)
        if (config->settings.at[i].cls == cls)
            return config->settings.at[i].place;
    return "--set";
}

/* A typo in --set class.NAME.key must not quietly make a new class. */
static Status check_overridden(const Loader *loader, const bool *named, size_t established,
                               Context *cx) {
    for (size_t c = established; c < class_count(loader->scenario); c++) {
        const Class *cls = class_at(loader->scenario, c);
        if (named[c] || !isnan(cls->share))
            continue;
        const char *origin = origin_of(loader->config, cls->name);
        if (established == 0) {
            if (strcmp(cls->name, "default") != 0)
                note(cx, "%s: the scenario has no classes, so this creates the class '%s'", origin,
                     cls->name);
            continue;
        }
        Nearest nearest = {.typed = cls->name};
        for (size_t known = 0; known < established; known++)
            nearest_offer(&nearest, class_at(loader->scenario, known)->name);
        return FAIL(
            cx, ERR_INPUT,
            "%s: unknown class '%s'; the nearest known is '%s'. To add a class, give it a share",
            origin, cls->name, nearest.best);
    }
    return OK;
}

static Status set_shares(Loader *loader, const InputRow *unnamed, bool any_named, Context *cx) {
    const Scenario *scenario = loader->scenario;
    const Setting *last = NULL;
    double total = 0;
    for (size_t c = 0; c < class_count(scenario); c++) {
        if (isnan(class_at(scenario, c)->share))
            continue;
        total += loader->share[c] = class_at(scenario, c)->share;
        last = config_find(loader->config, find_key(class_keys(), "share"),
                           names_find(&loader->config->classes, class_at(scenario, c)->name));
    }
    if (last && fabs(total - 1) > 1e-6)
        return FAIL(cx, ERR_INPUT,
                    "%s: the classes' shares sum to %.7g; expected 1 (a share may be a fraction, "
                    "such as 1/3)",
                    last->place, total);
    const bool from_tables = loader->config->classes_in_file == 0 &&
                             loader->classes.list.count > loader->config->classes.list.count &&
                             class_count(scenario) > 1;
    if (unnamed && !last && from_tables)
        return FAIL_AT(cx, loader->demand_path, unnamed->line,
                       "the row names no class, and no class.NAME.share says how to divide it");
    if (unnamed && !last && loader->config->classes_in_file == 0 && class_count(scenario) == 1 &&
        any_named)
        note(cx, "%s:%u: rows that name no class are put in the only one, '%s'",
             loader->demand_path, unnamed->line, class_at(scenario, 0)->name);
    for (size_t c = 0; c < class_count(scenario); c++)
        loader->share[c] = last ? loader->share[c] / total : 1 / (double)class_count(scenario);
    return OK;
}

Status build_classes(Loader *loader, Context *cx) {
    Scenario *scenario = loader->scenario;
    const Config *config = loader->config;
    const size_t established =
        config->classes_in_file ? config->classes_in_file : loader->classes.list.count;
    for (size_t c = 0; c < config->classes.list.count; c++)
        names_add(&loader->classes, loader->arena, config->classes.list.at[c]);
    if (loader->classes.list.count == 0)
        names_add(&loader->classes, loader->arena, "default");
    if (loader->classes.list.count > MAX_CLASSES)
        return FAIL(cx, ERR_INPUT, "more classes than the limit of %d", MAX_CLASSES);
    for (size_t c = 0; c < loader->classes.list.count; c++) {
        Class cls;
        TRY(config_class(config, &scenario->settings,
                         arena_string(&scenario->arena, loader->classes.list.at[c]), &cls, cx));
        PUSH(&scenario->arena, scenario->traffic.classes, cls);
    }
    TRY(arena_check(loader->arena, cx));
    TRY(arena_check(&scenario->arena, cx));
    bool named[MAX_CLASSES] = {0};
    const InputRow *unnamed = mark_named_classes(&loader->demands, named);
    TRY(check_overridden(loader, named, established, cx));
    if (config->classes_in_file == 0 && names_find(&loader->classes, "NA") != NONE)
        note(cx, "%s: 'NA' is taken as the name of a class; leave the cell empty for none",
             loader->demand_path);
    note_case_variants(&loader->classes, "classes", cx);
    return set_shares(loader, unnamed, established > 0, cx);
}
