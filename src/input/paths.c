/* routing.paths: the only paths that may be used, and for routing.method = given their rates. */
#include "input/loader.h"
#include "input/topology.h"
#include "model/methods.h"

#include <math.h>
#include <string.h>

enum { PATH, LINKS, CLASS, RATE };

static const Field FIELDS[] = {
    [PATH] = {"path route nodes", FIELD_TEXT, false},
    [LINKS] = {"links", FIELD_TEXT, false},
    [CLASS] = {CLASS_NAMES, FIELD_TEXT, false},
    [RATE] = {RATE_NAMES, FIELD_RATE, false},
};

typedef struct {
    const Network *network;
    Arena *arena;
    Indices links;
    uint32_t *visited; /* [node] the line of the last path through it */
} Tracer;

static Status link_from_to(const Network *network, uint32_t from, uint32_t to, uint32_t *link,
                           Context *cx) {
    size_t count = 0;
    for (uint32_t i = network->out.first[from]; i < network->out.first[from + 1]; i++)
        if (network->out.ends[i] == to)
            *link = network->out.links[i], count++;
    if (count == 1)
        return OK;
    for (size_t i = 0; count == 0 && i < network->out_of_service.count; i++)
        if (network->out_of_service.at[i].from == from && network->out_of_service.at[i].to == to)
            return numbered_link(network, network->out_of_service.at[i].number, link, cx);
    if (count == 0)
        return FAIL(cx, ERR_INPUT, "it is broken: there is no link from '%s' to '%s'",
                    node_name(network, from), node_name(network, to));
    return FAIL(
        cx, ERR_INPUT,
        "%zu links run from '%s' to '%s'; give the path by link numbers, in a 'links' column",
        count, node_name(network, from), node_name(network, to));
}

static Status trace_nodes(Tracer *tracer, char *text, Context *cx) {
    const char separator = strchr(text, '>') ? '>' : ' ';
    for (uint32_t previous = NONE, node, link = NONE; text;) {
        char *name = next_piece(&text, separator);
        if (!*name && separator == ' ')
            continue;
        if (text && ends_with(name, "-") && names_find(&tracer->network->names, name) == NONE)
            name[strlen(name) - 1] = '\0'; /* "a -> b" */
        TRY(names_require(&tracer->network->names, "node", trim(name), &node, cx));
        if (previous != NONE) {
            TRY(link_from_to(tracer->network, previous, node, &link, cx));
            PUSH(tracer->arena, tracer->links, link);
        }
        previous = node;
    }
    return OK;
}

static Status trace_numbers(Tracer *tracer, char *text, Context *cx) {
    while (text) {
        const char *number = next_piece(&text, ' ');
        uint32_t link;
        if (!*number)
            continue;
        TRY(read_link_number(tracer->network, number, &link, cx));
        TRY(numbered_link(tracer->network, link, &link, cx));
        PUSH(tracer->arena, tracer->links, link);
    }
    return OK;
}

static Status check_walk(Tracer *tracer, uint32_t line, Context *cx) {
    const Network *network = tracer->network;
    if (tracer->links.count == 0)
        return FAIL(cx, ERR_INPUT, "it has no links; expected node names joined by '>'");
    uint32_t at = network->links.at[tracer->links.at[0]].from;
    tracer->visited[at] = line;
    for (size_t h = 0; h < tracer->links.count; h++) {
        const Link *link = &network->links.at[tracer->links.at[h]];
        if (link->from != at)
            return FAIL(cx, ERR_INPUT, "it is broken: link %s does not start at '%s'",
                        link_name(network, tracer->links.at[h]).text, node_name(network, at));
        if (h > 0 && !network->nodes.at[at].transit)
            return FAIL(cx, ERR_INPUT, "it crosses '%s', which is closed to transit",
                        node_name(network, at));
        at = link->to;
        if (tracer->visited[at] == line)
            return FAIL(cx, ERR_INPUT, "it visits '%s' twice", node_name(network, at));
        tracer->visited[at] = line;
    }
    return OK;
}

static bool same_but_spaces(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, " -");
        b += strspn(b, " -");
        if (*a != *b || !*a)
            return *a == *b;
    }
}

/* With both columns the numbers decide, and the names guard against a plan for another network. */
static Status trace(Tracer *tracer, const char *names, const char *numbers, uint32_t line,
                    Context *cx) {
    SCRATCH(scratch);
    const char *chosen = *numbers ? numbers : names;
    char *text = arena_small(&scratch, chosen, strlen(chosen) + 1);
    TRY(arena_check(&scratch, cx));
    tracer->links.count = 0;
    TRY(*numbers ? trace_numbers(tracer, text, cx) : trace_nodes(tracer, text, cx));
    TRY(check_walk(tracer, line, cx));
    if (!*numbers || !strchr(names, '>'))
        return OK;
    Text spelled = {.arena = &scratch};
    describe_path(&spelled, tracer->network,
                  &(Path){.links = tracer->links.at, .hops = (uint32_t)tracer->links.count});
    return same_but_spaces(text_string(&spelled), names)
               ? OK
               : FAIL(cx, ERR_INPUT, "its links, %s, are %s in this network", numbers,
                      text_string(&spelled));
}

static Status read_row(Loader *loader, Tracer *tracer, const Sheet *sheet, Record row,
                       Context *cx) {
    Scenario *scenario = loader->scenario;
    const char *names = field_text(sheet, row, PATH), *numbers = field_text(sheet, row, LINKS);
    TRY(locate(cx, trace(tracer, names, numbers, row.line, cx), "path '%.200s'",
               *names ? names : numbers));
    if (!tracer->links.at)
        return FAIL(cx, ERR_INPUT, "the path has no links");
    const uint32_t hops = (uint32_t)tracer->links.count;
    InputRow entry = {{link_at(scenario, tracer->links.at[0])->from,
                       link_at(scenario, tracer->links.at[hops - 1])->to, NONE, NAN, .bound = NAN},
                      row.line,
                      arena_small(&scenario->arena, tracer->links.at, hops * sizeof(uint32_t)),
                      hops};
    TRY(class_in(loader, sheet, row, CLASS, &entry.demand.cls, cx));
    TRY(field_number(sheet, row, RATE, ZERO_OR_MORE, scenario->settings.traffic.unit,
                     &entry.demand.rate, cx));
    const bool given = scenario->settings.routing.method->reads_rates;
    if (given && isnan(entry.demand.rate))
        return FAIL(cx, ERR_INPUT, "the path has no rate, which routing.method = given needs");
    if (!given)
        entry.demand.rate = 0;
    if (loader->demands_are_paths && entry.demand.rate > 0)
        TRY(add_demand(loader, entry.demand, row.line, cx));
    PUSH(loader->arena, loader->paths, entry);
    return arena_check(&scenario->arena, cx);
}

Status read_paths(Loader *loader, const File *file, Context *cx) {
    SCRATCH(scratch);
    Sheet sheet;
    Tracer tracer = {&loader->scenario->network,
                     &scratch,
                     {0},
                     NEW(&scratch, uint32_t, loader->scenario->network.nodes.count)};
    TRY(read_sheet(file, (SheetSpec){FIELDS, COUNT_OF(FIELDS), NULL}, &sheet, &scratch, cx));
    if (sheet.column[PATH] == NONE && sheet.column[LINKS] == NONE)
        return FAIL_AT(cx, file->path, sheet.header.line,
                       "the header has no 'path' or 'links' column");
    loader->paths_are_output = sheet.is_output;
    if (loader->demands_are_paths)
        loader->demand_path = file->path;
    for (size_t r = 0; r < sheet.rows.count; r++)
        TRY(AT_LINE(cx, file->path, sheet.rows.at[r].line,
                    read_row(loader, &tracer, &sheet, sheet.rows.at[r], cx)));
    return arena_check(loader->arena, cx);
}

/* While candidates are being sorted, a path's multiplier holds its row's place in the file. */
static int by_demand_and_links(const void *left, const void *right) {
    const Path *a = left, *b = right;
    if (a->demand != b->demand || a->hops != b->hops)
        return a->demand != b->demand ? COMPARE(a->demand, b->demand) : COMPARE(a->hops, b->hops);
    const int order = memcmp(a->links, b->links, a->hops * sizeof *a->links);
    return order ? order : COMPARE(a->multiplier, b->multiplier);
}

static int by_demand_and_row(const void *left, const void *right) {
    const Path *a = left, *b = right;
    return a->demand != b->demand ? COMPARE(a->demand, b->demand)
                                  : COMPARE(a->multiplier, b->multiplier);
}

static void merge_repeats(Paths *paths) {
    SORT(*paths, by_demand_and_links);
    size_t kept = 0;
    for (size_t p = 0; p < paths->count; p++) {
        Path *last = kept ? &paths->at[kept - 1] : NULL;
        const Path path = paths->at[p];
        if (last && last->demand == path.demand && paths_coincide(last, &path))
            last->rate += path.rate;
        else
            paths->at[kept++] = path;
    }
    paths->count = kept;
    SORT(*paths, by_demand_and_row);
    for (size_t p = 0; p < kept; p++) {
        paths->at[p].multiplier = NAN;
        paths->at[p].role = paths->at[p].rate > 0 ? ROLE_ACTIVE : ROLE_BACKUP;
    }
}

/* A row without a class serves every class of its pair, and its rate is shared as their demands
 * are. */
static Status add_candidates(Loader *loader, const InputRow *entry, size_t *unused, Context *cx) {
    Scenario *scenario = loader->scenario;
    uint32_t demands[MAX_CLASSES], count = 0;
    double total = 0;
    for (uint32_t c = 0; c < class_count(scenario); c++) {
        const uint32_t d =
            entry->demand.cls == NONE || entry->demand.cls == c
                ? traffic_find(&scenario->traffic, entry->demand.from, entry->demand.to, c)
                : NONE;
        if (d != NONE)
            total += demand_at(scenario, demands[count++] = d)->rate;
    }
    if (count == 0 && entry->demand.rate > 0)
        return FAIL(cx, ERR_INPUT,
                    "the path has a rate but no demand; unset traffic.demands to take the traffic "
                    "from the paths alone");
    *unused += count == 0;
    for (uint32_t i = 0; i < count; i++)
        PUSH(&scenario->arena, scenario->candidates,
             (Path){entry->links, entry->hops, demands[i],
                    fmax(entry->demand.rate, 0) * (demand_at(scenario, demands[i])->rate / total),
                    entry->line, ROLE_ACTIVE});
    return OK;
}

#define SAME_RATE 1e-4

static double carried_rate(const Paths *paths, size_t first) {
    double total = 0;
    for (size_t p = first, end = paths_end(paths, first); p < end; p++)
        total += paths->at[p].rate;
    return total;
}

/* `ratios` is [demand]: what its paths carry, over its rate. Gives the one that the most share, so
 * that an error is laid to the pair that has it. */
static Ranked commonest_ratio(Ranked *ratios, size_t count, size_t *sharing) {
    sort_ranked(ratios, count);
    Ranked commonest = ratios[0];
    *sharing = 0;
    for (size_t first = 0, end = 0; first < count && ratios[first].key > 0; first = end) {
        while (end < count && ratios[end].key > ratios[first].key * (1 - SAME_RATE))
            end++;
        if (end - first > *sharing)
            *sharing = end - first, commonest = ratios[first];
    }
    return commonest;
}

static Status refuse_rate(const Scenario *scenario, const Demand *demand, double carried,
                          double factor, const Demand *witness, Context *cx) {
    const Network *network = &scenario->network;
    SCRATCH(scratch);
    return FAIL(cx, ERR_INPUT,
                "the paths from '%s' to '%s' carry %s of class %s, but the demand is %s%s; make "
                "them agree, or unset traffic.demands to take the traffic from the paths alone",
                node_name(network, demand->from), node_name(network, demand->to),
                readable(carried, DIM_RATE).text, class_at(scenario, demand->cls)->name,
                readable(demand->rate * factor, DIM_RATE).text,
                witness ? arena_format(&scratch, " at the scale of the paths from '%s' to '%s'",
                                       node_name(network, witness->from),
                                       node_name(network, witness->to))
                        : "");
}

/* Given rates must be the demands, before or after scaling; they are stored as before it. The
 * scale of traffic.load is not known yet, so there any will do that all the paths agree on. */
static Status match_rates(Scenario *scenario, Context *cx) {
    Paths *paths = &scenario->candidates;
    SCRATCH(scratch);
    Ranked *ratios = NEW(&scratch, Ranked, demand_count(scenario));
    TRY(arena_check(&scratch, cx));
    size_t unscaled = 0, scaled = 0, sharing;
    for (size_t first = 0; first < paths->count; first = paths_end(paths, first)) {
        const uint32_t d = paths->at[first].demand;
        ratios[d] = (Ranked){carried_rate(paths, first) / demand_at(scenario, d)->rate, d};
        unscaled += fabs(ratios[d].key - 1) < SAME_RATE;
        scaled += fabs(ratios[d].key / scenario->settings.traffic.scale - 1) < SAME_RATE;
    }
    const Ranked commonest = commonest_ratio(ratios, demand_count(scenario), &sharing);
    const bool any_scale = !isnan(scenario->wanted_load) && sharing > unscaled;
    const double factor = any_scale                            ? commonest.key
                          : unscaled > 0 && unscaled >= scaled ? 1
                                                               : scenario->settings.traffic.scale;
    for (size_t first = 0, end; first < paths->count; first = end) {
        end = paths_end(paths, first);
        const Demand *demand = demand_at(scenario, paths->at[first].demand);
        const double carried = carried_rate(paths, first), own = carried / demand->rate;
        if (!(fabs(own / factor - 1) < SAME_RATE))
            return refuse_rate(
                scenario, demand, carried, factor,
                any_scale && sharing == 1 ? demand_at(scenario, commonest.index) : NULL, cx);
        for (size_t p = first; p < end; p++)
            paths->at[p].rate /= own;
    }
    return OK;
}

/* Checked before the rows are repeated for each class, which is what takes the memory. */
static Status check_path_limit(const Loader *loader, Context *cx) {
    const Scenario *scenario = loader->scenario;
    if (loader->paths.count * class_count(scenario) <= MAX_DEMANDS)
        return OK;
    size_t count = 0;
    for (size_t i = 0; i < loader->paths.count && count <= MAX_DEMANDS; i++) {
        const Demand row = loader->paths.at[i].demand;
        for (uint32_t c = 0; c < class_count(scenario); c++)
            count += (row.cls == NONE || row.cls == c) &&
                     traffic_find(&scenario->traffic, row.from, row.to, c) != NONE;
    }
    return count <= MAX_DEMANDS
               ? OK
               : FAIL(cx, ERR_INPUT, "paths times classes is more than the limit of %d",
                      MAX_DEMANDS);
}

Status build_candidates(Loader *loader, const File *file, Context *cx) {
    Scenario *scenario = loader->scenario;
    size_t unused = 0, first = 0;
    TRY(locate(cx, check_path_limit(loader, cx), "%s", file->path));
    for (size_t i = 0; i < loader->paths.count; i++)
        TRY(AT_LINE(cx, file->path, loader->paths.at[i].line,
                    add_candidates(loader, &loader->paths.at[i], &unused, cx)));
    TRY(arena_check(&scenario->arena, cx));
    if (unused)
        note(cx, "%s: left out %zu path%s that no demand could use", file->path, unused,
             plural(unused));
    merge_repeats(&scenario->candidates);
    for (uint32_t d = 0; d < demand_count(scenario); d++) {
        const Demand *demand = demand_at(scenario, d);
        if (first == scenario->candidates.count || scenario->candidates.at[first].demand != d)
            return FAIL(cx, ERR_INPUT,
                        "%s: there is no path for the demand of class %s from '%s' to '%s'",
                        file->path, class_at(scenario, demand->cls)->name,
                        node_name(&scenario->network, demand->from),
                        node_name(&scenario->network, demand->to));
        first = paths_end(&scenario->candidates, first);
    }
    const bool given = scenario->settings.routing.method->reads_rates;
    scenario->candidates_are_plan = given || loader->paths_are_output;
    return given ? locate(cx, match_rates(scenario, cx), "%s", file->path) : OK;
}
